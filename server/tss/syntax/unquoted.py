"""Finds operators that are declared without their quotes, as in `op _ + _` or `const []`."""

import re

from tss.syntax.names import NAME
from tss.syntax.patterns import HOLE, pattern_fault, pattern_parts
from tss.syntax.problems import Correction, Span, invalid
from tss.syntax.text import line_end_of

_OPERATOR = re.compile(
    r"(?:op|function)[ \t]+(?P<pattern>[^\"“„#\r\n]+?)(?:\s+(?P<side>left|right))?(?:\s+(?:level\s+)?[0-9]+)?"
)
_CALL = re.compile(rf"{NAME}\s*(?:[(,]|$)")
_LETTER = re.compile(r"(?<!\w)[^\W\d_][0-9']*(?!\w)")
_SYMBOL = re.compile(r"(?<=[\s,])[^\s\w,\"“„#]+(?=\s*(?:,|$))")


def check_quotes(text: str, offset: int) -> None:
    """Raises an error with a correction, if quotes mend the declaration that goes wrong at the offset."""
    if text.startswith("const"):
        _check_constant(text, offset)
    elif (found := _OPERATOR.fullmatch(text)) and not _CALL.match(found["pattern"]):
        pattern, span = found["pattern"].strip("'`"), Span(*found.span("pattern"))
        if HOLE not in pattern:
            pattern = _LETTER.sub(HOLE, pattern)
        if HOLE not in pattern and found["side"]:
            pattern = f"{HOLE} {pattern} {HOLE}"
        if _is_a_pattern(pattern) and (HOLE in pattern or " " not in pattern):
            correction = Correction(f'Change to `"{pattern}"`', span, f'"{pattern}"')
            message = "a pattern stands in double quotes, with `_` for each operand"
            raise invalid("syntax", message, span, correction)


def _check_constant(text: str, offset: int) -> None:
    found = _SYMBOL.match(text, offset)
    if found is None or not _is_a_pattern(found[0]):
        return
    declared = f'op "{found[0]}"'
    before, after = text[: found.start()].rstrip(), text[found.end() :].lstrip()
    if before == "const":
        others = f"const{after.removeprefix(',')}" if after else ""
    else:
        others = before.removesuffix(",") + after
    mended = f"{others}{line_end_of(text)}{declared}" if others else declared
    correction = Correction(f"Declare it as `{declared}`", Span(0, len(text)), mended)
    advice = f"a name begins with a letter; a symbol is declared as `{declared}`"
    raise invalid(
        "syntax", f"expected a name, found `{found[0]}`", Span(*found.span()), correction, help=advice
    )


def _is_a_pattern(pattern: str) -> bool:
    return pattern_fault(tuple(part for part, _, _ in pattern_parts(pattern))) is None
