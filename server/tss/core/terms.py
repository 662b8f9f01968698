"""Terms. They are interned: equal terms are one object, so comparing and hashing take constant time.

| Kind | Example |
|---|---|
| `Var` | a variable `x`, or a parameter `i` |
| `App` | `f(x, c)`, `c`, a tuple, a finite map or set, a call, or a formula |
| `Member`, a kind of `App` | `3`, `tau`, `Chan(3)` |
| `BoundName`, a kind of `Member` | what `λx.x` has in the place of each `x`; see `binders` |
| `Pow` | `g^{i}(x)` |

Every kind has `children` and `with_children`, on which `traversal` is written. For speed, `substitution`,
unification and the forward engine's matching take terms apart themselves.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Protocol, TypeAlias

from tss.core.budget import LARGE, OutOfSteps, charge_symbols
from tss.core.interning import Interned
from tss.core.sorts import INT, NAT, TERM, ConstantSet, Integers, ParameterSort, Sort, is_numeric
from tss.core.symbols import TUPLE, OpaqueSymbol, Placeholder, SpecialSymbol, Symbol

if TYPE_CHECKING:
    from tss.core.binders import Binder

# Searches build terms of their own; past these sizes they give up instead of exhausting memory.
_MAX_DEPTH = 5_000
_MAX_SIZE = 5_000_000
_MAX_NUMERAL_BITS = 4_000

_CONSTRUCTORS = (str, SpecialSymbol)

_variables: Interned[Var] = Interned()
_applications: Interned[App] = Interned()
_members: Interned[Member] = Interned()
_bound_names: Interned[BoundName] = Interned()
_powers: Interned[Pow] = Interned()


class Var:
    """A variable, which ranges over its sort. One that ranges over a set of constants is a *parameter*.

    `copy` is 0 for one that is written in a rule and not bound there.

    `y_{i}` has the subscript `i`. Substitution and unification take it for an ordinary variable; the
    modules that turn rules into clauses give the subscript its meaning.

    One that takes the place of a call in a formula `stands_for` that call, and is printed as it.
    """

    __slots__ = ("__weakref__", "copy", "is_parameter", "name", "sort", "stands_for", "subscript")
    name: str
    sort: Sort
    subscript: Term | None
    copy: int
    stands_for: App | None
    is_parameter: bool
    children: tuple[Term, ...] = ()
    closed = False
    plain = True
    loose = 0
    size = 1
    open_size = 1
    depth = 1

    def __new__(
        cls,
        name: str,
        sort: Sort = TERM,
        subscript: Term | None = None,
        copy: int = 0,
        stands_for: App | None = None,
    ) -> Var:
        key = (name, sort, subscript, copy, stands_for)
        known = _variables.find(key)
        if known is not None and (self := known()) is not None:
            return self
        self = object.__new__(cls)
        self.name, self.sort, self.subscript, self.copy, self.stands_for = key
        self.is_parameter = isinstance(sort, ConstantSet | Integers)
        return _variables.add(key, self)

    @property
    def variables(self) -> tuple[Var, ...]:
        return (self,)

    def with_children(self, children: tuple[Term, ...]) -> Var:
        return self

    def with_subscript(self, subscript: Term) -> Var:
        return Var(self.name, self.sort, subscript)

    def __repr__(self) -> str:
        subscript = "" if self.subscript is None else f"_{{{self.subscript}}}"
        return f"{self.name}{subscript}{f'/{self.copy}' if self.copy else ''}"


class App:
    """A symbol applied to arguments, of which a constant has none."""

    __slots__ = (
        "__weakref__",
        "_variables",
        "args",
        "closed",
        "depth",
        "known_sorts",
        "loose",
        "open_size",
        "plain",
        "size",
        "symbol",
    )
    symbol: Symbol
    args: tuple[Term, ...]
    closed: bool
    plain: bool
    """The term holds no power, no call and nothing opaque."""
    loose: int
    """How many binders it needs round it. If any, it is only a piece of a term, and no variable's value."""
    size: int
    open_size: int
    """How many symbols are not inside a closed subterm. Substitution and unification visit only those."""
    depth: int
    _variables: tuple[Var, ...] | None
    known_sorts: dict[Sort, bool] | None
    """What `is_of_sort` has found out about the term."""
    sort: Sort = TERM

    def __new__(cls, symbol: Symbol, args: tuple[Term, ...] = ()) -> App:
        key = (symbol, args)
        known = _applications.find(key)
        if known is not None and (self := known()) is not None:
            return self
        closed, plain, size, depth, loose = True, isinstance(symbol, _CONSTRUCTORS), 1, 0, 0
        binder = None
        for arg in args:
            closed = closed and arg.closed
            plain = plain and arg.plain
            size += arg.size
            if arg.depth > depth:
                depth = arg.depth
            if arg.loose:
                if arg.loose > loose:
                    loose = arg.loose
                if type(arg) is BoundName and binder is None:
                    binder = arg.binder
        if depth > _MAX_DEPTH or size > _MAX_SIZE:
            raise OutOfSteps
        self = object.__new__(cls)
        self.symbol, self.args = key
        self.closed, self.plain, self.size, self.depth = closed, plain, size, depth + 1
        self.open_size = 0 if closed else 1 + sum([arg.open_size for arg in args])
        self._variables = () if closed else None
        self.known_sorts = None
        self.loose = loose if binder is None else _looseness(binder, args)
        return _applications.add(key, self)

    @property
    def name(self) -> str:
        """The symbol as the file spells it: an operator, a constant, a relation or a predicate."""
        return self.symbol if isinstance(self.symbol, str) else self.symbol.name

    @property
    def children(self) -> tuple[Term, ...]:
        return self.args

    def with_children(self, children: tuple[Term, ...]) -> App:
        return self if children == self.args else App(self.symbol, children)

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
        args = ", ".join([arg.__repr__() for arg in self.args])
        return f"{self.symbol}({args})" if args else str(self.symbol)


