"""An operator or relation with holes for its arguments, as completion and signature help show it."""

import re
from typing import NamedTuple

from tss.syntax.declarations import Kind
from tss.syntax.patterns import HOLE, Mixfix
from tss.syntax.problems import Span
from tss.syntax.scope import NameInfo

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Heading(NamedTuple):
    """A label such as `f(_, _)`, and where each argument stands in it."""

    label: str
    holes: list[Span]
    kind: Kind


def heading(entry: NameInfo) -> Heading:
    holes = [sort.name for sort in entry.sorts] if entry.kind is Kind.RELATION else [HOLE] * entry.arity
    text = f"{entry.name}("
    spans: list[Span] = []
    for hole in holes:
        text += ", " if spans else ""
        spans.append(Span(len(text), len(text) + len(hole)))
        text += hole
    return Heading(f"{text})" if holes else entry.name, spans, entry.kind)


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
