"""Has Graphviz draw a graph."""

import shutil
import subprocess

from tss.cli.status import Failure

_MOST_STATES = 1_000
_TIMEOUT_SECONDS = 120


def require_installed() -> None:
    if shutil.which("dot") is None:
        raise Failure(
            "--format svg needs Graphviz, and `dot` is not on PATH. Install it with `apt install graphviz`, "
            "`brew install graphviz` or `winget install graphviz`; or use --format dot"
        )


def require_drawable(states: int) -> None:
    if states > _MOST_STATES:
        raise Failure(f"{states:,} states are too many to draw; use --max-states {_MOST_STATES} or less")


def svg(dot: str) -> bytes:
    try:
        result = subprocess.run(
            ["dot", "-Tsvg"], input=dot.encode(), capture_output=True, timeout=_TIMEOUT_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        raise Failure(
            f"Graphviz did not finish in {_TIMEOUT_SECONDS} s; try a smaller --max-states"
        ) from None
    if result.returncode:
        raise Failure(f"Graphviz failed: {result.stderr.decode(errors='replace').strip()}")
    return result.stdout
