"""A file's functions: the sorts of the abstract ones, and the equations of the others."""

from collections.abc import Iterator
from typing import NamedTuple

from tss.core.functions import AbstractFunction
from tss.core.sorts import TERM
from tss.core.terms import App
from tss.export.latex.alignment import LINE_WIDTH, Sized, aligned, in_lines
from tss.export.latex.printer import COMMA, LatexPrinter
from tss.syntax.scope import WrittenEquation
from tss.syntax.unit import Unit

_WHERE = r"\text{where }"
_SIGNS_WIDTH = len(" =   where ")


class _Equation(NamedTuple):
    left: Sized
    right: Sized
    conditions: list[Sized]

    @property
    def conditions_width(self) -> int:
        return sum(condition.width + len(", ") for condition in self.conditions)


def functions(unit: Unit, printer: LatexPrinter) -> str:
    """A function's equations keep their order, since the first that applies gives the value."""
    abstract = [f for f in unit.scope.functions.values() if isinstance(f, AbstractFunction)]
    groups = [[_signature(f, printer)] for f in abstract if {*f.argument_sorts, f.result_sort} != {TERM}]
    by_function: dict[str, list[_Equation]] = {}
    for written in unit.scope.equations.values():
        by_function.setdefault(written.function.name, []).append(_equation(written, unit, printer))
    every = [equation for own in by_function.values() for equation in own]
    room = LINE_WIDTH - _SIGNS_WIDTH - max((equation.left.width for equation in every), default=0)
    beside = room - max((equation.right.width for equation in every), default=0)
    has_column = all(equation.conditions_width <= beside for equation in every) or beside >= room // 2
    for own in by_function.values():
        rows = (_in_columns(each, beside) if has_column else _hanging(each, room) for each in own)
        groups.append([row for each in rows for row in each])
    return aligned(groups, pairs=3, gap="6pt")


def _signature(function: AbstractFunction, printer: LatexPrinter) -> str:
    head = printer.applied(function.name, [r"{\cdot}"] * len(function.argument_sorts))
    domain = r" \times ".join(map(printer.sort, function.argument_sorts))
    arrow = r" \rightharpoonup " if domain else ""
    return f"&{head} &&: {domain}{arrow}{printer.sort(function.result_sort)}"


def _equation(written: WrittenEquation, unit: Unit, printer: LatexPrinter) -> _Equation:
    patterns, result, conditions = written.equation
    left, right = (
        Sized(printer.term_beside(side, ("=",)), len(unit.printer.term(side)))
        for side in (App(written.function, patterns), result)
    )
    return _Equation(
        left, right, [Sized(printer.condition(c), len(unit.printer.condition(c))) for c in conditions]
    )


def _in_columns(equation: _Equation, room: int) -> Iterator[str]:
    """Puts the conditions in a column of their own."""
    first, *others = _where(equation, room) or [""]
    yield f"&{equation.left.latex} &&= {equation.right.latex}" + (f" &&{first}" if first else "")
    yield from (f"& && &&{line}" for line in others)


def _hanging(equation: _Equation, room: int) -> Iterator[str]:
    """Puts the conditions after the value if they fit there, and otherwise under it."""
    lines, start = _where(equation, room), f"&{equation.left.latex} &&= {equation.right.latex}"
    if len(lines) == 1 and equation.right.width + equation.conditions_width <= room:
        yield f"{start} {lines[0]}"
    else:
        yield start
        yield from (f"& &&{line}" for line in lines)


def _where(equation: _Equation, room: int) -> list[str]:
    lines = in_lines(equation.conditions, room, len(", "))
    leads = [_WHERE, *[rf"\phantom{{{_WHERE}}}"] * len(lines)]
    return [
        rf"\qquad{lead}{COMMA.join(line)}{'' if line is lines[-1] else ','}"
        for lead, line in zip(leads, lines, strict=False)
    ]
