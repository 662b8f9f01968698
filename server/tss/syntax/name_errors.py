"""The error for a name that cannot stand in a term, with a guess at what was meant."""

from dataclasses import replace

from tss.syntax.cursor import Cursor
from tss.syntax.declarations import Kind
from tss.syntax.lexer import EXPONENT, Token
from tss.syntax.lexical import FREE_NAMES, NEEDS_A_BINDER
from tss.syntax.names import undecorated
from tss.syntax.problems import Invalid, Role, Undeclared, invalid, undeclared
from tss.syntax.scope import NameInfo, Scope, with_article
from tss.syntax.token_errors import A_TERM

_BEFORE_FORMULA = ("", ",", "not", "where", "{")
_AFTER_FORMULA = ("", ",", "}", "where", "for")
"""The token that ends a line or a rule has no text."""


def not_a_term(cursor: Cursor, entry: NameInfo | None, *, is_nested: bool) -> Invalid:
    """The name is the cursor's next token. It is nested if it stands inside another term's brackets."""
    token = cursor.next
    if entry is not None:
        if entry.kind is Kind.SORT:
            message = f"`{token.text}` is a sort; expected a variable that ranges over it"
            return invalid("syntax", message, token.span, help=f"declare one with `var x in {token.text}`")
        place = "as a premise or conclusion" if entry.kind is Kind.PREDICATE else "in a side condition"
        message = f"`{token.text}` is {with_article(entry.kind)}, not a term; it can only stand {place}"
        return invalid("syntax", message, token.span)
    if token.text in cursor.scope.tokens or token.text in cursor.scope.notations.tokens:
        return cursor.unexpected(A_TERM)
    cursor.check_for_typo()
    error = not_declared(cursor, _use(cursor, is_nested=is_nested))
    if token.text in FREE_NAMES and cursor.ahead(1).text == "(":
        message = f"`{token.text}` is not declared, and is built in only where there is a binder"
        return Invalid(replace(error.problem, message=message, help=NEEDS_A_BINDER, corrections=()))
    return error


def not_declared(cursor: Cursor, use: Undeclared) -> Invalid:
    return Invalid(undeclared("declared", use, cursor.next.span, _guess(use.name, cursor.scope)))


def _guess(name: str, scope: Scope) -> str | None:
    stem = undecorated(name)
    guess = scope.speller.nearest(name)
    if guess is None and stem != name and (guess := scope.speller.nearest(stem)):
        guess += name.removeprefix(stem)
        return guess if scope.lookup(guess) else None
    return guess


def _use(cursor: Cursor, *, is_nested: bool) -> Undeclared:
    name, tokens = cursor.next.text, cursor.tokens
    if cursor.ahead(1).kind == EXPONENT:
        return Undeclared(name, Role.OPERATOR, arity=1)
    if cursor.ahead(1).text != "(":
        return Undeclared(name, Role.ATOM)
    # The commas are counted among the tokens, not in the tree, as a declared token may hold one.
    arity, depth = 1, 0
    for number in range(cursor.at + 1, len(tokens) - 1):
        depth += tokens[number].parentheses_opened
        if depth == 1 and tokens[number].text == ",":
            arity += 1
        if depth == 0 and not is_nested:
            return Undeclared(name, _role_of_call(tokens[: cursor.at], after=tokens[number + 1]), arity)
        if depth == 0:
            break
    return Undeclared(name, Role.OPERATOR, arity)


def _role_of_call(earlier: list[Token], after: Token) -> Role:
    """A call that is a whole formula or condition is not a term."""
    before = earlier[-1].text if earlier else ""
    in_conditions = any(token.text == "where" for token in earlier)
    if after.text not in _AFTER_FORMULA:
        return Role.OPERATOR
    if in_conditions and before == "=":
        return Role.FUNCTION
    if before in _BEFORE_FORMULA:
        return Role.CONDITION if in_conditions else Role.PREDICATE
    return Role.OPERATOR
