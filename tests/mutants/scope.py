"""Which code is mutated, and what the files in `explained` say about it."""

import tomllib
from pathlib import Path
from typing import NamedTuple

from tests.mutants.sites import instrumented

PACKAGE = Path(__file__).parents[2] / "server" / "tss"
_MUTATED = (
    # The provers and the refuters.
    "analysis/implications",
    "analysis/methods",
    "analysis/oracle",
    "analysis/schedule",
    "analysis/verdicts",
    "prove/*",
    "refute/*",
    "rule_format/dependence",
    "rule_format/inhabitation",
    "rule_format/determination",
    "rule_format/theorem",
    "rule_format/stratification",
    "rule_format/support",
    "rule_format/system",
    # How they read the rules.
    "core/signature",
    "core/traversal",
    "solver/clauses",
    "solver/determined",
    "solver/elimination",
    "solver/premise_sets",
    "solver/program",
    "engine/derive",
    "engine/instances",
    "engine/junk",
    "engine/negation",
    "engine/theory",
    # Termination.
    "solver/sizes",
    "solver/termination/*",
    # What the evidence means, and the checker.
    "evidence/checker",
    "evidence/dependencies",
    "evidence/instances",
    "evidence/lemmas",
    "evidence/opaque",
    "evidence/pieces",
    "evidence/pumps",
    "evidence/verdicts",
    "evidence/witnesses",
)


class Explained(NamedTuple):
    functions: set[str]
    """No change to these can make a verdict wrong, so their mutants are not run."""
    mutants: set[str]

    def exempts(self, mutant):
        """A class or a module stands for all its functions."""
        return any(f"{mutant.function}.".startswith((f"{name}.", f"{name}:")) for name in self.functions)


def explained():
    paths = sorted(Path(__file__).with_name("explained").glob("*.toml"))
    groups = [group for path in paths for group in tomllib.loads(path.read_text(encoding="utf-8"))["group"]]
    assert all(group["why"] for group in groups)
    return Explained(
        *({name for group in groups for name in group.get(key, ())} for key in Explained._fields)
    )


def compiled():
    """The code of each mutated module by its name, and all the mutants in the order of their numbers."""
    modules, mutants = {}, []
    for path in (path for pattern in _MUTATED for path in sorted(PACKAGE.glob(f"{pattern}.py"))):
        if path.stem != "__init__":
            name = path.relative_to(PACKAGE).with_suffix("").as_posix()
            modules[f"tss.{name.replace('/', '.')}"] = instrumented(path, name, mutants)
    return modules, mutants
