"""A rule as lines of text with slots for its variables. Thousands can be varied without parsing one."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from enum import Enum
from typing import NamedTuple, TypeAlias

from tss.core.formulas import LABEL, SOURCE, TARGET, is_transition
from tss.core.sorts import Sort
from tss.core.terms import App, Var
from tss.core.wildcards import is_wildcard
from tss.syntax.formula_parser import FormulaPlace
from tss.syntax.problems import Span
from tss.syntax.rule_parser import WrittenRule

_GIVES_VALUES = re.compile(r"(?<![!<>/])=|∈|(?<!not )\bin\b")


class Form(Enum):
    CONCLUSION = "conclusion"
    STEP = "a positive premise that is a transition"
    PREDICATE = "a positive premise that is a predicate"
    NEGATION = "a negative premise, or a set of premises"
    DEFINITION = "a condition that can give a variable its value"
    TEST = "any other condition"


class Slot(NamedTuple):
    span: Span
    part: int | None
    """This is `SOURCE`, `LABEL` or `TARGET`. An index has None, as has all that is not in a transition."""
    is_input: bool
    """Its value is known by the time that the formula is asked for."""


class Line(NamedTuple):
    """A formula or a condition."""

    form: Form
    frame: tuple[str, ...]
    """This is the text round the slots."""
    slots: tuple[Slot, ...]
    names: tuple[str, ...]

    @property
    def text(self) -> str:
        return "".join(piece + name for piece, name in zip(self.frame, (*self.names, ""), strict=True))

    @property
    def is_condition(self) -> bool:
        return self.form in (Form.DEFINITION, Form.TEST)

    def names_in(self, part: int) -> tuple[str, ...]:
        return tuple([name for name, slot in zip(self.names, self.slots, strict=True) if slot.part == part])

    def inputs(self) -> list[str]:
        return [name for name, slot in zip(self.names, self.slots, strict=True) if slot.is_input]

    def with_names(self, names: Mapping[int, str]) -> Line:
        """The slots with these numbers get these names."""
        return self._replace(names=tuple([names.get(n, name) for n, name in enumerate(self.names)]))


Sketch: TypeAlias = tuple[Line, ...]
"""The conclusion comes first."""


def sketch_of(written: WrittenRule, text: str, given: Collection[int]) -> Sketch:
    """`given` are the parts of the conclusion from which the rest should follow."""
    return tuple(_lines(written, text, given))


def sorts_in(written: WrittenRule) -> dict[str, Sort]:
    return {variable.name: variable.sort for _, variable in _occurrences(written)}


def _occurrences(written: WrittenRule) -> list[tuple[Span, Var]]:
    """Subscripted variables, and those that a set of premises binds, count as fixed text."""
    local = {variable for premise in written.rule.premises for variable in premise.bound}
    return sorted(
        {
            use.span: variable
            for use in written.uses
            if (variable := use.variable)
            and not (variable.subscript or is_wildcard(variable) or variable in local)
        }.items(),
        key=lambda occurrence: occurrence[0],
    )


def _lines(written: WrittenRule, text: str, given: Collection[int]) -> Iterator[Line]:
    occurrences = _occurrences(written)

    def line(form: Form, whole: Span, parts: Mapping[int, Span], inputs: Collection[int]) -> Line:
        inside = [(span, variable) for span, variable in occurrences if _is_within(span, whole)]
        slots = []
        for span, _ in inside:
            part = next((part for part, region in parts.items() if _is_within(span, region)), None)
            slots.append(Slot(span, part, is_input=part is None or part in inputs))
        cuts = [whole.start, *(offset for span, _ in inside for offset in span), whole.end]
        frame = [re.sub(r"\s+", " ", text[a:b]) for a, b in zip(cuts[::2], cuts[1::2], strict=True)]
        return Line(form, tuple(frame), tuple(slots), tuple([variable.name for _, variable in inside]))

    rule = written.rule
    yield line(Form.CONCLUSION, written.conclusion.span, _parts(rule.conclusion, written.conclusion), given)
    for premise, place in zip(rule.premises, written.premises, strict=False):
        form = Form.STEP if is_transition(premise.formula) else Form.PREDICATE
        form = form if premise.positive and not premise.bound else Form.NEGATION
        yield line(form, place.span, _parts(premise.formula, place), [SOURCE])
    for span in dict.fromkeys(written.conditions):
        gives_values = _GIVES_VALUES.search(text, *span)
        yield line(Form.DEFINITION if gives_values else Form.TEST, span, {}, ())


def _parts(formula: App, place: FormulaPlace) -> dict[int, Span]:
    # A label that is not written has the span of the arrow, which may hold an index.
    parts = zip((SOURCE, LABEL, TARGET), place.parts if is_transition(formula) else (), strict=False)
    return {part: span for part, span in parts if span != place.arrow}


def _is_within(inner: Span, outer: Span) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end
