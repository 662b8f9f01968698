"""Cuts any text into the leaves of a syntax tree, without knowing the file's operators.

A symbol is therefore one character here. `lexer` makes the tokens that a rule has under its file's operators.
"""

import re
from dataclasses import dataclass
from enum import StrEnum

from tss.syntax import lexical
from tss.syntax.names import NAME, NAME_CHARACTER, RULE_NAME
from tss.syntax.problems import Span
from tss.syntax.text import LINE_END


class LeafKind(StrEnum):
    """All but the first two are the terminals that `grammar/tss.lark` declares."""

    SPACE = "SPACE"
    COMMENT = "COMMENT"
    NEWLINE = "NEWLINE"
    KEYWORD = "KEYWORD"
    """This is the first word of a rule. Elsewhere a keyword may be a name, and is a `WORD`."""
    WHERE = "WHERE"
    FOR = "FOR"
    WORD = "WORD"
    NUMERAL = "NUMERAL"
    QUOTED = "QUOTED"
    BAR = "BAR_LINE"
    LABEL_START = "LABEL_START"
    ARROW = "ARROW"
    NEGATIVE_ARROW = "NEGATIVE_ARROW"
    SUFFIX_MARK = "SUFFIX_MARK"
    """This is the `_` of `-->_tau`."""
    COLON = "COLON_SIGN"
    COMMA = "COMMA_SIGN"
    OPEN_PARENTHESIS = "OPEN_PARENTHESIS"
    CLOSE_PARENTHESIS = "CLOSE_PARENTHESIS"
    OPEN_BRACKET = "OPEN_BRACKET"
    CLOSE_BRACKET = "CLOSE_BRACKET"
    OPEN_BRACE = "OPEN_BRACE"
    CLOSE_BRACE = "CLOSE_BRACE"
    SYMBOL = "SYMBOL"


NAME_KINDS = (LeafKind.KEYWORD, LeafKind.WHERE, LeafKind.FOR, LeafKind.WORD)
"""These are spelt like a name."""


@dataclass(slots=True)
class Leaf:
    kind: LeafKind
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    @property
    def type(self) -> str:
        """Lark looks a token up under this name."""
        return self.kind


def _any_of(*spellings: str) -> str:
    return "|".join(map(re.escape, spellings))


class _Scanner:
    """Takes at each place the first pattern that matches. The last one matches any character."""

    def __init__(self, patterns: dict[LeafKind, str]) -> None:
        self._kinds = dict(enumerate(patterns, 1))
        self._pattern = re.compile("|".join(f"({pattern})" for pattern in patterns.values()))

    def scan(self, text: str) -> list[Leaf]:
        kinds = self._kinds
        return [Leaf(kinds[f.lastindex or 0], f[0], f.start()) for f in self._pattern.finditer(text)]


_LAYOUT = {
    LeafKind.SPACE: rf"{lexical.BLANK_SPACE}+",
    LeafKind.NEWLINE: LINE_END.pattern,
    LeafKind.COMMENT: lexical.COMMENT,
}
_RESERVED_WORDS = {
    LeafKind.WHERE: rf"(?<!\w)where(?!{NAME_CHARACTER})",
    LeafKind.FOR: rf"(?<!\w)for(?!{NAME_CHARACTER})",
}
_PUNCTUATION = {
    LeafKind.NUMERAL: "[0-9]+",
    LeafKind.COLON: ":",
    LeafKind.COMMA: ",",
    LeafKind.OPEN_PARENTHESIS: r"\(",
    LeafKind.CLOSE_PARENTHESIS: r"\)",
    LeafKind.OPEN_BRACKET: r"\[",
    LeafKind.CLOSE_BRACKET: r"\]",
    LeafKind.OPEN_BRACE: r"\{",
    LeafKind.CLOSE_BRACE: r"\}",
}
_HEADER = re.compile(rf"[a-zA-Z]+\s+(?P<name>{RULE_NAME})\s*:")
_IN_RULES = _Scanner(
    {
        **_LAYOUT,
        LeafKind.KEYWORD: rf"\A{NAME}",
        **_RESERVED_WORDS,
        LeafKind.WORD: NAME,
        **_PUNCTUATION,
        # A run of dashes is tried only from its start, or a long one would take quadratic time.
        LeafKind.BAR: rf"(?<=[\s:]){lexical.BAR}(?={lexical.END_OF_CODE})",
        LeafKind.ARROW: _any_of(*lexical.POSITIVE_ARROWS, lexical.SHORT_ARROW),
        LeafKind.NEGATIVE_ARROW: _any_of(*lexical.NEGATIVE_ARROWS),
        LeafKind.LABEL_START: lexical.LABEL_OPENER,
        LeafKind.SUFFIX_MARK: "(?:(?<=->)|(?<=[→⟶↛]))_",
        LeafKind.SYMBOL: r"\S",
    }
)
_ELSEWHERE = _Scanner(
    {
        **_LAYOUT,
        **_RESERVED_WORDS,
        LeafKind.WORD: rf"{NAME}(?:-{NAME})*",
        LeafKind.QUOTED: lexical.QUOTED,
        **_PUNCTUATION,
        LeafKind.SYMBOL: rf"{_any_of(*lexical.ELLIPSES)}|\S",
    }
)


def scan_rule(text: str) -> list[Leaf]:
    """Scans a text that begins with a word. A rule has arrows and a bar, and no text in quotes."""
    leaves = _IN_RULES.scan(text)
    if header := _HEADER.match(text):
        # A rule's name is one word, even if it holds `-` or begins with a digit.
        start, end = header.span("name")
        inside = [n for n, leaf in enumerate(leaves[: end + 1]) if start <= leaf.start < end]
        if len(inside) > 1 or leaves[inside[0]].kind is LeafKind.NUMERAL:
            stop = leaves[inside[-1]].end
            leaves[inside[0] : inside[-1] + 1] = [Leaf(LeafKind.WORD, text[start:stop], start)]
    header_end = next((leaf for leaf in leaves if leaf.kind is LeafKind.COLON), None)
    # Dashes that end a line are a bar only if they also begin it, or follow the header.
    bar = LeafKind.BAR
    for number in [n for n, leaf in enumerate(leaves) if leaf.kind is bar]:
        before = leaves[number - 2 if leaves[number - 1].kind is LeafKind.SPACE else number - 1]
        if before.kind is not LeafKind.NEWLINE and before is not header_end:
            leaves[number].kind = LeafKind.SYMBOL
    return leaves


def scan_other(text: str) -> list[Leaf]:
    return _ELSEWHERE.scan(text)
