"""The ways in which rules can miss the format: one class for each condition of the paper's theorem.

    c --> y                             y comes from nowhere      `SourceDependence`
    c --> i                             one S-type for every i    `InfiniteSType`
    f(x) --> y / f(x) --> g(y)          no source is smaller      `NoStratification`

A violation says that the theorem does not apply, and not that the property fails. A *place* is the number of
a premise, or None for the conclusion.
"""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple, TypeAlias

from tss.core.rules import Rule
from tss.core.substitution import Substitution
from tss.core.terms import Var


class Occurrence(NamedTuple):
    """A premise of a rule, or its conclusion."""

    rule: Rule
    place: int | None


@dataclass(frozen=True)
class Undetermined:
    """A variable or parameter at this place is not fixed by what should fix it."""

    rule: Rule
    place: int | None
    variable: Var


class SourceDependence(Undetermined):
    """A variable of a premise's dyadic source, or of the rule's dyadic target, comes from nowhere."""

    code: ClassVar[str] = "source-dependence"


@dataclass(frozen=True)
class Escape(SourceDependence):
    """The variable is a name that a binder at this place binds, and the choice of it may matter."""

    carriers: tuple[Var, ...] | None
    """It would not get out if it were fresh for these. None says that it meets something abstract."""


class InfiniteSupport(Undetermined):
    """The parameter gives one source infinitely many live premise sources, so that η is not finite."""

    code: ClassVar[str] = "infinite-support"


class InfiniteSType(Undetermined):
    """The parameter gives infinitely many instances of the rule one S-type."""

    code: ClassVar[str] = "infinite-s-type"


@dataclass(frozen=True)
class NonUniform:
    """A source, or the target of a premise, differs from another only in the names of its variables."""

    rule: Rule
    place: int | None
    other: Occurrence
    """This has the spelling to prefer. It is the same place if a template clashes with itself."""
    renaming: tuple[tuple[Var, Var], ...]
    """Each variable that differs is paired with the other's name for it."""

    @property
    def code(self) -> str:
        return "non-uniform-source" if self.place is None else "non-uniform-target"


@dataclass(frozen=True, eq=False)
class NoStratification:
    """No order was found in which the sources descend along this loop of premises."""

    code: ClassVar[str] = "no-stratification"
    loop: tuple[Occurrence, ...]
    chain: tuple[Substitution, ...]
    """These instances of the loop's rules repeat for ever, so there is no S. None may have been found."""

    @property
    def rule(self) -> Rule:
        return self.loop[0].rule

    @property
    def place(self) -> int | None:
        return self.loop[0].place


Violation: TypeAlias = SourceDependence | InfiniteSupport | InfiniteSType | NonUniform | NoStratification
