"""Lemmas about every provable formula of a relation or predicate, proved by induction on proofs.

Each kind has a module in `prove`, which says why it is sound.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from tss.core.formulas import LABEL, SOURCE
from tss.core.symbols import Symbol
from tss.core.terms import App, Term, Var, tuple_of, variables_of
from tss.core.traversal import Path, argument_at, subterms
from tss.solver.sizes import AnyNorm, Norm, Size, size_of


class Flow(NamedTuple):
    """In a provable formula, the variables `gives` have finitely many values once `needs` are fixed."""

    gives: tuple[Var, ...]
    needs: tuple[Var, ...]


@dataclass(frozen=True)
class SizeBound:
    """One part of the formula is no larger than some others together, plus the slack."""

    part: Path
    by: tuple[Path, ...]
    slack: int
    norm: AnyNorm

    def sides(self, formula: App) -> tuple[Term, App] | None:
        """Gives the bounded part and a tuple of the bounding ones, if the formula shows them all as terms."""
        parts = [argument_at(formula, path) for path in (self.part, *self.by)]
        shown = [part for part in parts if part is not None and not part.loose]
        return (shown[0], tuple_of(shown[1:])) if len(shown) == len(parts) else None

    def room(self, formula: App) -> Size | None:
        """Gives a size that is never negative if the formula is provable."""
        if (sides := self.sides(formula)) is None:
            return None
        bounded, bounding = sides
        # The tuple itself counts 1, which is no part of the bound.
        return size_of(bounding, self.norm).minus(size_of(bounded, self.norm)).plus(self.slack - 1)

    def flow(self, formula: App) -> Flow:
        sides = self.sides(formula)
        if sides is None or self.norm is not Norm.WEIGHT:
            return Flow(gives=(), needs=())
        bounded, bounding = sides
        return Flow(gives=bounded.variables, needs=bounding.variables)


@dataclass(frozen=True)
class Subterm:
    """The label or the target is a subterm of the source, or of a closed term in the rules."""

    part: int

    def flow(self, formula: App) -> Flow:
        return Flow(gives=formula.args[self.part].variables, needs=formula.args[SOURCE].variables)


@dataclass(frozen=True)
class Function:
    """The arguments with these numbers leave at most one value for another."""

    inputs: tuple[int, ...]
    output: int

    def flow(self, formula: App) -> Flow:
        inputs = (formula.args[n] for n in self.inputs)
        return Flow(gives=formula.args[self.output].variables, needs=variables_of(inputs))


@dataclass(frozen=True)
class Material:
    """The label or the target holds no material but that of the inputs and the rules.

    The *material* of a term is those of its subterms that are members of sets, or stand in one of the slots.
    """

    part: int
    whole: bool
    """The part is instead one of the rules' patterns for it, filled with such material."""
    slots: frozenset[tuple[Symbol, int]]
    """Each is an operator, with the number of one of its arguments."""
    inputs_before: int = LABEL
    """The inputs are the arguments before the one at this position."""

    def flow(self, formula: App) -> Flow:
        term = formula.args[self.part]
        gives = term.variables if self.whole else tuple(v for v in placed_variables(term) if v.is_parameter)
        return Flow(gives, needs=variables_of(formula.args[: self.inputs_before]))


def placed_variables(term: Term) -> list[Var]:
    """Exponents are left out: the number i is not in `g^{i}(x)`."""
    return [part for part in subterms(term) if isinstance(part, Var)]


Lemma: TypeAlias = SizeBound | Subterm | Function | Material


@dataclass(frozen=True, eq=False)
class Induction:
    """Lemmas that are proved together: each clause keeps those of its head, given those of its premises."""

    lemmas: Mapping[Symbol, tuple[Lemma, ...]]
