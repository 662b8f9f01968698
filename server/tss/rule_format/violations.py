"""The ways in which rules can miss the format. A place is a premise's number, or None for the conclusion."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple, TypeAlias

from tss.core.rules import Rule
from tss.core.substitution import Substitution
from tss.core.terms import Var


class Occurrence(NamedTuple):
    rule: Rule
    place: int | None


@dataclass(frozen=True)
class Undetermined:
    rule: Rule
    place: int | None
    variable: Var


class SourceDependence(Undetermined):
    """A variable of a premise's dyadic source, or of the rule's dyadic target, comes from nowhere."""

    code: ClassVar[str] = "source-dependence"


class InfiniteSupport(Undetermined):
    code: ClassVar[str] = "infinite-support"


class InfiniteSType(Undetermined):
    code: ClassVar[str] = "infinite-s-type"


@dataclass(frozen=True)
class NonUniform:
    rule: Rule
    place: int | None
    other: Occurrence
    """The spelling to prefer; the same place if a template clashes with itself."""
    renaming: tuple[tuple[Var, Var], ...]
    """The variables that differ, with the other's names for them."""

    @property
    def code(self) -> str:
        return "non-uniform-source" if self.place is None else "non-uniform-target"


@dataclass(frozen=True, eq=False)
class NoStratification:
    code: ClassVar[str] = "no-stratification"
    loop: tuple[Occurrence, ...]
    chain: tuple[Substitution, ...]
    """If not empty, instances of the loop's rules that can be repeated for ever, so that there is no S."""

    @property
    def rule(self) -> Rule:
        return self.loop[0].rule

    @property
    def place(self) -> int | None:
        return self.loop[0].place


Violation: TypeAlias = SourceDependence | InfiniteSupport | InfiniteSType | NonUniform | NoStratification
