"""Splits a rule's lines into the tokens that it has under its file's operators.

Symbols are split by longest match among those that the file declares.
"""

import re
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from tss.syntax import lexical
from tss.syntax.names import NAME, begins_with_greek, normal
from tss.syntax.problems import Span

WORD, NUMBER, SYMBOL, SIGN, UNKNOWN = "word", "number", "symbol", "sign", "unknown"
OPEN_LABEL, ARROW, NEGATIVE_ARROW, SUFFIX = "--", "-->", "-/->", "suffix"
SUBSCRIPT, EXPONENT, LINE_END, END = "_{", "^{", "line end", "end"

_ARROWS = (
    {lexical.LABEL_OPENER: OPEN_LABEL}
    | dict.fromkeys(lexical.POSITIVE_ARROWS, ARROW)
    | dict.fromkeys(lexical.NEGATIVE_ARROWS, NEGATIVE_ARROW)
)
_SHORT_ARROWS = {lexical.SHORT_LABEL_OPENER: OPEN_LABEL, lexical.SHORT_ARROW: ARROW}
SIGNS = {"≠": "!=", "≤": "<=", "≥": ">=", "−": "-"} | {
    s: s for s in ("=", "!=", "<", "<=", ">", ">=", "+", "-", "*")
}
_PUNCTUATION = ("(", ")", ",", "{", "}")
_PARENTHESES = {"(": 1, ")": -1}
_SPECIAL = frozenset("{}+^")
"""These may belong to a subscript or an exponent."""
_PIECE = re.compile(rf"(?P<word>{NAME})|(?P<number>[0-9]+)|[^\s\w]+|\S")
_POWER = re.compile(r"\^\{[^{}\r\n]*\}\s*\(")
_LONGEST_INDEX = 4
"""An index has at most this many tokens before its closing brace, as in `^{`, `i`, `+`, `1`."""


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    @property
    def parentheses_opened(self) -> int:
        """Gives the change in the depth of parentheses: 1, 0 or -1."""
        return _PARENTHESES.get(self.text, 0)

    @property
    def braces_opened(self) -> int:
        return 1 if self.text.endswith("{") else -1 if self.text == "}" else 0


class Lexer:
    def __init__(self, declared: Collection[str], is_name: Callable[[str], bool]) -> None:
        self._declared, self._is_name = declared, is_name
        symbols = dict.fromkeys([*_PUNCTUATION, *(t for t in declared if not re.match(NAME, t))], SYMBOL)
        short = {} if symbols.keys() & _SHORT_ARROWS.keys() else _SHORT_ARROWS
        self._in_formulas = _ARROWS | short | symbols
        self._in_conditions = dict.fromkeys(SIGNS, SIGN) | symbols
        self._plain = {s for s in (*self._in_formulas, *SIGNS) if _SPECIAL.isdisjoint(s)}
        """A run of symbols that is one of these is that token wherever it stands."""
        self._longest = max(map(len, self._in_formulas))
        self._beginnings = {s[:n] for s in (*self._in_formulas, *SIGNS) for n in range(1, len(s) + 1)}

    def would_merge(self, symbol: str, following: str) -> bool:
        """Whether a symbol might be read as a longer one with nothing between it and what follows."""
        return symbol + following[0] in self._beginnings

    def splits(self, word: str) -> bool:
        """Whether a word is read as a Greek letter and a name, as `λx` is."""
        if not begins_with_greek(word) or self._knows(word):
            return False
        return self._knows(word[0]) and (word[1:] == "_" or self._is_name(word[1:]))

    def _knows(self, word: str) -> bool:
        return word in self._declared or self._is_name(word)

    def tokens(
        self, text: str, lines: Iterable[Span], *, premises: bool = False, conditions: bool = False
    ) -> list[Token]:
        """Line ends count outside parentheses only. Among `premises`, conditions end with their set.

        With `conditions`, the whole text is split as it would be after `where`.
        """
        tokens: list[Token] = []
        table, depth, braces, end = self._in_conditions if conditions else self._in_formulas, 0, 0, 0
        for start, end in lines:
            if tokens and depth <= 0:
                tokens.append(Token(LINE_END, "", tokens[-1].end, tokens[-1].end))
            for found in _PIECE.finditer(text, start, end):
                at, stop = found.span()
                if found.lastgroup == "word":
                    word = found[0]
                    if word.isascii() and word[-1] != "_" and text[at - 1] != "_" and word != "where":
                        # Most words are plain, and this is the hottest loop of reading.
                        tokens.append(Token(WORD, word, at, stop))
                        continue
                    token = self._word(text, at, stop, tokens)
                    if token.kind == WORD and self.splits(token.text):
                        tokens.append(Token(WORD, token.text[0], at, at + 1))
                        token = Token(
                            UNKNOWN if token.text[1:] == "_" else WORD, token.text[1:], at + 1, token.end
                        )
                    tokens.append(token)
                    if token.text == "where" and token.kind == WORD:
                        table, braces = self._in_conditions, 0
                    continue
                if found.lastgroup == "number":
                    tokens.append(Token(NUMBER, found[0], at, stop))
                    continue
                if found[0] in self._plain and (kind := table.get(found[0])):
                    tokens.append(token := Token(kind, found[0], at, stop))
                    depth += _PARENTHESES.get(token.text, 0)
                    continue
                while at < stop:
                    token = self._symbol(text, at, stop, table, tokens)
                    tokens.append(token)
                    at = token.end
                    if token.text in "()":
                        depth += token.parentheses_opened
                    elif token.text in "{}" or token.kind in (SUBSCRIPT, EXPONENT):
                        braces += token.braces_opened
                        if premises and braces < 0:
                            table = self._in_formulas
        last = tokens[-1].end if tokens else end
        tokens.append(Token(END, "", last, last))
        return tokens

    @staticmethod
    def _word(text: str, at: int, stop: int, before: list[Token]) -> Token:
        if text[stop - 1] == "_" and text.startswith("{", stop):
            stop -= 1
        touches_arrow = len(before) > 1 and before[-1].text == "_" and before[-2].end == at - 1
        if touches_arrow and before[-2].kind in (ARROW, NEGATIVE_ARROW):
            before.pop()
            return Token(SUFFIX, normal(text[at:stop]), at, stop)
        return Token(WORD, normal(text[at:stop]), at, stop)

    def _symbol(self, text: str, at: int, stop: int, table: dict[str, str], before: list[Token]) -> Token:
        if before and before[-1].kind == WORD:
            if text.startswith("_{", before[-1].end) and at == before[-1].end + 1:
                return Token(SUBSCRIPT, "_{", at - 1, at + 1)
            if at == before[-1].end and _POWER.match(text, at):
                return Token(EXPONENT, "^{", at, at + 2)
        if text[at] in "+}" and _inside_index(before):
            return Token(SYMBOL, text[at], at, at + 1)
        for end in range(min(stop, at + self._longest), at, -1):
            if kind := table.get(text[at:end]):
                return Token(kind, text[at:end], at, end)
        return Token(UNKNOWN, text[at], at, at + 1)


def _inside_index(before: list[Token]) -> bool:
    """Whether the braces of `y_{i}` or `g^{i+1}` are open, where declared symbols do not apply."""
    for token in reversed(before[-_LONGEST_INDEX:]):
        if token.kind in (SUBSCRIPT, EXPONENT):
            return True
        if token.text == "}":
            return False
    return False
