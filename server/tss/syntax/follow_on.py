"""Drops "not declared" where the name's own declaration is there, and already has an error."""

import re
from collections.abc import Iterator
from itertools import pairwise

from tss.syntax.declarations import Declaration
from tss.syntax.names import names_in, undecorated
from tss.syntax.problems import Role, Span, Undeclared
from tss.syntax.unit import Error

_DECLARES_NO_NAME = ("rule", "check")
_SHAPING = re.compile(r"(?i:sort|judge?ment)\b")


def without_follow_on_errors(errors: list[Error]) -> list[Error]:
    broken = [e.placed.declaration for e in errors if e.placed.declaration.keyword not in _DECLARES_NO_NAME]
    # An equation declares only its function, and its own errors must not explain themselves away.
    broken = [
        d if d.keyword != "define" else Declaration(d.head.text if d.head else "define") for d in broken
    ]
    broken += [declaration for error in errors for declaration in _overindented(error)]
    if not broken:
        return errors
    has_broken_import = any(d.keyword == "import" for d in broken)
    texts = "\n".join(d.text for d in broken if not d.tree.is_rule and d.text[0].isalpha())
    words = set(names_in(texts))

    def may_be_declared(use: Undeclared) -> bool:
        if has_broken_import:
            return True
        if use.role is Role.SET:
            return any(d.problem and use.name in d.text for d in broken)
        if use.role in (Role.PREFIX, Role.INFIX):
            return use.name[0] in texts
        return not words.isdisjoint((use.name, undecorated(use.name)))

    kept = [e for e in errors if e.problem.undeclared is None or not may_be_declared(e.problem.undeclared)]
    if any(_shapes_terms(error) for error in kept):
        return [error for error in kept if not _depends_on_notation(error)]
    return kept


def _shapes_terms(error: Error) -> bool:
    """Without such a declaration, any rule may be split into other tokens, or seem to be ill sorted."""
    declaration = error.placed.declaration
    has_sorts = declaration.keyword in ("var", "function") and bool(declaration.mentions)
    return has_sorts or _SHAPING.match(declaration.text) is not None


def _depends_on_notation(error: Error) -> bool:
    declaration, problem = error.placed.declaration, error.problem
    is_own = problem.code in ("limit-exceeded", "duplicate-name") or bool(problem.overindented)
    is_unknown_name = problem.code == "undeclared-name" and problem.undeclared is not None
    return declaration.keyword in ("rule", "define") and not (is_own or is_unknown_name)


def _overindented(error: Error) -> Iterator[Declaration]:
    """Gives the declarations of names, and the imports, that are indented into an invalid declaration."""
    text, problem = error.placed.declaration.text, error.problem
    for span, following in pairwise([*problem.overindented, Span(len(text), len(text))]):
        keyword = text[span.start : span.end].lower()
        if keyword not in _DECLARES_NO_NAME:
            yield Declaration(text[span.start : following.start], keyword, problem)
