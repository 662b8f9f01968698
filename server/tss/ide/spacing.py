"""Where the formatter puts spaces within the lines of a valid rule or equation.

That depends on what each token means, so it goes by the parsed rule and not by the syntax tree.
"""

import re
from collections.abc import Iterator, Sequence

from tss.ide.notations import judgement_gaps, judgement_named, production_gaps
from tss.syntax.data_parser import NAMED_FUNCTIONS
from tss.syntax.declarations import Declaration, Kind
from tss.syntax.lexer import (
    ARROW,
    END,
    EXPONENT,
    LINE_END,
    NEGATIVE_ARROW,
    NUMBER,
    OPEN_LABEL,
    SUBSCRIPT,
    SUFFIX,
    SYMBOL,
    Token,
)
from tss.syntax.lexical import FREE_NAMES, SLASH
from tss.syntax.names import NAME_CHARACTER
from tss.syntax.patterns import Mixfix
from tss.syntax.printer import is_spaced
from tss.syntax.problems import Span
from tss.syntax.unit import Unit

_APPLIED = (Kind.OPERATOR, Kind.PREDICATE, Kind.FUNCTION, Kind.CONDITION, Kind.SET)
_BUILT_IN_CALLS = (*NAMED_FUNCTIONS, *FREE_NAMES, "subset")
_WORDY = re.compile(NAME_CHARACTER * 2)


def tokens_of(declaration: Declaration, unit: Unit) -> list[Token]:
    """Splits a declaration as the parser did, but for the header of a rule or an equation."""
    lexer, text = unit.scope.lexer, declaration.text
    if declaration.keyword == "sort":
        tokens = lexer.tokens(text, [line.span for line in declaration.tree.lines])
    elif declaration.keyword == "define":
        tokens = lexer.tokens(text, declaration.equation_lines, conditions=True)
    else:
        tokens = lexer.tokens(text, declaration.premise_lines, premises=True)
        written = unit.written.get(declaration)
        # A condition among the premises has the signs of conditions, though no `where` comes before it.
        for start, end in written.conditions if written else ():
            lines = [
                Span(max(start, a), min(end, b))
                for a, b in declaration.premise_lines
                if a < end and start < b
            ]
            if lines:
                tokens = [token for token in tokens if not start <= token.start < end]
                tokens += lexer.tokens(text, lines, conditions=True)
        tokens += lexer.tokens(text, declaration.conclusion_lines)
    return sorted((t for t in tokens if t.kind not in (LINE_END, END)), key=lambda token: token.start)


class Spacer:
    def __init__(self, declaration: Declaration, unit: Unit) -> None:
        self._text, self._scope = declaration.text, unit.scope
        self._uses = {use.span.start: use for use in unit.uses_in(declaration)}
        self._arrows: set[int] = set()
        self._targets: set[int] = set()
        self._set_braces: set[int] = set()
        if written := unit.written.get(declaration):
            places = (*written.premises, written.conclusion)
            self._arrows = {place.arrow.start for place in places if place.arrow}
            self._targets = {place.parts[-1].start for place in places if place.parts}
            self._set_braces = {
                at
                for premise, place in zip(written.rule.premises, written.premises, strict=True)
                if premise.bound
                for at in (place.span.start, place.span.end - 1)
            }
        tokens = tokens_of(declaration, unit)
        self._signs = {
            token.start
            for before, token, after in zip([None, *tokens], tokens, tokens[1:], strict=False)
            if self._is_sign_of_numeral(before, token, after)
        }
        # In a file with no operator `-`, the lexer takes a sign for the start of a label.
        self._tokens = [t._replace(kind=SYMBOL) if t.start in self._signs else t for t in tokens]

    def _is_sign_of_numeral(self, before: Token | None, token: Token, after: Token) -> bool:
        if token.text not in self._scope.minus_signs or after.kind != NUMBER or token.end != after.start:
            return False
        if token.start in self._uses or token.start in self._arrows:
            return False
        return before is None or token.kind == OPEN_LABEL or not self._ends_operand(before)

    def _ends_operand(self, token: Token) -> bool:
        use = self._uses.get(token.start)
        if use and use.kind not in (Kind.MIXFIX, Kind.NOTATION):
            return True
        return token.kind == NUMBER or token.text in (")", "]", "}")

    def lines(self, spans: Sequence[Span]) -> Iterator[tuple[int, str]]:
        """Gives the start of each line, and its new text."""
        lexer = self._scope.lexer
        tokens = [token for token in self._tokens if spans and spans[0].start <= token.start]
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
        if right.kind in (SUFFIX, SUBSCRIPT, EXPONENT) or left.start in self._signs:
            return False
        if left.end == right.start and self._scope.lexer.splits(left.text + right.text):
            return False
        if (declared := self._gap_in_judgement(left, right)) is not None:
            return declared or self._would_be_one_word(left, right)
        if left.kind == OPEN_LABEL:
            return False
        if right.kind in (ARROW, NEGATIVE_ARROW):
            return right.start in self._arrows
        if right.kind == OPEN_LABEL or left.kind in (ARROW, NEGATIVE_ARROW):
            return right.text != ","
        if left.start in self._set_braces or right.start in self._set_braces:
            return right.text != ","
        if gap := self._gap_in_pattern(left, right):
            if gaps := production_gaps(self._scope, gap[0]):
                return gaps[gap[1] - 1] or self._would_be_one_word(left, right)
            return is_spaced(*gap) or (left.text[-1].isalnum() and right.text[0].isalnum())
        if self._scope.is_calculus and (in_data := self._gap_in_data(earlier, left, right)) is not None:
            return in_data
        if right.text == "(":
            return not (self._takes_arguments(left) or left.text in ("(", "}"))
        return not (left.text == "(" or right.text in (",", ")") or _is_minus_sign(earlier, left))

    def _would_be_one_word(self, left: Token, right: Token) -> bool:
        is_wordy = _WORDY.fullmatch(left.text[-1] + right.text[0]) is not None
        return is_wordy and not self._scope.lexer.splits(left.text + right.text)

    def _gap_in_judgement(self, left: Token, right: Token) -> bool | None:
        """Gives None if the gap is not beside a token of a judgement's own notation."""
        for token, parts_passed in ((left, 1), (right, 0)):
            use = self._uses.get(token.start)
            if use and use.kind is Kind.NOTATION and (found := judgement_named(self._scope, use.name)):
                gaps, part = judgement_gaps(*found), use.part + parts_passed
                if 0 < part <= len(gaps):
                    return gaps[part - 1]
        return None

    def _gap_in_data(self, earlier: Token | None, left: Token, right: Token) -> bool | None:
        """Gives None if the gap is not within the built-in notation for data, contexts and substitution."""
        before, after = (None if token.start in self._uses else token.text for token in (left, right))
        if before in ("[", "{", SLASH) or after in ("[", "]", "}", SLASH):
            return False
        if before == "-" and earlier:
            return self._ends_operand(earlier)
        if after == "(" and before in _BUILT_IN_CALLS:
            return False
        may_look_up = after == "(" and self._scope.has_collections and right.start not in self._targets
        if may_look_up and self._ends_operand(left):
            # `s(x)` is a look-up, and `s (x)` is not.
            return left.end != right.start and not self._takes_arguments(left)
        return None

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
