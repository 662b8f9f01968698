"""Internal. The working calculi that a new file can start from."""

from pathlib import Path

TEMPLATES = {
    "ccs": "Processes with actions, choice and communication",
    "lambda": "The call-by-value λ-calculus, with a binder and substitution",
    "imp": "A while language with a store",
}
"""Each has a file of its name here. The first is the default."""


def template(name: str) -> str:
    return Path(__file__).with_name(f"{name}.tss").read_text(encoding="utf-8")
