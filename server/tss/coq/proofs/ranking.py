"""Finds the lexicographic measure in which a group of claims descends.

The evidence says which norms will do, but its size-change graphs and descents have no short proof in Coq. So
z3 is asked for linear measures in those norms, by Farkas' lemma, and `lia` later confirms each call.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from tss.coq.proofs import arithmetic
from tss.coq.proofs.arithmetic import Form, form_of, plus, times
from tss.coq.proofs.norms import WEIGHT, Norm
from tss.coq.proofs.sources import Source
from tss.coq.proofs.unification import Binding
from tss.coq.statement.logic import Compare, type_of
from tss.core.conditions import Linear
from tss.core.sorts import INT, NAT
from tss.core.substitution import substitute
from tss.core.terms import Term, Var, numeral
from tss.solver import smt
from tss.solver.fourier_motzkin import plainly_unsatisfiable

Measure: TypeAlias = dict[Source, Term]
"""A number for each claim, in its known variables. One that is negative counts as 0."""

_GREATEST_COEFFICIENTS = (1, 64)


class Call(NamedTuple):
    caller: Source
    before: Binding
    callee: Source
    after: Binding
    facts: tuple[Compare, ...]
    may_idle: bool
    """It hands its wanted value on, and has an induction hypothesis."""


class Ranking(NamedTuple):
    measures: list[Measure]
    sizes: Measure
    """No idle call raises this, and every known weight counts in it."""
    idle: list[Call]
    """The measures do not rise on these. On all others they fall."""


def ranked(claims: Sequence[Source], calls: Sequence[Call], norms: Sequence[Norm]) -> Ranking | None:
    sizes = {claim: claim.size for claim in claims}
    if calls and all(_falls(sizes, call, by=1) for call in calls):
        return Ranking([sizes], sizes, [])
    measures, left = list[Measure](), list(calls)
    while left:
        found = next(_descents(claims, left, norms), None)
        if found is None:
            proper = (
                _solved(claims, left, [WEIGHT], 64, mode="proper") if all(c.may_idle for c in left) else None
            )
            return Ranking(measures, proper, left) if proper else None
        measures.append(found)
        left = [call for call in left if not _falls(found, call, by=1)]
    return Ranking(measures, sizes, [])


def _descents(claims: Sequence[Source], calls: Sequence[Call], norms: Sequence[Norm]) -> Iterator[Measure]:
    has_numbers = any(type_of(v) is NAT for claim in claims for v in claim.known)
    for mode in ("all", "some", *["signed"] * has_numbers):
        for greatest in _GREATEST_COEFFICIENTS:
            found = _solved(claims, calls, norms, greatest, mode)
            if found and any(_falls(found, call, by=1) for call in calls):
                yield found


def _falls(measure: Measure, call: Call, by: int) -> bool:
    before, after = (
        substitute(measure[call.caller], call.before),
        substitute(measure[call.callee], call.after),
    )
    claims = (Compare(plus(after, numeral(by)), "<=", before), Compare(numeral(by), "<=", before))
    return all(arithmetic.entails(call.facts, claim) for claim in claims)


def _solved(
    claims: Sequence[Source], calls: Sequence[Call], norms: Sequence[Norm], greatest: int, mode: str
) -> Measure | None:
    """Asks that all calls descend, or some, perhaps with numbers counted negatively; or for proper sizes."""
    problem = _Problem()
    templates: dict[Source, dict[Term, str]] = {}
    for claim in claims:
        least = int(mode == "proper")
        templates[claim] = {norm(v): problem.unknown(least, greatest) for v in claim.known for norm in norms}
        numbers = [v for v in claim.known if type_of(v) is NAT and mode == "signed"]
        templates[claim] |= {v: problem.unknown(-greatest, greatest) for v in numbers}
        templates[claim][numeral(1)] = problem.unknown(None if mode == "signed" else 0, None)
    descents = []
    for call in calls:
        before = [
            (k, 1, form_of(substitute(term, call.before))) for term, k in templates[call.caller].items()
        ]
        after = [(k, -1, form_of(substitute(term, call.after))) for term, k in templates[call.callee].items()]
        descents.append(descent := problem.unknown(int(mode == "all"), int(mode != "proper")))
        rows = _rows(call.facts, [v for _, _, form in before + after for v in form if v])
        problem.require(problem.not_negative([*before, *after, (descent, -1, Counter({None: 1}))], rows))
        if mode == "signed":
            problem.require(
                f"(or (= {descent} 0) {problem.not_negative([*before, ('1', -1, Counter({None: 1}))], rows)})"
            )
    if mode != "proper":
        problem.require(f"(>= {smt.total(descents)} 1)")
    if (model := problem.model()) is None:
        return None
    return {claim: _linear_in(template, model) for claim, template in templates.items()}


def _linear_in(template: Mapping[Term, str], model: Mapping[str, int]) -> Term:
    summands = ((term, model.get(unknown, 0)) for term, unknown in template.items())
    return plus(*(numeral(k) if term is numeral(1) else times(k, term) for term, k in summands if k))


def _rows(facts: Sequence[Compare], unknowns: Sequence[Var]) -> list[Linear]:
    """Where the facts leave only one of two cases, that one is a fact too."""
    rows, cases = arithmetic.rows_and_cases([arithmetic.linear(fact) for fact in facts], also=unknowns)
    for first, second in cases:
        for kept, other in ((first, second), (second, first)):
            is_implied = plainly_unsatisfiable([*rows, kept.negated()])
            if (
                is_implied
                or plainly_unsatisfiable([*rows, other])
                or plainly_unsatisfiable([*rows, other, kept.negated()])
            ):
                rows.append(kept)
    return rows


class _Problem:
    def __init__(self) -> None:
        self._lines: list[str] = []
        self._count = 0

    def unknown(self, least: int | None, greatest: int | None) -> str:
        self._count += 1
        name = f"k{self._count}"
        self._lines.append(f"(declare-const {name} Int)")
        if least is not None:
            self.require(f"(>= {name} {smt.integer(least)})")
        if greatest is not None:
            self.require(f"(<= {name} {greatest})")
        return name

    def require(self, assertion: str) -> None:
        self._lines.append(f"(assert {assertion})")

    def not_negative(self, summands: Sequence[tuple[str, int, Form]], rows: Sequence[Linear]) -> str:
        """Each summand is an unknown, times a sign, times a form. Multiples of the rows may be added."""
        facts = [
            (self.unknown(0, None), 1, Counter(dict([*row.terms, (None, row.constant)]))) for row in rows
        ]
        coefficients: dict[Var | None, list[str]] = {}
        for unknown, sign, form in (*summands, *facts):
            for variable, k in form.items():
                coefficients.setdefault(variable, []).append(f"(* {smt.integer(sign * k)} {unknown})")
        each = (
            f"({'=' if v and v.sort is INT else '>='} {smt.total(parts)} 0)"
            for v, parts in coefficients.items()
        )
        return f"(and true {' '.join(each)})"

    def model(self) -> dict[str, int] | None:
        return smt.solve("\n".join(self._lines))
