"""Tells what `lia` will prove once the norms are unfolded.

It is Fourier–Motzkin elimination, with cases for `!=` and for absolute values. That proves less than `lia`,
and never more. A product of unknowns is an unknown of its own, as it is for `lia`.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import product
from math import gcd
from typing import TypeAlias

from tss.coq.proofs.norms import Excess, Norm
from tss.coq.statement.logic import Compare, Numbered, Sign, type_of
from tss.core.conditions import Linear
from tss.core.functions import Builtin
from tss.core.sorts import INT, NAT, TERM
from tss.core.terms import App, Member, Term, Var, numeral
from tss.core.traversal import subterms
from tss.solver.fourier_motzkin import divide_up, plainly_unsatisfiable

Form: TypeAlias = Counter[Var | None]
"""Coefficients, and under None the constant. An unknown that is no variable of Coq's `stands_for` a term."""

_MOST_SPLITS = 5
_ABSOLUTE = Norm("absolute", numerals=1)
_OPPOSITE: dict[Sign, Sign] = {"<": ">=", "<=": ">", "=": "!=", "!=": "=", ">=": "<", ">": "<="}


def opposite(comparison: Compare) -> Compare:
    return Compare(comparison.left, _OPPOSITE[comparison.sign], comparison.right, comparison.is_signed)


def plus(*summands: Term) -> Term:
    total = summands[0] if summands else numeral(0)
    for summand in summands[1:]:
        total = App(Builtin.PLUS, (total, summand))
    return total


def times(factor: int, term: Term) -> Term:
    return term if factor == 1 else App(Builtin.TIMES, (numeral(factor), term))


def _unknown(term: App, *, is_signed: bool = False) -> Form:
    return Counter({Var("_unknown", INT if is_signed else NAT, stands_for=term): 1})


def combined(*parts: tuple[int, Form]) -> Form:
    total: Form = Counter()
    for factor, part in parts:
        total.update({key: factor * value for key, value in part.items()})
    return total


def _constant(form: Form) -> int | None:
    return None if any(value for key, value in form.items() if key) else form[None]


