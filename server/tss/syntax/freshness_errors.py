"""Explains `x # P`, which papers write for freshness, and which here is `x` and a comment."""

import re

from tss.core.sorts import is_numeric
from tss.syntax.declarations import Kind
from tss.syntax.lexical import BLANK_SPACE, FRESH
from tss.syntax.names import NAME, normal
from tss.syntax.problems import Correction, Problem, Span
from tss.syntax.scope import Scope
from tss.syntax.text import line_start
from tss.syntax.unit import Error

_BEFORE_A_CONDITION = re.compile(r"(?:^|,|\b(?:where|or|not))\s*$")
_COMMENT = re.compile(rf"{BLANK_SPACE}*(?P<comment>#{BLANK_SPACE}*(?P<first>{NAME}|\()[^\r\n]*)")
_SIGN = re.compile(rf"(^|(?:,|\bor\b)\s*{NAME}\s*)#")


def with_hash_explained(error: Error, scope: Scope) -> Error:
    """It takes the whole file, as a declaration ends before its last comment. Only errors are changed."""
    placed, problem = error.placed, error.problem
    if problem.code != "syntax" or placed.declaration.keyword not in ("rule", "define"):
        return error
    text, (start, end) = placed.file.text, problem.span.shifted(placed.start)
    found, name = _COMMENT.match(text, end), scope.lookup(normal(text[start:end]))
    if not found or not name or name.kind is not Kind.PARAMETER or is_numeric(name.sort):
        return error
    may_be_a_term = scope.has_binders or scope.lookup(normal(found["first"]))
    if not may_be_a_term or not _BEFORE_A_CONDITION.search(text[line_start(text, start) : start]):
        return error
    span = Span(*found.span("comment")).shifted(-placed.start)
    correction = Correction(f"Change to `{FRESH}`", span, _SIGN.sub(rf"\1{FRESH}", found["comment"]))
    explained = Problem(
        "syntax",
        "`#` begins a comment, so this condition is cut short",
        Span(span.start, span.start + 1),
        help=f"freshness is written `{text[start:end]} {FRESH} t`, or `{text[start:end]} ∉ fn(t)`",
        corrections=(correction,),
    )
    return error._replace(problem=explained)