class Member(App):
    """A constant of a set. It is given by its name, or by its number among those that have no name."""

    __slots__ = ("is_named", "number", "sort")
    sort: ParameterSort
    """That of a negative numeral is `INT`, and that of any other is `NAT`."""
    is_named: bool
    number: int
    """A numeral's value, the 3 of `Chan(3)`, or 0 for a member with a name."""

    def __new__(cls, sort: ParameterSort, which: str | int) -> Member:
        key = (sort, which)
        known = _members.find(key)
        if known is not None and (self := known()) is not None:
            return self
        self = object.__new__(cls)
        if isinstance(which, str):
            self.symbol, self.is_named, self.number = which, True, 0
        else:
            self.symbol = str(which) if is_numeric(sort) else f"{sort.name}({which})"
            self.is_named, self.number = False, which
        self.sort, self.args, self._variables, self.known_sorts = sort, (), (), None
        self.closed, self.plain, self.size, self.open_size, self.depth = True, True, 1, 0, 1
        self.loose = 0
        return _members.add(key, self)


class BoundName(Member):
    """A use of a bound name, as its de Bruijn index. With a `binder`, it marks a binding position instead."""

    __slots__ = ("binder",)
    binder: Binder | None

    def __new__(cls, names: ParameterSort, index: int = 0, binder: Binder | None = None) -> BoundName:
        key = (names, index, binder)
        known = _bound_names.find(key)
        if known is not None and (self := known()) is not None:
            return self
        self = object.__new__(cls)
        self.symbol, self.is_named, self.number = f"{names.name}#{'' if binder else index}", False, index
        self.sort, self.args, self._variables, self.known_sorts = names, (), (), None
        self.closed, self.plain, self.size, self.open_size, self.depth = True, True, 1, 0, 1
        self.loose, self.binder = index + 1, binder
        return _bound_names.add(key, self)


def binder_among(args: Iterable[Term]) -> Binder | None:
    """Gives the binder of the term that has these arguments, if it is an abstraction."""
    for arg in args:
        if type(arg) is BoundName and arg.binder:
            return arg.binder
    return None


def _looseness(binder: Binder, args: tuple[Term, ...]) -> int:
    return max([0, *(args[place].loose - len(binder.bound_at(place)) for place in binder.other_places)])


class Pow:
    """`g^{i}(t)`. Build it with `power`, which keeps it in normal form. The exponent is not a child."""

    __slots__ = ("__weakref__", "arg", "depth", "exponent", "open_size", "size", "symbol", "variables")
    symbol: Symbol
    exponent: Var
    arg: Term
    size: int
    open_size: int
    depth: int
    variables: tuple[Var, ...]
    sort: Sort = TERM
    closed = False
    plain = False

    def __new__(cls, symbol: Symbol, exponent: Var, arg: Term) -> Pow:
        key = (symbol, exponent, arg)
        known = _powers.find(key)
        if known is not None and (self := known()) is not None:
            return self
        self = object.__new__(cls)
        self.symbol, self.exponent, self.arg = key
        self.size, self.open_size, self.depth = arg.size + 1, arg.open_size + 1, arg.depth + 1
        self.variables = variables_of((exponent, arg))
        return _powers.add(key, self)

    @property
    def name(self) -> str:
        return str(self.symbol)

    @property
    def loose(self) -> int:
        return self.arg.loose

    @property
    def children(self) -> tuple[Term, ...]:
        return (self.arg,)

    def with_children(self, children: tuple[Term, ...]) -> Term:
        (arg,) = children
        return power(self.symbol, self.exponent, arg)

    def __repr__(self) -> str:
        return f"{self.symbol}^{{{self.exponent}}}({self.arg.__repr__()})"


Term: TypeAlias = Var | App | Pow


class HasVariables(Protocol):
    """A term, a condition or a premise."""

    @property
    def variables(self) -> tuple[Var, ...]: ...


def variables_of(items: Iterable[HasVariables]) -> tuple[Var, ...]:
    """Gives each variable and parameter once, in the order of first occurrence."""
    found: dict[Var, None] = {}
    for item in items:
        if type(item) is Var:
            found[item] = None
        else:
            for variable in item.variables:
                found[variable] = None
    return tuple(found)


def tuple_of(items: Iterable[Term]) -> App:
    return App(TUPLE, tuple(items))


def is_opaque(term: Term) -> bool:
    return isinstance(term, App) and isinstance(term.symbol, OpaqueSymbol)


def numeral(value: int) -> Member:
    if value.bit_length() > _MAX_NUMERAL_BITS:
        raise OutOfSteps
    return Member(NAT if value >= 0 else INT, value)


def iterate(symbol: Symbol, times: int, arg: Term) -> Term:
    if times > _MAX_DEPTH:
        raise OutOfSteps
    if times > LARGE:
        charge_symbols(times)
    for _ in range(times):
        arg = App(symbol, (arg,))
    return arg


def power(symbol: Symbol, exponent: Term, arg: Term) -> Term:
    """Builds `g^{i}(t)`, with a literal exponent written out and any `g` at the root of `t` moved outside."""
    if isinstance(exponent, Member):
        return iterate(symbol, exponent.number, arg)
    assert isinstance(exponent, Var)
    outside = 0
    while isinstance(arg, App) and arg.symbol == symbol:
        outside, arg = outside + 1, arg.args[0]
    return iterate(symbol, outside, Pow(symbol, exponent, arg))


EMPTY_TUPLE = tuple_of(())
ELLIPSIS = App(Placeholder("…"))
"""This stands for a subterm that is too large to show."""
