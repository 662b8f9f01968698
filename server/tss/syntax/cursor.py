"""A position among a rule's tokens, and the record of what each name there means."""

from typing import NamedTuple

from tss.core.terms import Term, Var
from tss.syntax import token_errors
from tss.syntax.declarations import Kind
from tss.syntax.lexer import (
    END,
    LINE_END,
    Token,
)
from tss.syntax.problems import Invalid, Span
from tss.syntax.scope import NameInfo, Scope
from tss.syntax.tree import SyntaxTree
from tss.syntax.uses import Use


class Parsed(NamedTuple):
    term: Term
    span: Span
    depth: int = 0
    """This is the depth as written, in which a power counts once."""


class Cursor:
    def __init__(self, scope: Scope, tree: SyntaxTree) -> None:
        self.scope, self.tree, self.text = scope, tree, tree.text
        self.tokens: list[Token] = []
        self.at = 0
        self.looked_up: dict[str, NameInfo | None] = {}
        # These are by offset. Alternatives are tried and dropped, so the last reading of a token counts.
        self.uses: dict[int, Use] = {}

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
        if found:
            self.at += 1
        return found

    def expect(self, text: str, expected: str = "") -> None:
        if not self.accept(text):
            raise self.unexpected(expected or f"`{text}`")

    def finish(self, expected: str) -> None:
        self.skip_line_ends()
        if self.next.kind != END:
            raise self.unexpected(expected)

    def skip_line_ends(self) -> None:
        while self.tokens[self.at].kind == LINE_END:
            self.at += 1

    def lookup(self, name: str) -> NameInfo | None:
        if name not in self.looked_up:
            self.looked_up[name] = self.scope.lookup(name)
        return self.looked_up[name]

    def note(self, token: Token, kind: Kind, name: str, variable: Var | None = None) -> Use:
        use = self.uses[token.start] = Use(Span(token.start, token.end), kind, name, variable)
        return use

    def noted(self) -> tuple[Use, ...]:
        return tuple([self.uses[start] for start in sorted(self.uses)])

    def unexpected(self, expected: str) -> Invalid:
        return token_errors.unexpected(self._position(), expected)

    def check_for_typo(self) -> None:
        token_errors.check_for_typo(self._position())

    def _position(self) -> token_errors.Position:
        return token_errors.Position(self.scope, self.tree, self.tokens, self.at)
