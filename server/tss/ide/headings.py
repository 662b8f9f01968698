"""An operator or relation with holes for its arguments, as completion and signature help show it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.functions import AbstractFunction, DefinedFunction
from tss.core.grammar import Applied
from tss.core.signature import is_of_sort
from tss.core.sorts import TERM, Sort
from tss.core.subsorts import is_subsort
from tss.core.terms import Term, Var
from tss.syntax.declarations import Kind
from tss.syntax.patterns import HOLE, Mixfix
from tss.syntax.problems import Span
from tss.syntax.scope import NameInfo, Scope

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Heading(NamedTuple):
    """A label such as `f(_, _)`, and where each argument stands in it."""

    label: str
    holes: list[Span]
    kind: Kind


def heading(entry: NameInfo, scope: Scope) -> Heading:
    """An argument whose sort is known is shown as that sort."""
    sorts: Sequence[Sort] = [TERM] * entry.arity
    with suppress(OutOfSteps):
        sorts = _argument_sorts(entry, scope) or sorts
    return call_heading(entry.name, [HOLE if sort is TERM else sort.name for sort in sorts], entry.kind)


def _argument_sorts(entry: NameInfo, scope: Scope) -> Sequence[Sort]:
    if entry.kind is Kind.RELATION:
        return entry.sorts
    if isinstance(entry.function, AbstractFunction):
        return entry.function.argument_sorts
    if isinstance(entry.function, DefinedFunction):
        rows = [equation.patterns for equation in entry.function.equations]
        return [_least_sort(patterns, scope) for patterns in zip(*rows, strict=True)]
    productions = (p for own in scope.grammar.productions.values() for p in own if isinstance(p, Applied))
    choices = [p.args for p in productions if p.symbol == entry.name and len(p.args) == entry.arity]
    return [_widest([scope.grammar.sort(name) for name in names]) for names in zip(*choices, strict=True)]


def _widest(sorts: Sequence[Sort]) -> Sort:
    return next((sort for sort in sorts if all(is_subsort(other, sort) for other in sorts)), TERM)


def _least_sort(patterns: Sequence[Term], scope: Scope) -> Sort:
    least: Sort = TERM
    for sort in (*(p.sort for p in patterns if isinstance(p, Var)), *scope.declared_sorts.values()):
        if all(is_of_sort(pattern, sort) for pattern in patterns) and not is_subsort(least, sort):
            least = sort if is_subsort(sort, least) else least
    return least


def call_heading(name: str, holes: Sequence[str], kind: Kind) -> Heading:
    text = f"{name}("
    spans: list[Span] = []
    for hole in holes:
        text += ", " if spans else ""
        spans.append(Span(len(text), len(text) + len(hole)))
        text += hole
    return Heading(f"{text})" if holes else name, spans, kind)


def pattern_heading(mixfix: Mixfix) -> Heading:
    holes = [Span(*found.span()) for found in re.finditer(rf"(?<!\S){HOLE}(?!\S)", mixfix.symbol)]
    return Heading(mixfix.symbol, holes, Kind.MIXFIX)


def with_distinct_holes(plain: Heading) -> Heading:
    """Numbers the holes, as in `f(_₁, _₂)`, unless the text of each already occurs only once."""
    if all(plain.label.count(plain.label[start:end]) == 1 for start, end in plain.holes):
        return plain
    label, holes, copied = "", [], 0
    for number, (start, end) in enumerate(plain.holes, 1):
        label += plain.label[copied:start]
        hole = plain.label[start:end] + str(number).translate(_SUBSCRIPTS)
        holes.append(Span(len(label), len(label) + len(hole)))
        label, copied = label + hole, end
    return Heading(label + plain.label[copied:], holes, plain.kind)
