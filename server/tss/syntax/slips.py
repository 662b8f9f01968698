"""Turns what the grammar rejects into a message that names the cause, and knows the common typing slips."""

import re

from lark import UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from tss.syntax.names import NAME
from tss.syntax.problems import Invalid, Mend, Span, invalid
from tss.syntax.spelling import nearest
from tss.syntax.split import BAR, FOREIGN_COMMENT, KEYWORDS
from tss.syntax.swallowed import check_nothing_swallowed
from tss.syntax.text import LINE_END, line_start

_WORD = re.compile(rf"{NAME}|[0-9]+|[-─—]{{3,}}|\S")
_FOREIGN_COMMENT = re.compile(FOREIGN_COMMENT)
_FAULTY_BAR = re.compile(r"\s*([-─—–−]+|={3,}|_{3,})\s*")
_STRAY_BYTES = re.compile("[\ud800-\udfff\ufffd]+")
_EXPECTED = {
    "NAME": "a name",
    "PROPERTY": "a property",
    "STRING": "text in quotes",
    "NUMBER": "a level",
    "HOLE": "`_`",
    "ELLIPSIS": "`...`",
    "RUN": "a formula",
    "COLON": "`:`",
    "COMMA": "`,`",
    "EQUAL": "`=`",
    "LPAR": "`(`",
    "RPAR": "`)`",
    "LBRACE": "`{`",
    "RBRACE": "`}`",
    "_IN": "`in`",
    "_OF": "`of`",
    "SIDE": "`left`, `right`",
    "$END": "the end of the declaration",
}


def one_of(options: list[str]) -> str:
    return " or ".join(filter(None, (", ".join(options[:-1]), options[-1])))


def check_opening(text: str) -> None:
    check_foreign_comment(text, 0)
    found = _WORD.match(text)
    word = found[0] if found else text[:1]
    if word in KEYWORDS:
        return
    span = Span(0, len(word))
    check_bytes(text, span)
    if word.lower() in KEYWORDS:
        mend = Mend(f"Change to `{word.lower()}`", span, word.lower(), safe=True)
        raise invalid("syntax", f"keywords are in lower case: write `{word.lower()}`", span, mend)
    _check_misspelt_keyword(word, span)
    listing = f"a declaration begins with {one_of([f'`{keyword}`' for keyword in KEYWORDS])}"
    raise invalid("syntax", f"expected a declaration, found {quoted(word)}", span, help=listing)


def quoted(found: str) -> str:
    if found.isprintable():
        return f"`{found}`" if len(found) <= 40 else f"`{found[:40]}…`"
    return f"the character U+{ord(next(c for c in found if not c.isprintable())):04X}"


def check_bytes(text: str, span: Span) -> None:
    if found := _STRAY_BYTES.search(text, *span):
        code = ord(found[0][0])
        what = f"the byte 0x{code - 0xDC00:02X}" if 0xDC80 <= code <= 0xDCFF else "this character"
        raise invalid("syntax", f"{what} is not UTF-8", Span(*found.span()), help="save the file as UTF-8")


def check_foreign_comment(text: str, offset: int) -> None:
    if found := _FOREIGN_COMMENT.match(text, offset):
        span = Span(*found.span())
        mend = Mend(
            "Begin the comment with `#`",
            span,
            "#",
            safe=found[0] in ("//", "%", "--") and starts_line(text, offset),
        )
        raise invalid("syntax", f"a comment begins with `#`, not `{found[0]}`", span, mend)


def check_bar(text: str, line: Span) -> None:
    """A line of too few dashes, or of the wrong ones, in a rule that has no other bar."""
    found = _FAULTY_BAR.fullmatch(text, *line)
    if found and not any(BAR.fullmatch(other.partition("#")[0]) for other in LINE_END.split(text)):
        span = Span(*found.span(1))
        mend = Mend("Retype the bar with `-`", span, "-" * max(len(found[1]), 3))
        raise invalid("syntax", "a bar is a line of three or more `-`", span, mend)


def starts_line(text: str, offset: int) -> bool:
    return not text[line_start(text, offset) : offset].strip()


def _check_misspelt_keyword(word: str, span: Span) -> None:
    if guess := nearest(word, KEYWORDS):
        mend = Mend(f"Change to `{guess}`", span, guess)
        raise invalid("syntax", f"`{word}` is not a keyword; did you mean `{guess}`?", span, mend)


def check_swallowed_declaration(text: str, offset: int) -> None:
    """A line that looks like a declaration continues the one above if its keyword is misspelt."""
    found = _WORD.match(text, offset)
    if found is None or not offset or not starts_line(text, offset) or found[0].lower() in KEYWORDS:
        return
    span = Span(*found.span())
    if len(found[0]) > 1 and re.match(r'[ \t]+["“\w]', text[span.end :]):
        _check_misspelt_keyword(found[0], span)


def explain(text: str, error: UnexpectedInput) -> Invalid:
    assert isinstance(error, UnexpectedToken | UnexpectedCharacters)
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    offset = len(text) if at_end else error.pos_in_stream or 0
    found = _WORD.match(text, offset)
    span = Span(*found.span()) if found else Span(max(len(text) - 1, 0), len(text))
    accepted = error.interactive_parser.accepts()  # type: ignore[no-untyped-call]
    check_nothing_swallowed(text)
    check_bytes(text, span)
    check_foreign_comment(text, offset)
    check_swallowed_declaration(text, offset)
    if accepted == {"COLON"} and (hyphenated := re.match(rf"rule\s+({NAME}(?:-\w+)+)", text)):
        span, joined = Span(*hyphenated.span(1)), hyphenated[1].replace("-", "_")
        return invalid("syntax", "a name cannot hold `-`", span, Mend(f"Change to `{joined}`", span, joined))
    if accepted == {"COLON"}:
        name = re.match(rf"rule\s+({NAME})", text)
        if name and (at_end or name.end() < offset):
            mend = Mend("Add the colon", Span(name.end(), name.end()), ":", safe=True)
            return invalid("syntax", "expected `:` after the rule's name", Span(*name.span(1)), mend)
        advice = "a rule has a name, as in `rule Name: f(x) --> x`"
        return invalid("syntax", "expected `:` after the rule's name", span, help=advice)
    if text.startswith("rule") and found and BAR.fullmatch(found[0]):
        return invalid("syntax", "a rule has only one bar, with the conclusion below it", span)
    if "STRING" in accepted and text[offset : offset + 1] in ('"', "“") and not at_end:
        return invalid("syntax", "expected a closing quote on this line", span)
    expected = one_of(
        [words for terminal, words in _EXPECTED.items() if terminal in accepted] or ["a formula"]
    )
    what = quoted(found[0]) if found else "the end of the declaration"
    is_symbol = found and text.startswith("const") and "NAME" in accepted and not re.match(r"[\w,]", found[0])
    advice = (
        f'a name begins with a letter; a symbol is declared as `op "{found[0]}"`'
        if found and is_symbol
        else ""
    )
    return invalid("syntax", f"expected {expected}, found {what}", span, help=advice)
