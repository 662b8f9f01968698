"""Finiteness dependencies: the claims that the prover proves."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from tss.core.conditions import Condition, Equation, Linear, substitute_all
from tss.core.formulas import BLANK, SOURCE, is_transition
from tss.core.substitution import apply, numbering
from tss.core.terms import App, Pow, Term, Var, power, tuple_of

_MAX_CONDITIONS = 3
NOTHING = tuple_of(())


class Goal(NamedTuple):
    """For any values of `known`, provable instances that meet the conditions give `wanted` finitely many."""

    formula: App
    known: frozenset[Var]
    wanted: Var
    conditions: tuple[Condition, ...] = ()

    def state(self) -> tuple[Term, ...]:
        """What is known of the index, source, label and target. It holds every known variable."""
        args = self.formula.args
        if not is_transition(self.formula):
            return NOTHING, self._known_part(tuple_of(args)), NOTHING, NOTHING
        return tuple([self._known_part(column) for column in (tuple_of(args[:SOURCE]), *args[SOURCE:])])

    def _known_part(self, term: Term) -> Term:
        if self.known.issuperset(term.variables):
            return NOTHING if term is BLANK else term
        inner = (
            term.args if isinstance(term, App) else (term.exponent, term.arg) if isinstance(term, Pow) else ()
        )
        parts = [part for part in map(self._known_part, inner) if part.variables]
        return parts[0] if len(parts) == 1 else tuple_of(parts)


class Precision(NamedTuple):
    depth: int
    """How much of a premise's structure a goal keeps."""
    closed_size: int
    thorough: bool
    """Use side conditions in goals, size bounds, determinism, unfolding and weights."""


def abstract(
    formula: App, known: Collection[Var], wanted: Var, conditions: Sequence[Condition], precision: Precision
) -> tuple[Goal, dict[Var, Term]]:
    """A goal that implies that the known variables determine the wanted one, and its variables' values.

    Deep subterms become variables, so that there are finitely many goals.
    """
    cut: dict[Term, Var] = {}

    def shorten(term: Term, depth: int) -> Term:
        if isinstance(term, Var) or term.size == 1 or (term.closed and term.size <= precision.closed_size):
            return term
        if depth and isinstance(term, App):
            return App(term.symbol, tuple([shorten(arg, depth - 1) for arg in term.args]))
        if depth and isinstance(term, Pow) and precision.thorough:
            return power(term.symbol, term.exponent, shorten(term.arg, depth - 1))
        return cut.setdefault(term, Var(f"_cut{len(cut)}"))

    pattern = shorten(formula, precision.depth + 1)
    assert isinstance(pattern, App)
    names = numbering(pattern.variables)
    stands_for = {variable: term for term, variable in cut.items()}
    values = {name: stands_for.get(v, v) for v, name in names.items()}
    given = frozenset(name for name, term in values.items() if all(v in known for v in term.variables))
    aim = names.get(wanted) or next(name for name, term in values.items() if wanted in term.variables)
    kept = (
        [c for c in conditions if _is_filter(c) and all(v in names for v in c.variables)]
        if precision.thorough
        else []
    )
    return Goal(apply(pattern, names), given, aim, substitute_all(kept[:_MAX_CONDITIONS], names)), values


def _is_filter(condition: Condition) -> bool:
    """Conditions that cannot pile up without end along a recursion."""
    if isinstance(condition, Linear):
        return len(condition.terms) <= 2 and abs(condition.constant) <= 8
    return (
        isinstance(condition, Equation)
        and not condition.positive
        and condition.right.size + condition.left.size <= 6
    )
