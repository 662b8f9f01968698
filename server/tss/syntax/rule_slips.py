"""Finds slips in the layout of a rule, by mending each and reading the rule again."""

import re
from collections.abc import Callable, Iterator

from tss.syntax.declarations import Declaration
from tss.syntax.lexical import SHORTEST_BAR
from tss.syntax.problems import Correction, Problem, Span, change_to, invalid
from tss.syntax.text import line_end_of, line_start

_FOR_WHERE = re.compile(r"(?<!\S)(?:if|when|whenever|provided(?: that)?|with|Where|WHERE)(?=\s)")
_MOST_TRIALS = 4
_INDENT = "  "


def check_layout(
    declaration: Declaration, problem: Problem, problem_in: Callable[[str], Problem | None]
) -> None:
    """Raises a better error if `where` or a bar mends the rule. `problem_in` reads the text of a rule."""
    if problem.code not in ("syntax", "undeclared-name") or any(c.safe for c in problem.corrections):
        return
    text = declaration.text

    def mends(correction: Correction) -> bool:
        left = problem_in(text[: correction.span.start] + correction.text + text[correction.span.end :])
        # A rule may well have an undeclared name too, further on.
        is_further = left is not None and left.undeclared and left.span.start > correction.span.end
        return left is None or bool(is_further and problem.undeclared is None)

    words = [found for line in declaration.conclusion_lines for found in _FOR_WHERE.finditer(text, *line)]
    for found in words[-_MOST_TRIALS:]:
        span = Span(*found.span())
        if mends(correction := change_to("where", span)):
            raise invalid("syntax", f"side conditions follow `where`, not `{found[0]}`", span, correction)
    if declaration.bar is None and problem.code == "syntax" and not problem.corrections:
        for start, correction in _bars(declaration):
            if mends(correction):
                message = "expected a bar of three or more dashes between the premises and the conclusion"
                raise invalid("syntax", message, start, correction)


def _bars(declaration: Declaration) -> Iterator[tuple[Span, Correction]]:
    """Gives where the conclusion may begin, the last place first, with the bar that goes above it."""
    text, lines = declaration.text, declaration.conclusion_lines
    first, line_end = lines[0].start, line_end_of(text)
    starts = [line.start for line in lines[1:]]
    commas = [n for n in range(*lines[0]) if text[n] == "," and text[n + 1 : lines[0].end].strip()]
    starts = starts or [len(text) - len(text[n + 1 :].lstrip()) for n in commas]
    for start in reversed(starts[-_MOST_TRIALS:]):
        span = Span(start, start + len(text[start:].split()[0]))
        if len(lines) > 1:
            width = max(len(text[a:b].rstrip()) for a, b in lines if a <= start)
            bar = "-" * max(width, SHORTEST_BAR) + line_end + text[line_start(text, start) : start]
            yield span, Correction("Add the bar", Span(start, start), bar)
        else:
            above = text[first:start].rstrip().removesuffix(",")
            bar = "-" * max(len(above), len(text[start : lines[0].end].rstrip()), SHORTEST_BAR)
            is_on_header = line_start(text, first) == 0
            indent = _INDENT if is_on_header else text[line_start(text, first) : first]
            mended = (line_end + indent).join(["", above, bar, ""] if is_on_header else [above, bar, ""])
            replaced = Span(len(text[:first].rstrip()) if is_on_header else first, start)
            yield span, Correction("Add the bar", replaced, mended)
