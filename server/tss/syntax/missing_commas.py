"""Finds premises that have only spaces between them, as they do on paper."""

import re
from collections.abc import Callable, Iterator

from tss.syntax.declarations import Declaration
from tss.syntax.problems import Correction, Problem, Span, invalid

_GAP = re.compile(r"(?<=[^\s,])\s+(?=[^\s,])")
_MOST_GAPS = 30


def check_no_comma_missing(
    declaration: Declaration, problem: Problem, has_premises: Callable[[str, Span], bool]
) -> None:
    """Raises a better error if commas mend the problem's line. `has_premises` reads a line of a text."""
    text = declaration.text
    line = next((each for each in declaration.premise_lines if each.touches(problem.span.start)), None)
    if line is None or problem.code != "syntax" or problem.corrections:
        return
    for gaps in _choices(text, line):
        mended = text
        for gap in reversed(gaps):
            mended = f"{mended[: gap.start]},{mended[gap.start :]}"
        if has_premises(mended, Span(line.start, line.end + len(gaps))):
            span = Span(gaps[0].start, gaps[-1].start)
            title = "Add the comma" if len(gaps) == 1 else "Add the commas"
            correction = Correction(title, span, mended[span.start : span.end + len(gaps)])
            advice = "a comma or a line end separates premises, and spaces do not"
            message = "expected `,` before this premise"
            raise invalid("syntax", message, Span(gaps[0].end, gaps[0].end + 1), correction, help=advice)


def _choices(text: str, line: Span) -> Iterator[list[Span]]:
    """Wide gaps are the likeliest places, and are tried together."""
    found = [Span(*gap.span()) for gap in _GAP.finditer(text, *line)]
    if len(found) > _MOST_GAPS:
        return
    gaps = [gap for gap in found if _is_outside_brackets(text[line.start : gap.start])]
    if wide := [gap for gap in gaps if text[gap.start : gap.end] != " "]:
        yield wide
    yield from ([gap] for gap in gaps)


def _is_outside_brackets(before: str) -> bool:
    return sum(map(before.count, "([{⟨")) <= sum(map(before.count, ")]}⟩"))
