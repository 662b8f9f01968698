"""Turns a premise into a claim, by keeping only so much of it that a proof needs finitely many claims.

Example. To learn that `f(g(h(x))) --> y` gives `y` finitely many values for each `x`, it is enough to know
that of `f(g(z)) --> y` for each `z`.

Why it is sound. The premise is an instance of the claim's formula, and meets the conditions that are kept. A
variable of the claim is known only if it stands for a term whose variables are all known. The wanted one
stands for a term that holds the wanted variable, and finitely many values of that term leave it finitely
many. An abstraction is never cut up, as no variable could stand for a piece that uses its name.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from tss.core.conditions import Condition, Equation, Linear, substitute_all
from tss.core.formulas import ANYTHING, BLANK, LABEL, SOURCE, indices_of, is_transition
from tss.core.substitution import apply, numbering
from tss.core.terms import EMPTY_TUPLE, App, Pow, Term, Var, binder_among, tuple_of, variables_of
from tss.core.traversal import have_same_root
from tss.evidence.dependencies import Claim

_MOST_CONDITIONS = 3
_MOST_SUMMANDS = 2
_GREATEST_CONSTANT = 8
_MOST_SYMBOLS_COMPARED = 6


class Precision(NamedTuple):
    """How much of a premise a claim keeps, and which means a proof may use."""

    name: str
    depth: int
    """Subterms that lie deeper in an argument become variables."""
    closed_size: int
    """A closed subterm of up to this many symbols is kept at any depth."""
    thorough: bool
    """Claims keep powers and side conditions, and proofs may use lemmas, unfolding and weights."""
    from_sources: bool = False
    """A claim about a transition knows only its source, and has the shape that all conclusions share."""


COARSE = Precision("coarse dependencies", depth=2, closed_size=8, thorough=False, from_sources=True)
QUICK = Precision("quick dependencies", depth=2, closed_size=8, thorough=False)
SHALLOW = Precision("shallow dependencies", depth=1, closed_size=1, thorough=True)
DEEP = Precision("deep dependencies", depth=4, closed_size=24, thorough=True)


def abstract(
    formula: App, known: Collection[Var], wanted: Var, conditions: Sequence[Condition], precision: Precision
) -> tuple[Claim, dict[Var, Term]]:
    """Gives a claim that implies that the known variables determine the wanted one, and its values."""
    cut: dict[Term, Var] = {}

    def shorten(term: Term, depth: int) -> Term:
        if term.size == 1 or (term.closed and term.size <= precision.closed_size):
            return term
        if depth and (precision.thorough or not isinstance(term, Pow)) and not binder_among(term.children):
            return term.with_children(tuple([shorten(child, depth - 1) for child in term.children]))
        return cut.setdefault(term, Var(f"_cut{len(cut)}"))

    pattern = shorten(formula, precision.depth + 1)
    assert isinstance(pattern, App)
    names = numbering(pattern.variables)
    stands_for = {variable: term for term, variable in cut.items()}
    values = {name: stands_for.get(v, v) for v, name in names.items()}
    given = frozenset(name for name, term in values.items() if all(v in known for v in term.variables))
    aim = names.get(wanted) or next(name for name, term in values.items() if wanted in term.variables)
    kept = [
        c for c in conditions if precision.thorough and _is_filter(c) and names.keys() >= set(c.variables)
    ]
    return Claim(apply(pattern, names), given, aim, substitute_all(kept[:_MOST_CONDITIONS], names)), values


def coarsely(
    formula: App, known: Collection[Var], wanted: Var, outline: Term
) -> tuple[Claim, dict[Var, Term]]:
    """Gives such a claim for a transition. A relation has few of these, however many rules it has."""
    values: dict[Var, Term] = {}

    def shared(term: Term, shape: Term) -> Term:
        if have_same_root(term, shape) or term is BLANK:
            return term.with_children(
                tuple([shared(*pair) for pair in zip(term.children, shape.children, strict=False)])
            )
        variable = Var(f"_{len(values)}")
        values[variable] = term
        return variable

    shapes = outline.children or [ANYTHING] * len(formula.args)
    pattern = formula.with_children(tuple([shared(*pair) for pair in zip(formula.args, shapes, strict=True)]))
    given = (
        v for v in variables_of(pattern.args[:LABEL]) if all(inner in known for inner in values[v].variables)
    )
    aim = next(name for name, term in values.items() if wanted in term.variables)
    return Claim(pattern, frozenset(given), aim), values


def _is_filter(condition: Condition) -> bool:
    """Such conditions cannot pile up without end along a recursion."""
    if isinstance(condition, Linear):
        return len(condition.terms) <= _MOST_SUMMANDS and abs(condition.constant) <= _GREATEST_CONSTANT
    if isinstance(condition, Equation) and not condition.positive:
        return condition.left.size + condition.right.size <= _MOST_SYMBOLS_COMPARED
    return False


def known_columns(claim: Claim) -> tuple[Term, ...]:
    """Gives what the claim knows of the index, source, label and target. They hold every known variable."""

    def known_part(term: Term) -> Term:
        if claim.known.issuperset(term.variables):
            return EMPTY_TUPLE if term is BLANK else term
        inner = (term.exponent, term.arg) if isinstance(term, Pow) else term.children
        parts = [part for part in [known_part(child) for child in inner] if part.variables]
        return parts[0] if len(parts) == 1 else tuple_of(parts)

    formula = claim.formula
    if not is_transition(formula):
        return EMPTY_TUPLE, known_part(tuple_of(formula.args)), EMPTY_TUPLE, EMPTY_TUPLE
    return tuple([known_part(column) for column in (tuple_of(indices_of(formula)), *formula.args[SOURCE:])])
