"""Chooses the parentheses that levels do not settle, by asking the parser.

With `"_ ! _ . _"` beside `"_ ! _"`, the term `(a ! b) . c` needs its pair whatever the levels. With
`"( _ | _ )"` beside `"_ | _"` a pair does not help, and the group is written `(_ a | b)`.
"""

from collections.abc import Callable, Mapping
from enum import Enum
from typing import TypeAlias

from tss.core.collections import FINITE_SET, MAP
from tss.core.functions import Builtin
from tss.core.sorts import TERM
from tss.core.substitution import substitute
from tss.core.symbols import TUPLE, Symbol
from tss.core.terms import ELLIPSIS, App, Member, Pow, Term, Var, numeral
from tss.core.traversal import Path, rewrite
from tss.syntax.declarations import Kind
from tss.syntax.scope import Scope

_MOST_TRIALS = 400
_LITERALS: dict[Symbol, Builtin] = {MAP: Builtin.MAP_OF, FINITE_SET: Builtin.SET_OF}


class Opener(Enum):
    """How a group opens."""

    PLAIN = "("
    MARKED = "(_"
    """No pattern can match this, as `_` is never a token."""


Groups: TypeAlias = Mapping[Path, Opener]


def needed_groups(term: Term, scope: Scope, read: Callable[[Groups], Term | None]) -> Groups:
    """Finds few groups with which the term reads back. `read` prints it with some, and parses that."""
    meant = substitute(term, {variable: _as_read(variable, scope) for variable in term.variables})
    if read({}) is meant:
        return {}
    paths = _places(term, scope)
    for opener in Opener:
        groups = dict.fromkeys(paths, opener)
        if read(groups) is meant:
            if opener is Opener.MARKED:
                groups = _relaxed(groups, Opener.PLAIN, lambda trial: read(trial) is meant)
            return _relaxed(groups, None, lambda trial: read(trial) is meant)
    # The term holds something that cannot be written, such as a name that is also a whole pattern.
    return {}


def writable(term: Term, scope: Scope) -> Term:
    """Gives a term of the same shape that the parser can read. A name that tss invented becomes a numeral."""

    def is_undeclared(variable: Var) -> bool:
        return scope.lookup(variable.name) is None or isinstance(variable.subscript, App)

    def stand_in(part: Term) -> Term | None:
        if isinstance(part, App) and part.symbol in _LITERALS:
            return App(_LITERALS[part.symbol], tuple([rewrite(arg, stand_in) for arg in part.args]))
        if isinstance(part, Pow) and is_undeclared(part.exponent):
            return App(part.symbol, (rewrite(part.arg, stand_in),))
        if isinstance(part, Member) and (entry := scope.lookup(part.name)) and entry.kind is Kind.PARAMETER:
            return Var(part.name, part.sort)
        is_unreadable = is_undeclared(part) if isinstance(part, Var) else part is ELLIPSIS
        return numeral(0) if is_unreadable else None

    return rewrite(term, stand_in)


def _as_read(variable: Var, scope: Scope) -> Var:
    """A variable that is bound, or that a search made, is read back as the written one of its name."""
    entry, subscript = scope.lookup(variable.name), variable.subscript
    sort = entry.sort if entry else TERM
    return Var(variable.name, sort, _as_read(subscript, scope) if isinstance(subscript, Var) else None)


def _places(term: Term, scope: Scope) -> list[Path]:
    """Finds where a group could matter: round a mixfix term, a tuple, or a name that is also a token."""
    found: list[Path] = []
    waiting: list[tuple[Term, Path]] = [(term, ())]
    while waiting:
        term, path = waiting.pop()
        name = term.name
        if path and (name == TUPLE or name in scope.mixfix or name in scope.tokens):
            found.append(path)
        args = term.children
        waiting += [(args[n], (*path, n)) for n in reversed(range(len(args)))]
    return found


def _relaxed(
    groups: dict[Path, Opener], weaker: Opener | None, reads_back: Callable[[Groups], bool]
) -> dict[Path, Opener]:
    """Weakens or drops what groups it can. It tries many at once, and halves a batch that fails."""
    batches = [list(groups)]
    for _ in range(_MOST_TRIALS):
        if not batches:
            break
        batch = batches.pop()
        trial = dict(groups)
        for path in batch:
            if weaker:
                trial[path] = weaker
            else:
                del trial[path]
        if reads_back(trial):
            groups = trial
        elif half := len(batch) // 2:
            batches += [batch[half:], batch[:half]]
    return groups
