"""A side condition that no values meet."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tss.core.budget import OutOfSteps, uncharged
from tss.core.conditions import Condition, Equation, has_calls
from tss.core.rules import Rule, per_rule
from tss.core.terms import App
from tss.diagnostics.model import Diagnostic, ManualEntry, Severity
from tss.solver.solve import solve
from tss.syntax.lexer import SIGNS
from tss.syntax.problems import Span
from tss.syntax.unit import Placed, Unit

ENTRY = ManualEntry(
    code="never-true",
    finds="A side condition that no values meet, alone or together with those before it. It is a warning.",
    matters="Its rule or equation never applies, and a property may then hold only because nothing happens.",
    example=(
        'set Bool = {tt, ff}\nparam b in Bool\nparam n in nat\nop "_ >= _" 10\n'
        "rule Compare: n1 >= n2 --> b where b = (n1 >= n2)"
    ),
    fix="Correct the condition. A comparison has no value: write one rule for each of its outcomes.",
)

_MOST_CONDITIONS = 50
"""Among more than this many, the one to blame is not sought."""


class _Culprit(NamedTuple):
    number: int
    is_alone: bool
    """No values meet it even without the others."""


def diagnostics(unit: Unit) -> Iterator[Diagnostic]:
    """In a file with errors a function may lack an equation, so conditions with calls are then let be."""
    for placed in unit.file.placed():
        if (written := unit.written.get(placed.declaration)) and written.conditions:
            conditions = written.rule.conditions[: len(written.conditions)]
            if unit.errors and any(map(has_calls, conditions)):
                continue
            if culprit := _in_rule(written.rule, len(conditions)):
                yield _described(unit, placed, culprit, conditions, written.conditions)
        elif (equation := unit.scope.equations.get(placed.declaration)) and not unit.errors:
            with uncharged():
                culprit = _culprit(equation.equation.conditions)
            if culprit:
                yield _described(unit, placed, culprit, equation.equation.conditions, equation.conditions)


@per_rule
def _in_rule(rule: Rule, written: int) -> _Culprit | None:
    return _culprit(rule.conditions[:written])


def _culprit(conditions: Sequence[Condition]) -> _Culprit | None:
    if not conditions or len(conditions) > _MOST_CONDITIONS or not _is_unsolvable(conditions):
        return None
    numbers = range(len(conditions))
    alone = (_Culprit(n, is_alone=True) for n in numbers if _is_unsolvable([conditions[n]]))
    together = (_Culprit(n, is_alone=False) for n in numbers if _is_unsolvable(conditions[: n + 1]))
    return next(alone, None) or next(together, None)


def _is_unsolvable(conditions: Sequence[Condition]) -> bool:
    try:
        return not solve((), conditions)
    except OutOfSteps:
        return False


def _described(
    unit: Unit, placed: Placed, culprit: _Culprit, conditions: Sequence[Condition], spans: Sequence[Span]
) -> Diagnostic:
    is_rule = placed.declaration.keyword == "rule"
    owner = "rule" if is_rule else "equation"
    others = "" if culprit.is_alone else " together with those before it"
    return Diagnostic(
        code=ENTRY.code,
        severity=Severity.WARNING,
        message=f"no values meet this condition{others}, so the {owner} never applies",
        location=placed.locate(spans[culprit.number]),
        rule=placed.declaration.subject.name if is_rule else None,
        help=_advice(unit, conditions[culprit.number]),
    )


def _advice(unit: Unit, condition: Condition) -> str:
    """An operator that is spelt like arithmetic is the usual cause."""
    for term in condition.terms if isinstance(condition, Equation) else ():
        mixfix = unit.scope.mixfix.get(term.name) if isinstance(term, App) else None
        if mixfix and len(mixfix.tokens) == 1 and mixfix.tokens[0] in SIGNS:
            return f"here `{mixfix.tokens[0]}` builds a term; a comparison is a condition of its own"
    return ""