def form_of(term: Term) -> Form:
    if isinstance(term, Var):
        return Counter({term: 1})
    if isinstance(term, Member):
        return Counter({None: term.number})
    assert isinstance(term, App)
    if isinstance(term.symbol, Norm):
        return _measured(term.symbol, term.args[0])
    *others, last = map(form_of, term.args)
    if term.symbol in (Builtin.PLUS, Builtin.MINUS):
        return combined(*((1, other) for other in others), (1 if term.symbol is Builtin.PLUS else -1, last))
    left, right = _constant(others[0]), _constant(last)
    if term.symbol is Builtin.TIMES:
        if left is not None:
            return combined((left, last))
        return _unknown(term, is_signed=True) if right is None else combined((right, others[0]))
    if left is not None and right:
        return Counter({None: left // right if term.symbol is Builtin.DIV else left % right})
    if term.symbol is Builtin.MOD and right:
        return combined((1, others[0]), (-right, form_of(App(Builtin.DIV, term.args))))
    return _unknown(term, is_signed=True)


def _measured(norm: Norm, term: Term) -> Form:
    sort = type_of(term)
    if sort is TERM:
        if not isinstance(term, App):
            return _unknown(norm(term))
        constant, factors = norm.of_operator(term.symbol, len(term.args))
        inner = [(factor, _measured(norm, arg)) for factor, arg in zip(factors, term.args, strict=True)]
        return combined((constant, Counter({None: 1})), *inner)
    own: Form = Counter({None: norm.sets.get(sort, 0)})
    if sort is NAT:
        if isinstance(term, Member):
            return combined((1, own), (norm.numerals, Counter({None: abs(term.number)})))
        return combined(
            (1, own), (norm.numerals, _unknown(_ABSOLUTE(term)) if term.sort is INT else form_of(term))
        )
    if not norm.counts_indices or sort.is_finite or isinstance(term, Member):
        return own
    return (
        form_of(term.args[0])
        if isinstance(term, App) and isinstance(term.symbol, Numbered)
        else _unknown(norm(term))
    )


def _linear(form: Form, sign: str = "<=", constant: int = 0) -> Linear:
    terms = tuple([(key, value) for key, value in form.items() if key and value])
    return Linear(terms, form[None] + constant, "<=" if sign == "<=" else "=" if sign == "=" else "!=")


@lru_cache(maxsize=4096)
def linear(comparison: Compare) -> Linear:
    factor = -1 if comparison.sign in (">", ">=") else 1
    difference = combined((factor, form_of(comparison.left)), (-factor, form_of(comparison.right)))
    if comparison.sign in ("=", "!="):
        return _linear(difference, comparison.sign)
    return _linear(difference, constant=int(comparison.sign in ("<", ">")))


def _meaning(unknown: Var) -> tuple[list[Linear], list[list[Linear]]]:
    """Gives what is always true of an absolute value or a quotient, and cases of which one is."""
    term, itself = unknown.stands_for, Counter[Var | None]({unknown: 1})
    if term is not None and term.symbol is _ABSOLUTE:
        gaps = [_linear(combined((sign, form_of(term.args[0])), (-1, itself))) for sign in (1, -1)]
        return gaps, [[gap.flipped() for gap in gaps]]
    if (
        term is not None
        and term.symbol is Builtin.DIV
        and (divisor := _constant(form_of(term.args[1])) or 0) > 0
    ):
        remainder = combined((1, form_of(term.args[0])), (-divisor, itself))
        return [_linear(remainder).flipped(), _linear(remainder, constant=1 - divisor)], []
    return [], []


def rows_and_cases(
    constraints: Sequence[Linear], also: Iterable[Var] = ()
) -> tuple[list[Linear], list[list[Linear]]]:
    """Gives inequalities that all hold, and lists of which one each holds."""
    rows = [row for constraint in constraints for row in constraint.inequalities()]
    cases = [
        [Linear(c.terms, c.constant + 1, "<="), c.flipped(offset=1)] for c in constraints if c.sign == "!="
    ]
    unknowns = list(dict.fromkeys((*(v for c in constraints for v in c.variables), *also)))
    for unknown in unknowns:
        always, options = _meaning(unknown)
        rows += always
        cases += options
        unknowns += [
            v for v in dict.fromkeys(v for row in always for v in row.variables) if v not in unknowns
        ]
    return rows, cases


def _is_unsatisfiable(constraints: Sequence[Linear]) -> bool:
    """Equations are solved first, where they can be. Many of them would swamp the elimination."""
    waiting, kept = list(constraints), list[Linear]()
    while waiting:
        row = waiting.pop()
        if row.sign != "=" or (variable := next((v for v, k in row.terms if abs(k) == 1), None)) is None:
            kept.append(row)
            continue
        kept += [Linear(((variable, -1),), 0, "<=")] * (variable.sort is not INT)
        waiting, kept = ([_minus_multiple(each, row, variable) for each in rows] for rows in (waiting, kept))
    rows = dict.fromkeys(_rounded(row) for each in kept for row in each.inequalities())
    return plainly_unsatisfiable(list(rows), cheapest_first=True)


def _minus_multiple(row: Linear, equation: Linear, variable: Var) -> Linear:
    if not (factor := row.coefficient(variable) * equation.coefficient(variable)):
        return row
    terms = (*row.terms, *((v, -factor * k) for v, k in equation.terms))
    return Linear.of(terms, row.constant - factor * equation.constant, row.sign)


def _rounded(row: Linear) -> Linear:
    divisor = gcd(*(k for _, k in row.terms)) or 1
    return Linear(tuple([(v, k // divisor) for v, k in row.terms]), divide_up(row.constant, divisor), "<=")


def _linear_parts(comparisons: Iterable[Compare]) -> Iterator[Compare]:
    for each in comparisons:
        if isinstance(each.left, App) and isinstance(each.left.symbol, Excess) and each.sign == "<=":
            yield from each.left.symbol.is_none_just_if(each.left.args[0])
        else:
            yield each


def contradictory(comparisons: Iterable[Compare]) -> bool:
    constraints = [linear(each) for each in _linear_parts(comparisons)]
    rows, cases = rows_and_cases(constraints)
    equations = [each for each in constraints if each.sign == "="]
    if _is_unsatisfiable([*rows, *equations]):
        return True
    # An absolute value is worth splitting only where something says that it is large.
    useful = [
        options
        for options in cases
        if not (
            absolutes := [
                v for v in options[0].variables if v.stands_for and v.stands_for.symbol is _ABSOLUTE
            ]
        )
        or sum(row.coefficient(absolutes[0]) < 0 for row in rows) > 2
    ]
    return bool(useful) and all(
        _is_unsatisfiable([*rows, *chosen, *equations]) for chosen in product(*useful[:_MOST_SPLITS])
    )


def entails(facts: Iterable[Compare], claim: Compare) -> bool:
    near = linked(facts, claim)
    return all(contradictory([opposite(part), *near]) for part in _linear_parts([claim]))


def linked(facts: Iterable[Compare], claim: Compare) -> list[Compare]:
    """Gives the facts that share a variable with the claim, directly or through each other."""
    reached, waiting, found = set(_variables(claim)), list(facts), []
    while near := [fact for fact in waiting if not reached.isdisjoint(_variables(fact))]:
        waiting = [fact for fact in waiting if fact not in near]
        found += near
        reached.update(v for fact in near for v in _variables(fact))
    return found


def _variables(comparison: Compare) -> tuple[Var, ...]:
    return (*comparison.left.variables, *comparison.right.variables)


def nonlinear_parts(comparison: Compare) -> list[App]:
    """Gives the products and quotients of which `lia` knows nothing."""
    unknowns = (v for v in linear(comparison).variables if v.sort is INT and not _meaning(v)[0])
    return [v.stands_for for v in unknowns if v.stands_for]


def divides(comparison: Compare) -> bool:
    parts = (part for side in (comparison.left, comparison.right) for part in subterms(side))
    return any(isinstance(part, App) and part.symbol in (Builtin.DIV, Builtin.MOD) for part in parts)
