"""Drops the errors that follow from another, such as "not declared" where the declaration is invalid."""

from collections.abc import Iterator
from itertools import pairwise

from tss.syntax.declarations import Declaration
from tss.syntax.names import begins_with_greek, names_in, undecorated
from tss.syntax.problems import Role, Span, Undeclared
from tss.syntax.unit import Error

_DECLARES_NO_NAME = ("rule", "check")
_SHAPE_PRODUCTIONS = frozenset(("set", "var", "param", "import"))
_SHAPE_TERMS = frozenset(("sort", "judgement", "judgment"))
_SHAPE_RULES = _SHAPE_PRODUCTIONS | _SHAPE_TERMS | {"op", "function"}
_LONGEST_KEYWORD = 20


def without_follow_on_errors(errors: list[Error], *, is_calculus: bool) -> list[Error]:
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
    # Errors may explain each other, as in `define f(f(x)) = x`.
    kept = kept or errors[:1]
    keywords = {_first_word(error) for error in kept}
    return _without_misreadings(kept) if is_calculus or keywords & _SHAPE_TERMS else kept


def _without_misreadings(errors: list[Error]) -> list[Error]:
    """With a broken variable, a production has other holes. With a broken production, so has a rule."""
    for causes, effects in ((_SHAPE_PRODUCTIONS, _SHAPE_TERMS), (_SHAPE_RULES, ("rule", "define", "check"))):
        if any(_first_word(error) in causes for error in errors):
            errors = [e for e in errors if e.placed.declaration.keyword not in effects or _is_certain(e)]
    return errors


def _first_word(error: Error) -> str:
    return next(iter(names_in(error.placed.declaration.text[:_LONGEST_KEYWORD])), "").lower()


def _is_certain(error: Error) -> bool:
    """Tells whether the error would be there whatever notation the file has."""
    problem = error.problem
    if problem.code == "undeclared-name" and problem.undeclared:
        return problem.undeclared.role is not Role.RELATION and not begins_with_greek(problem.undeclared.name)
    return problem.code == "limit-exceeded" or bool(problem.overindented) or _repeats_a_rule(error)


def _repeats_a_rule(error: Error) -> bool:
    return error.problem.code == "duplicate-name" and error.placed.declaration.keyword == "rule"


def _overindented(error: Error) -> Iterator[Declaration]:
    """Gives the declarations of names, and the imports, that are indented into an invalid declaration."""
    text, problem = error.placed.declaration.text, error.problem
    for span, following in pairwise([*problem.overindented, Span(len(text), len(text))]):
        keyword = text[span.start : span.end].lower()
        if keyword not in _DECLARES_NO_NAME:
            yield Declaration(text[span.start : following.start], keyword, problem)
