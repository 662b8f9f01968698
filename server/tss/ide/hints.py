"""What is shown between the lines: S-types after rule names, and verdicts above `check` lines."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from tss.analysis.verdicts import Analysis, Verdict
from tss.core.budget import OutOfSteps
from tss.core.formulas import is_transition
from tss.core.properties import FINITE_BRANCHING, PROPERTIES
from tss.explain.notation import Notation
from tss.explain.pages import MARKS, checked_properties
from tss.rule_format.s_types import typing_of
from tss.solver.clauses import cases_of
from tss.syntax.problems import Span
from tss.syntax.unit import Location, Unit

_MOST_NAMES = 4


class Hint(NamedTuple):
    location: Location
    text: str


def s_type_hints(analysis: Analysis, region: Span) -> Iterator[Hint]:
    """Each rule gets one at its end, for the first property that is checked of its relation."""
    unit = analysis.unit
    for placed in unit.file.placed():
        written, (start, end) = unit.written.get(placed.declaration), placed.locate().span
        rule = written and unit.rules.get(written.rule.name)
        if rule and is_transition(rule.conclusion) and start <= region.end and region.start <= end:
            prop = next(iter(checked_properties(unit, rule.conclusion.name)), FINITE_BRANCHING)
            system = analysis.format.system(prop)
            with suppress(OutOfSteps):
                types = typing_of(system, rule).types if cases_of(rule) else []
                shown = " or ".join(Notation(unit.printer).s_type(s_type, prop) for s_type in types)
                yield Hint(Location(unit.file, Span(end, end)), shown or "no S-type")


def verdict_lenses(
    unit: Unit, verdicts: Sequence[Verdict], *, is_current: bool, is_under_way: bool = False
) -> Iterator[Hint]:
    """Each property on a `check` line gets one, from the last check, which may be under way."""
    known = {(verdict.relation.name, verdict.prop): verdict for verdict in verdicts}
    lines: dict[Location, list[Verdict | None]] = {}
    for relation, prop, location in unit.checks:
        if location:
            lines.setdefault(location, []).append(known.get((relation, prop)))
    for location, found in lines.items():
        shown = summary([v for v in found if v])
        if None in found:
            shown = _so_far(found) if is_under_way else "save to check"
        elif not is_current:
            shown += " (before your edits)"
        yield Hint(location, shown)


def _so_far(found: Sequence[Verdict | None]) -> str:
    return " · ".join([*_with_names(_by_outcome([v for v in found if v])), "checking…"])


def summary(verdicts: Sequence[Verdict]) -> str:
    groups = _by_outcome(verdicts)
    return " · ".join(groups if len(groups) == 1 else _with_names(groups))


def _by_outcome(verdicts: Sequence[Verdict]) -> dict[str, list[str]]:
    def shown(verdict: Verdict) -> str:
        text = f"{MARKS[verdict.outcome]} {verdict.outcome}"
        is_out_of_format = verdict.prop in PROPERTIES and not verdict.in_format
        return f"{text}, out of format" if verdict.outcome == "holds" and is_out_of_format else text

    groups: dict[str, list[str]] = {}
    for verdict in verdicts:
        groups.setdefault(shown(verdict), []).append(verdict.relation.name)
    return groups


def _with_names(groups: dict[str, list[str]]) -> list[str]:
    return [f"{text} for {_first_few(names)}" for text, names in groups.items()]


def _first_few(names: list[str]) -> str:
    return ", ".join(names if len(names) <= _MOST_NAMES else [*names[:_MOST_NAMES], "…"])
