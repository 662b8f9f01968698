"""Drops "not declared" where the name's own declaration is there, and already has an error."""

from collections.abc import Iterator
from itertools import pairwise

from tss.syntax.declarations import Declaration
from tss.syntax.names import names_in, undecorated
from tss.syntax.problems import Role, Span, Undeclared
from tss.syntax.unit import Error

_DECLARES_NO_NAME = ("rule", "check")


def without_follow_on_errors(errors: list[Error]) -> list[Error]:
    broken = [e.placed.declaration for e in errors if e.placed.declaration.keyword not in _DECLARES_NO_NAME]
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

    return [e for e in errors if e.problem.undeclared is None or not may_be_declared(e.problem.undeclared)]


def _overindented(error: Error) -> Iterator[Declaration]:
    """Gives the declarations of names, and the imports, that are indented into an invalid declaration."""
    text, problem = error.placed.declaration.text, error.problem
    for span, following in pairwise([*problem.overindented, Span(len(text), len(text))]):
        keyword = text[span.start : span.end].lower()
        if keyword not in _DECLARES_NO_NAME:
            yield Declaration(text[span.start : following.start], keyword, problem)
