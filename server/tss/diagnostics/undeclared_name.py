"""A name that nothing declares. The parser suggests another spelling, and the fixes here declare it."""

from collections.abc import Iterator

from tss.core.sorts import NAT
from tss.diagnostics.edits import Edit, Fix, lines_after, lines_before
from tss.diagnostics.model import ManualEntry
from tss.syntax.names import undecorated
from tss.syntax.patterns import HOLE
from tss.syntax.problems import Role, Undeclared
from tss.syntax.scope import Scope
from tss.syntax.unit import Placed, Unit

ENTRY = ManualEntry(
    code="undeclared-name",
    finds="A name, set, relation or property that nothing declares.",
    matters="Taking it for a variable would silently turn a typo into a rule about every term.",
    example="const stop\nrule Halt: stop --> sotp",
    fix="Correct the spelling, or declare the name.",
)

_MOST_SETS = 5
_NOT_IN_PATTERNS = frozenset('"“”#_,')


def fixes(unit: Unit, user: Placed, use: Undeclared) -> Iterator[Fix]:
    for title, declaration in _declarations(use, unit.scope):
        yield Fix(title, (_declare(declaration, user),))


def _declarations(use: Undeclared, scope: Scope) -> Iterator[tuple[str, str]]:
    """Gives the title of each fix, and the declaration that it adds."""
    name = use.name
    stem = undecorated(name) if undecorated(name) not in scope.sites else name
    applied = f"{name}({', '.join([HOLE] * use.arity)})"
    sets = [*(sort for sort in scope.sorts if sort != NAT.name), NAT.name][-_MOST_SETS:]
    match use.role:
        case Role.ATOM:
            yield f"Declare `{stem}` as a variable", f"var {stem}"
            yield f"Declare `{name}` as a constant", f"const {name}"
            yield from _as_parameter(stem, sets)
        case Role.PARAMETER:
            yield from _as_parameter(stem, sets)
        case Role.NAT_PARAMETER:
            yield from _as_parameter(stem, [NAT.name])
        case Role.OPERATOR:
            yield f"Declare `{applied}` as an operator", f"op {applied}"
        case Role.PREDICATE | Role.FUNCTION | Role.CONDITION:
            keyword = use.role.value
            yield f"Declare `{applied}` as a {keyword}", f"{keyword} {applied}"
        case Role.SET:
            if name not in scope.sites:
                yield f"Declare the set `{name}`", f"set {name}"
        case Role.RELATION:
            for relation in [f"{name}({sort})" for sort in sets] if use.arity else [name]:
                yield f"Declare the relation `{relation}`", f"relation {relation}"
        case Role.PREFIX:
            if _NOT_IN_PATTERNS.isdisjoint(name):
                yield f"Declare `{name}` as a prefix operator", f'op "{name} _" 40'
        case Role.INFIX:
            if _NOT_IN_PATTERNS.isdisjoint(name):
                yield f"Declare `{name}` as an infix operator", f'op "_ {name} _" left 10'


def _as_parameter(name: str, sets: list[str]) -> list[tuple[str, str]]:
    return [(f"Declare `{name}` as a parameter in `{sort}`", f"param {name} in {sort}") for sort in sets]


def _declare(declaration: str, user: Placed) -> Edit:
    """Puts it below the last declaration of its kind, or else of any name, that stands above the use."""
    above = [
        p
        for p in user.file.placed()
        if p.start < user.start and p.declaration.keyword not in ("", "rule", "check")
    ]
    alike = [p for p in above if declaration.startswith(f"{p.declaration.keyword} ")] or above
    if user.declaration.keyword == "param" or not alike:
        return lines_before(user if alike else next(user.file.placed()), [declaration])
    return lines_after(alike[-1], [declaration])
