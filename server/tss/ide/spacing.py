"""Where the formatter puts spaces within the lines of a valid rule.

That depends on what each token means, so it goes by the parsed rule and not by the syntax tree.
"""

from collections.abc import Iterator

from tss.syntax.declarations import Kind
from tss.syntax.lexer import (
    ARROW,
    END,
    EXPONENT,
    LINE_END,
    NEGATIVE_ARROW,
    OPEN_LABEL,
    SUBSCRIPT,
    SUFFIX,
    Token,
)
from tss.syntax.patterns import Mixfix
from tss.syntax.printer import is_spaced
from tss.syntax.problems import Span
from tss.syntax.rule_parser import WrittenRule
from tss.syntax.scope import Scope

_APPLIED = (Kind.OPERATOR, Kind.PREDICATE, Kind.FUNCTION, Kind.CONDITION, Kind.SET)


class Spacer:
    def __init__(self, text: str, written: WrittenRule, scope: Scope) -> None:
        self._text, self._scope = text, scope
        self._uses = {use.span.start: use for use in written.uses}
        places = (*written.premises, written.conclusion)
        self._arrows = {place.arrow.start for place in places if place.arrow}
        self._set_braces = {
            at
            for premise, place in zip(written.rule.premises, written.premises, strict=True)
            if premise.bound
            for at in (place.span.start, place.span.end - 1)
        }

    def lines(self, spans: tuple[Span, ...], *, premises: bool) -> Iterator[tuple[int, str]]:
        """Gives the start of each line, and its new text."""
        lexer = self._scope.lexer
        tokens = [
            t for t in lexer.tokens(self._text, spans, premises=premises) if t.kind not in (LINE_END, END)
        ]
        number, in_index = 0, False
        for start, end in spans:
            pieces: list[str] = []
            while number < len(tokens) and tokens[number].start < end:
                token = tokens[number]
                typed = self._text[token.start : token.end]
                if token.kind == SUFFIX:
                    typed = f"_{typed}"
                if pieces:
                    merges = token.kind != SUFFIX and lexer.would_merge(pieces[-1], typed)
                    earlier = tokens[number - 2] if number > 1 else None
                    if merges or (not in_index and self._is_spaced(earlier, tokens[number - 1], token)):
                        pieces.append(" ")
                pieces.append(typed)
                in_index = token.kind in (SUBSCRIPT, EXPONENT) or (in_index and token.text != "}")
                number += 1
            yield start, "".join(pieces)

    def _is_spaced(self, earlier: Token | None, left: Token, right: Token) -> bool:
        """Tells whether a space goes between the last two of three tokens in a row."""
        if right.kind in (SUFFIX, SUBSCRIPT, EXPONENT) or left.kind == OPEN_LABEL:
            return False
        if right.kind in (ARROW, NEGATIVE_ARROW):
            return right.start in self._arrows
        if right.kind == OPEN_LABEL or left.kind in (ARROW, NEGATIVE_ARROW):
            return right.text != ","
        if left.start in self._set_braces or right.start in self._set_braces:
            return right.text != ","
        if gap := self._gap_in_pattern(left, right):
            return is_spaced(*gap) or (left.text[-1].isalnum() and right.text[0].isalnum())
        if right.text == "(":
            return not (self._takes_arguments(left) or left.text in ("(", "}"))
        return not (left.text == "(" or right.text in (",", ")") or _is_minus_sign(earlier, left))

    def _gap_in_pattern(self, left: Token, right: Token) -> tuple[Mixfix, int] | None:
        """Finds a pattern that the gap lies within, and the number of its part after the gap."""
        for token, parts_passed in ((left, 1), (right, 0)):
            use = self._uses.get(token.start)
            if use and use.kind is Kind.MIXFIX:
                mixfix, part = self._scope.mixfix[use.name], use.part + parts_passed
                if 0 < part < len(mixfix.parts):
                    return mixfix, part
        return None

    def _takes_arguments(self, token: Token) -> bool:
        use = self._uses.get(token.start)
        if use and use.kind is Kind.RELATION:
            return self._scope.relations[use.name].arity > 0
        return use is not None and use.kind in _APPLIED


def _is_minus_sign(before: Token | None, token: Token) -> bool:
    """Tells the `-` of `i >= -1` from that of `i - 1`."""
    if token.text != "-":
        return False
    return before is None or before.text == "where" or not (before.text[0].isalnum() or before.text == ")")
