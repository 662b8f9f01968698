"""A position among a rule's tokens, the record of what each name there means, and errors at a token."""

import re
from itertools import pairwise
from typing import NamedTuple

from tss.core.terms import Term, Var
from tss.syntax import slips
from tss.syntax.declarations import Kind
from tss.syntax.lexer import (
    ARROW,
    END,
    LINE_END,
    NEGATIVE_ARROW,
    NUMBER,
    OPEN_LABEL,
    SYMBOL,
    UNKNOWN,
    WORD,
    Token,
)
from tss.syntax.problems import Invalid, Mend, Problem, Span, Undeclared, invalid
from tss.syntax.scope import Entry, Scope
from tss.syntax.text import line_start


class Use(NamedTuple):
    """One occurrence of a name, or of a mixfix operator's token."""

    span: Span
    kind: Kind
    name: str
    """As declared: `x` for `x1'`, and the pattern for a token."""
    variable: Var | None = None
    part: int = 0
    """For a token, its place in the pattern."""


class Parsed(NamedTuple):
    term: Term
    span: Span
    depth: int = 0
    """As written: a power counts once."""


_DASHES = "–—−"
_WORD_PROCESSED_ARROW = re.compile(r"[-–—−]*[–—−][-–—−/]*>?|-+/?[-–—−]*[–—−]>")
_FOREIGN_COMMENT = re.compile(r"(?<!\S)(?://|%|--\s)")


class Cursor:
    def __init__(self, scope: Scope, text: str) -> None:
        self.scope = scope
        self.text = text
        self.tokens: list[Token] = []
        self.at = 0
        self.uses: list[Use] = []
        self.looked_up: dict[str, Entry | None] = {}

    def start(self, tokens: list[Token]) -> None:
        self.tokens, self.at = tokens, 0

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def ahead(self, steps: int) -> Token:
        return self.tokens[min(self.at + steps, len(self.tokens) - 1)]

    @property
    def previous_end(self) -> int:
        return self.tokens[self.at - 1].end

    def take(self) -> Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def accept(self, text: str) -> bool:
        found = self.tokens[self.at].text == text
        self.at += found
        return found

    def expect(self, text: str, expected: str = "") -> None:
        if not self.accept(text):
            raise self.unexpected(expected or f"`{text}`")

    def skip_line_ends(self) -> None:
        while self.tokens[self.at].kind == LINE_END:
            self.at += 1

    def lookup(self, name: str) -> Entry | None:
        if name not in self.looked_up:
            self.looked_up[name] = self.scope.lookup(name)
        return self.looked_up[name]

    def unexpected(self, expected: str) -> Invalid:
        token = self.next
        try:
            self.name_a_slip(token)
        except Invalid as slip:
            return slip
        if token.kind in (LINE_END, END):
            before = self.tokens[self.at - 1] if self.at else token
            where = "line" if token.kind == LINE_END else "formula"
            return invalid("syntax", f"expected {expected}, found the end of the {where}", before.span)
        if token.kind == UNKNOWN:
            return self._unknown_symbol(token, expected)
        found = slips.quoted(self.text[token.start : token.end])
        return invalid("syntax", f"expected {expected}, found {found}", token.span)

    def name_a_slip(self, token: Token) -> None:
        """Raises a better error than "expected", if a known slip lies on the token's line, up to
        the token.
        """
        text = self.text
        slips.check_bytes(text, Span(token.start, token.end + 1))
        start = line_start(text, token.start)
        line = re.compile(r"[^#\r\n]*").match(text, start)
        end = line.end() if line else token.end
        slips.check_bar(text, Span(start, end))
        slips.check_swallowed_declaration(text, end - len(text[start:end].lstrip()))
        for found in _FOREIGN_COMMENT.finditer(text, start, token.end + 2):
            marker = found[0].strip()
            is_arrow = marker == OPEN_LABEL and any(
                t.kind in (ARROW, NEGATIVE_ARROW) and found.start() < t.start < end for t in self.tokens
            )
            is_declared = marker in self.scope.tokens or any(
                t.kind == SYMBOL and t.start == found.start() and t.end >= found.start() + len(marker)
                for t in self.tokens
            )
            if found.start() <= token.start and not is_declared and not is_arrow:
                slips.check_foreign_comment(text, found.start())
        if token.kind != SYMBOL:
            self._check_dashes(token, start, end)

    def _check_dashes(self, token: Token, start: int, end: int) -> None:
        stray = self._stray_dashes()
        found = [
            f
            for f in _WORD_PROCESSED_ARROW.finditer(self.text, start, end)
            if not stray.isdisjoint(range(*f.span()))
        ]
        culprit = next((f for f in found if f.start() <= token.start < f.end()), None)
        if culprit is None or not re.search("[>→⟶↛]", self.text[culprit.start() : end]):
            return
        span = Span(found[0].start(), found[-1].end())
        mended = _retyped(found[0]) + "".join(
            self.text[earlier.end() : later.start()] + _retyped(later) for earlier, later in pairwise(found)
        )
        dash = next(c for c in culprit[0] if c in _DASHES)
        message = f"this arrow holds `{dash}`, as a word processor writes it; arrows are made of `-`"
        raise invalid(
            "syntax", message, Span(*culprit.span()), Mend("Retype the arrow with `-`", span, mended, True)
        )

    def _stray_dashes(self) -> set[int]:
        """Where the long dashes are that may be part of an arrow.

        One in a declared token is not. Nor is one in a side condition, where `--` is two minus signs.
        """
        offsets, in_conditions, braces = set(), False, 0
        for token in self.tokens:
            if token.kind == WORD and token.text == "where":
                in_conditions, braces = True, 0
            elif in_conditions:
                braces += token.text.endswith("{") - (token.text == "}")
                in_conditions = braces >= 0
            elif token.kind == UNKNOWN and token.text in _DASHES:
                offsets.add(token.start)
        return offsets

    def _unknown_symbol(self, token: Token, expected: str) -> Invalid:
        last = self.at
        while self.tokens[last + 1].kind == UNKNOWN and self.tokens[last + 1].start == self.tokens[last].end:
            last += 1
        span = Span(token.start, self.tokens[last].end)
        symbol = self.text[span.start : span.end]
        if symbol == "_":
            hint = "a relation's name touches the arrow, as in `-->_tau`"
            return invalid("syntax", f"expected {expected}, found `_`", span, help=hint)
        message = f"expected {expected}, found {slips.quoted(symbol)}, which no operator declares"
        use = (
            Undeclared(symbol, "prefix" if expected == "a term" else "infix")
            if symbol.isprintable()
            else None
        )
        is_sum = symbol in "+-*" and self.tokens[last + 1].kind == NUMBER
        advice = "terms hold no arithmetic; write `m` here, and `where m = n + 1`" if is_sum else ""
        return Invalid(Problem("syntax", message, span, advice, undeclared=use))


def _retyped(found: re.Match[str]) -> str:
    return "-/->" if "/" in found[0] else "-->" if found[0].endswith(">") else "--"
