"""Turns what the grammar rejects into a message that names the cause."""

import re

from lark import UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from tss.syntax import typos
from tss.syntax.lexical import BAR, KEYWORDS
from tss.syntax.names import RULE_NAME
from tss.syntax.overindented import check_nothing_overindented
from tss.syntax.problems import Correction, Invalid, Span, change_to, invalid
from tss.syntax.tree import SyntaxTree
from tss.syntax.unquoted import check_quotes

_RULE_NAME = re.compile(rf"rule\s+(?P<name>{RULE_NAME})")
_EXAMPLES = {
    "sort": "a name and productions, as in `sort Exp ::= n | e1 + e2 [left 10]`",
    "judgement": "a formula, as in `judgement e --> e'` or `judgement big: e ⇓ v`",
    "judgment": "a formula, as in `judgment e --> e'` or `judgment big: e ⇓ v`",
    "define": "an equation, as in `define f(x) = x`",
}
_EXPECTED = {
    "NAME": "a name",
    "RULE_NAME": "a name",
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


def check_keyword(text: str) -> None:
    """Raises an error unless the text begins with a keyword."""
    typos.check_foreign_comment(text, 0)
    span = typos.word_at(text, 0) or Span(0, len(text[:1]))
    word = text[: span.end]
    if word in KEYWORDS:
        return
    typos.check_bytes(text, span)
    if word.lower() in KEYWORDS:
        correction = change_to(word.lower(), span, safe=True)
        raise invalid("syntax", f"keywords are in lower case: write `{word.lower()}`", span, correction)
    typos.check_keyword_spelling(word, span)
    listing = f"a declaration begins with {_one_of([f'`{keyword}`' for keyword in KEYWORDS])}"
    raise invalid("syntax", f"expected a declaration, found {typos.quoted(word)}", span, help=listing)


def explain(tree: SyntaxTree, error: UnexpectedInput) -> Invalid:
    """Gives the error to report. If a known typo is the cause, its error is raised instead."""
    assert isinstance(error, UnexpectedToken | UnexpectedCharacters)
    text = tree.text
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    offset = len(text) if at_end else error.pos_in_stream or 0
    span = typos.word_at(text, offset)
    found = text[span.start : span.end] if span else ""
    span = span or Span(max(len(text) - 1, 0), len(text))
    check_nothing_overindented(tree)
    typos.check_bytes(text, span)
    typos.check_foreign_comment(text, offset)
    typos.check_misspelt_declaration(text, offset)
    accepted = error.interactive_parser.accepts()  # type: ignore[no-untyped-call]
    if example := _EXAMPLES.get(tree.leaves[0].text):
        return invalid("syntax", f"expected {example}", span)
    check_quotes(text, offset)
    if accepted == {"COLON"}:
        return _missing_colon(text, span, offset)
    if tree.is_rule and re.fullmatch(BAR, found):
        return invalid("syntax", "a rule has only one bar, with the conclusion below it", span)
    if "STRING" in accepted and found in ('"', "“"):
        return invalid("syntax", "expected a closing quote on this line", span)
    expected = [words for terminal, words in _EXPECTED.items() if terminal in accepted] or ["a formula"]
    what = typos.quoted(found) if found else "the end of the declaration"
    return invalid("syntax", f"expected {_one_of(expected)}, found {what}", span)


def _missing_colon(text: str, found: Span, offset: int) -> Invalid:
    message = "expected `:` after the rule's name"
    if header := _RULE_NAME.match(text):
        name = Span(*header.span("name"))
        if name.end < offset or offset == len(text):
            correction = Correction("Add the colon", Span(name.end, name.end), ":", safe=True)
            return invalid("syntax", message, name, correction)
    return invalid("syntax", message, found, help="a rule has a name, as in `rule Name: f(x) --> x`")


def _one_of(options: list[str]) -> str:
    *others, last = options
    return f"{', '.join(others)} or {last}" if others else last
