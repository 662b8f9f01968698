"""Terms. They are interned: equal terms are one object, so comparing and hashing take constant time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from tss.core.budget import LARGE, OutOfSteps, visit
from tss.core.interning import Interned

# Searches build terms of their own; past these sizes they give up instead of exhausting memory.
_MAX_DEPTH = 5_000
_MAX_SIZE = 5_000_000

OPAQUE = "#"
"""Begins the symbol of a term whose value is not known yet, though it looks like an application."""


@dataclass(frozen=True, slots=True)
class Sort:
    """A set of constants that parameters range over."""

    name: str
    named: tuple[str, ...] = ()
    finite: bool = False

    def __hash__(self) -> int:
        return hash(self.name)


NAT = Sort("nat")

_variables: Interned[Var] = Interned()
_applications: Interned[App] = Interned()
_powers: Interned[Pow] = Interned()


class Var:
    """A variable, or with a sort a parameter.

    `copy` is 0 for one that is written in a rule and not bound there.

    `y_{i}` has the subscript `i`. Substitution and unification take it for an ordinary variable; the
    modules that turn rules into clauses give the subscript its meaning.
    """

    __slots__ = ("__weakref__", "copy", "name", "sort", "subscript")
    name: str
    sort: Sort | None
    subscript: Term | None
    copy: int
    closed = False
    plain = True
    size = 1
    open_size = 1
    depth = 1

    def __new__(
        cls, name: str, sort: Sort | None = None, subscript: Term | None = None, copy: int = 0
    ) -> Var:
        key = (name, sort, subscript, copy)
        known = _variables.find(key)
        if known is not None and (self := known()) is not None:
            return self
        self = object.__new__(cls)
        self.name, self.sort, self.subscript, self.copy = key
        return _variables.add(key, self)

    @property
    def variables(self) -> tuple[Var, ...]:
        return (self,)

    def __repr__(self) -> str:
        subscript = "" if self.subscript is None else f"_{{{self.subscript}}}"
        return f"{self.name}{subscript}{f'/{self.copy}' if self.copy else ''}"


class App:
    """An operator applied to arguments, or a constant; a member of a set has that set as its sort."""

    __slots__ = (
        "__weakref__",
        "_variables",
        "args",
        "closed",
        "depth",
        "open_size",
        "plain",
        "size",
        "sort",
        "symbol",
    )
    symbol: str
    args: tuple[Term, ...]
    sort: Sort | None
    closed: bool
    plain: bool
    """Holds no power and nothing opaque."""
    size: int
    open_size: int
    """How many symbols are not inside a closed subterm. Substitution and unification visit only those."""
    depth: int
    _variables: tuple[Var, ...] | None

    def __new__(cls, symbol: str, args: tuple[Term, ...] = (), sort: Sort | None = None) -> App:
        key = (symbol, args, sort)
        known = _applications.find(key)
        if known is not None and (self := known()) is not None:
            return self
        closed, plain, size, depth = True, symbol[0] != OPAQUE, 1, 0
        for arg in args:
            closed = closed and arg.closed
            plain = plain and arg.plain
            size += arg.size
            if arg.depth > depth:
                depth = arg.depth
        if depth > _MAX_DEPTH or size > _MAX_SIZE:
            raise OutOfSteps
        self = object.__new__(cls)
        self.symbol, self.args, self.sort = key
        self.closed, self.plain, self.size, self.depth = closed, plain, size, depth + 1
        self.open_size = 0 if closed else 1 + sum([arg.open_size for arg in args])
        self._variables = () if closed else None
        return _applications.add(key, self)

    @property
    def variables(self) -> tuple[Var, ...]:
        """Variables and parameters, in the order of their first occurrence."""
        return self._find_variables() if self._variables is None else self._variables

    def _find_variables(self) -> tuple[Var, ...]:
        # The arguments are done first, since reading the property would recurse through C.
        for arg in self.args:
            if type(arg) is App and arg._variables is None:
                arg._find_variables()
        self._variables = variables_of(self.args)
        return self._variables

    def __repr__(self) -> str:
        return (
            f"{self.symbol}({', '.join([arg.__repr__() for arg in self.args])})" if self.args else self.symbol
        )


class Pow:
    """`g^{i}(t)`. Build it with `power`, which keeps it in normal form."""

    __slots__ = ("__weakref__", "arg", "depth", "exponent", "open_size", "size", "symbol", "variables")
    symbol: str
    exponent: Var
    arg: Term
    size: int
    open_size: int
    depth: int
    variables: tuple[Var, ...]
    closed = False
    plain = False

    def __new__(cls, symbol: str, exponent: Var, arg: Term) -> Pow:
        key = (symbol, exponent, arg)
        known = _powers.find(key)
        if known is not None and (self := known()) is not None:
            return self
        self = object.__new__(cls)
        self.symbol, self.exponent, self.arg = key
        self.size, self.open_size, self.depth = arg.size + 1, arg.open_size + 1, arg.depth + 1
        self.variables = variables_of((exponent, arg))
        return _powers.add(key, self)

    def __repr__(self) -> str:
        return f"{self.symbol}^{{{self.exponent}}}({self.arg.__repr__()})"


Term: TypeAlias = Var | App | Pow
Substitution: TypeAlias = Mapping[Var, Term]
Path: TypeAlias = tuple[int, ...]

TUPLE = "()"
ELLIPSIS = App("…")
"""Stands for a subterm that is too large to show."""


def tuple_of(items: Iterable[Term]) -> App:
    return App(TUPLE, tuple(items))


def is_opaque(term: Term) -> bool:
    return isinstance(term, App) and term.symbol[0] == OPAQUE


def any_over_empty_set(variables: Iterable[Var]) -> bool:
    """Then nothing that they quantify has an instance."""
    return any(v.sort and v.sort.finite and not v.sort.named for v in variables)


def numeral(value: int) -> App:
    if value.bit_length() > 4000:
        raise OutOfSteps
    return App(str(value), (), NAT)


def member(sort: Sort, number: int) -> App:
    """The members of a set, counted from 0; in an infinite set, those without a name."""
    if sort.finite:
        return App(sort.named[number], (), sort)
    return numeral(number) if sort == NAT else App(f"{sort.name}({number})", (), sort)


def members(sort: Sort) -> list[App]:
    """The named members of a set: all of a finite one."""
    return [App(name, (), sort) for name in sort.named]


def number_of(constant: App) -> int:
    """The inverse of `member` on infinite sets; 0 for every other constant."""
    if constant.sort == NAT:
        return int(constant.symbol)
    if constant.sort is not None and constant.symbol.endswith(")"):
        return int(constant.symbol[len(constant.sort.name) + 1 : -1])
    return 0


def iterate(symbol: str, times: int, arg: Term) -> Term:
    if times > _MAX_DEPTH:
        raise OutOfSteps
    if times > LARGE:
        visit(times)
    for _ in range(times):
        arg = App(symbol, (arg,))
    return arg


def power(symbol: str, exponent: Term, arg: Term) -> Term:
    """`g^{i}(t)`, with a literal exponent written out and any `g` at the root of `t` moved outside."""
    if isinstance(exponent, App):
        return iterate(symbol, number_of(exponent), arg)
    assert isinstance(exponent, Var)
    outside = 0
    while isinstance(arg, App) and arg.symbol == symbol:
        outside, arg = outside + 1, arg.args[0]
    return iterate(symbol, outside, Pow(symbol, exponent, arg))


def variables_of(terms: Iterable[Term]) -> tuple[Var, ...]:
    found: dict[Var, None] = {}
    for term in terms:
        if type(term) is Var:
            found[term] = None
        else:
            for variable in term.variables:
                found[variable] = None
    return tuple(found)


def substitute(term: Term, substitution: Substitution) -> Term:
    """Replace variables, all at once."""
    if type(term) is Var:
        return substitution.get(term, term)
    if type(term) is App:
        return apply(term, substitution)
    assert isinstance(term, Pow)
    exponent = substitution.get(term.exponent, term.exponent)
    return power(term.symbol, exponent, substitute(term.arg, substitution))


def apply(term: App, substitution: Substitution) -> App:
    """`substitute`, for a caller that needs an application back."""
    if term.closed or (term.size > 30 and not any(v in substitution for v in term.variables)):
        return term
    if term.open_size > LARGE:
        visit(1 + len(term.args))
    get = substitution.get
    args = tuple(
        [get(a, a) if type(a) is Var else a if a.closed else substitute(a, substitution) for a in term.args]
    )
    return term if args == term.args else App(term.symbol, args)


def rewrite(term: Term, replacement: Callable[[Term], Term | None]) -> Term:
    """Replace the outermost subterms for which `replacement` gives a term."""
    replaced = replacement(term)
    if replaced is not None:
        return replaced
    if isinstance(term, Pow):
        return power(term.symbol, term.exponent, rewrite(term.arg, replacement))
    if isinstance(term, App) and term.args:
        return App(term.symbol, tuple([rewrite(arg, replacement) for arg in term.args]))
    return term


def abridged(term: Term, most: int) -> Term:
    """For showing: about that many symbols from the top of the term, and `…` for the rest."""
    if term.size <= most or isinstance(term, Var):
        return term
    if isinstance(term, Pow) or most <= len(term.args):
        return ELLIPSIS
    return App(term.symbol, tuple([abridged(arg, (most - 1) // len(term.args) or 1) for arg in term.args]))


def subterms(term: Term) -> Iterator[Term]:
    """Every occurrence of a subterm, from left to right. An exponent is not a subterm."""
    stack = [term]
    while stack:
        term = stack.pop()
        yield term
        if isinstance(term, App):
            stack.extend(reversed(term.args))
        elif isinstance(term, Pow):
            stack.append(term.arg)


def at(term: Term, path: Path) -> Term:
    for step in path:
        assert isinstance(term, App)
        term = term.args[step]
    return term


def fresh(like: Var) -> Var:
    """A variable of the same name and sort that occurs nowhere yet."""
    # It is not interned, which is what makes it differ from all others.
    variable = object.__new__(Var)
    variable.name, variable.sort, variable.subscript, variable.copy = like.name, like.sort, like.subscript, 1
    return variable


def renaming(variables: Iterable[Var]) -> dict[Var, Var]:
    return {variable: fresh(variable) for variable in variables}


@cache
def numbered(number: int, sort: Sort | None) -> Var:
    return Var(f"_{number}", sort)


def numbering(variables: Iterable[Var]) -> dict[Var, Var]:
    """A renaming under which terms that differ only in their variables' names become equal."""
    return {variable: numbered(number, variable.sort) for number, variable in enumerate(variables)}
