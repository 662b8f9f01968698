"""The error for a token of a rule that the parser did not expect."""

import re
from typing import NamedTuple

from tss.syntax import lexical, typos
from tss.syntax.lexer import ARROW, END, LINE_END, NEGATIVE_ARROW, NUMBER, SIGN, SIGNS, SYMBOL, UNKNOWN, Token
from tss.syntax.names import NAME
from tss.syntax.problems import Correction, Invalid, Problem, Role, Span, Undeclared, invalid
from tss.syntax.scope import Scope
from tss.syntax.tree import NodeKind, SyntaxTree

A_TERM = "a term"
"""An unknown symbol where this is expected could be a prefix operator."""

_LONG = lexical.LONG_DASHES
_WORD_PROCESSED_ARROW = re.compile(rf"[-{_LONG}]*[{_LONG}][-{_LONG}/]*>?|-+/?[-{_LONG}]*[{_LONG}]>")
_SUBSTITUTION = re.compile(rf"\[[^\r\n/]+/\s*{NAME}\s*\]")
_COMMENT_MARKER = re.compile(rf"(?<!\S)(?:{'|'.join(lexical.FOREIGN_LINE_COMMENTS)})")


class Position(NamedTuple):
    """Where the parser has stopped."""

    scope: Scope
    tree: SyntaxTree
    tokens: list[Token]
    at: int

    @property
    def token(self) -> Token:
        return self.tokens[self.at]


def unexpected(position: Position, expected: str) -> Invalid:
    token = position.token
    try:
        check_for_typo(position)
    except Invalid as typo:
        return typo
    if token.kind in (LINE_END, END):
        before = position.tokens[max(position.at - 1, 0)]
        where = "line" if token.kind == LINE_END else "formula"
        error = invalid("syntax", f"expected {expected}, found the end of the {where}", before.span)
        error.reached = token.start
        return error
    if token.kind == UNKNOWN:
        return _unknown_symbol(position, expected)
    found = typos.quoted(position.tree.text[token.start : token.end])
    is_arithmetic = token.kind == SIGN and SIGNS[token.text] in "+-*" and expected != A_TERM
    advice = (
        "terms hold no arithmetic; write `m` here, and add `m = n + 1` after `where`" if is_arithmetic else ""
    )
    return invalid("syntax", f"expected {expected}, found {found}", token.span, help=advice)


def check_for_typo(position: Position) -> None:
    """Raises a better error than "expected", if a known typo lies on the token's line, up to the token."""
    tree, token = position.tree, position.token
    typos.check_bytes(tree.text, Span(token.start, token.end + 1))
    line = tree.code_on_line(token.start)
    typos.check_bar(tree, line)
    typos.check_misspelt_declaration(tree.text, line.start)
    for marker in _COMMENT_MARKER.finditer(tree.text, line.start, token.end + len(lexical.LABEL_OPENER)):
        if marker.start() <= token.start and _may_begin_comment(position, Span(*marker.span()), line):
            typos.check_foreign_comment(tree.text, marker.start())
    if token.kind != SYMBOL:
        _check_dashes(position, line)


def _may_begin_comment(position: Position, marker: Span, line: Span) -> bool:
    text, tokens = position.tree.text, position.tokens
    spelling = text[marker.start : marker.end]
    if spelling == lexical.LABEL_OPENER:
        has_head = any(
            t.kind in (ARROW, NEGATIVE_ARROW) and marker.start < t.start < line.end for t in tokens
        )
        if has_head or not text[marker.end : marker.end + 1].isspace():
            return False
    begins_operator = any(
        t.kind == SYMBOL and t.start == marker.start and t.end >= marker.end for t in tokens
    )
    return spelling not in position.scope.tokens and not begins_operator


def _check_dashes(position: Position, line: Span) -> None:
    """Finds an arrow at the token that holds a long dash. The correction retypes all those on its line."""
    text, token = position.tree.text, position.token
    stray = _stray_dashes(position)
    if not stray:
        return
    candidates = (Span(*found.span()) for found in _WORD_PROCESSED_ARROW.finditer(text, *line))
    arrows = [arrow for arrow in candidates if not stray.isdisjoint(range(*arrow))]
    culprit = next((arrow for arrow in arrows if arrow.start <= token.start < arrow.end), None)
    if culprit is None or not re.search(lexical.ARROW_TIP, text[culprit.start : line.end]):
        return
    span = Span(arrows[0].start, arrows[-1].end)
    retyped, done = "", span.start
    for start, end in arrows:
        retyped += text[done:start] + _retyped(text[start:end])
        done = end
    dash = next(character for character in text[culprit.start : culprit.end] if character in _LONG)
    message = f"this arrow holds `{dash}`, as a word processor writes it; arrows are made of `-`"
    raise invalid(
        "syntax", message, culprit, Correction("Retype the arrow with `-`", span, retyped, safe=True)
    )


def _stray_dashes(position: Position) -> set[int]:
    """A dash in a declared token is not stray. Nor is one in a side condition, where it is a minus sign."""
    offsets = {token.start for token in position.tokens if token.kind == UNKNOWN and token.text in _LONG}
    if offsets:
        for conditions in position.tree.root.outermost(NodeKind.CONDITIONS):
            offsets.difference_update(range(*conditions.span))
    return offsets


def _retyped(arrow: str) -> str:
    if "/" in arrow:
        return "-/->"
    return "-->" if arrow.endswith(">") else "--"


def _unknown_symbol(position: Position, expected: str) -> Invalid:
    tokens, last = position.tokens, position.at
    while tokens[last + 1].kind == UNKNOWN and tokens[last + 1].start == tokens[last].end:
        last += 1
    span = Span(position.token.start, tokens[last].end)
    symbol = position.tree.text[span.start : span.end]
    if symbol == "_":
        hint = "a relation's name touches the arrow, as in `-->_tau`"
        return invalid("syntax", f"expected {expected}, found `_`", span, help=hint)
    message = f"expected {expected}, found {typos.quoted(symbol)}, which no operator declares"
    role = Role.PREFIX if expected == A_TERM else Role.INFIX
    use = Undeclared(symbol, role) if symbol.isprintable() else None
    is_sum = symbol in "+-*" and tokens[last + 1].kind == NUMBER
    advice = "terms hold no arithmetic; write `m` here, and `where m = n + 1`" if is_sum else ""
    if _SUBSTITUTION.match(position.tree.text, span.start):
        advice = f"substitution needs a binder: {lexical.NEEDS_A_BINDER}"
    return Invalid(Problem("syntax", message, span, help=advice, undeclared=use))
