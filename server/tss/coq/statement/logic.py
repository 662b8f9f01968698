"""The fragment of Coq's logic in which everything is stated.

Terms here are made of constructors alone, so that unification says exactly when two are equal. Whatever
computes is a predicate: a sort, a function's graph, a power. A variable's sort is its type in Coq: `TERM`, a
set, `NAT` for `N`, or `INT` for `Z`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Literal, NamedTuple, TypeAlias

from tss.core.rules import Rule
from tss.core.sorts import NAT, TERM, ConstantSet, Sort, is_numeric
from tss.core.substitution import Substitution, fresh, renaming, substitute
from tss.core.symbols import CollectionSymbol, FunctionSymbol, Placeholder
from tss.core.terms import App, Term, Var, variables_of


class Unsupported(Exception):
    """Something cannot be stated or proved in Coq. The message tells the user what."""


@dataclass(frozen=True, repr=False)
class Numbered(FunctionSymbol):
    """The constructor of `Chan(0)`, `Chan(1)`, …. Its argument is a natural number."""

    constants: ConstantSet
    name: str = "numbered"


@dataclass(frozen=True, repr=False)
class Table(FunctionSymbol):
    """A value for `y` in `y_{i}`. It is applied to what its own variables stand for."""

    type: Sort
    index: Var
    entries: tuple[tuple[Term, Term], ...]
    otherwise: Term
    """This may mention the index."""
    variables: tuple[Var, ...]
    name: str = "table"


def value_at(family: Term, index: Term) -> Term | None:
    """Gives None unless the family is a table, and the index settles which of its entries applies."""
    if not isinstance(family, App) or not isinstance(table := family.symbol, Table):
        return None
    if table.entries and not index.closed:
        return None
    values = dict(zip(table.variables, family.args, strict=True)) | {table.index: index}
    return substitute(dict(table.entries).get(index, table.otherwise), values)


ENTRY = CollectionSymbol("entry")
"""A map with at least one entry. Its arguments are the least key, its value, and the rest of the map."""
ELEMENT = CollectionSymbol("element")
"""A set with at least one element. Its arguments are the least one, and the rest of the set."""
ARGUMENTS = Placeholder("arguments")
"""A list of terms, by which one equation compares all the arguments of two facts."""

ASSUMED = Var("J", copy=1)
"""In the rules of a file with negative premises, this is the set of formulas that those must avoid."""
POSSIBLE = App(Placeholder("possible"))
"""What is derivable while avoiding this set is certainly true."""
CERTAIN = App(Placeholder("certain"))
"""What is derivable while avoiding this set is possibly true."""


class Kind(Enum):
    RELATION = auto()
    SORT = auto()
    FUNCTION = auto()
    """The graph of a defined function. The result is the last argument."""
    BUILT_IN = auto()
    OPAQUE = auto()
    """A proposition that has no clauses."""
    OPAQUE_FUNCTION = auto()
    """The graph of a function of Coq's. The result is the last argument."""


@dataclass(eq=False)
class Predicate:
    name: str
    arity: int
    kind: Kind
    comment: str = ""
    clauses: list[Clause] = field(default_factory=list)
    template: str = ""
    """An opaque one is printed by putting its arguments into this."""
    constructor: str = ""
    """In a file with negative premises, this makes a `formula` of a relation's arguments."""
    is_a_function: bool = False
    """The last argument is the result of the others."""

    def __call__(self, *args: Term) -> Fact:
        return Fact(self, args)

    def __repr__(self) -> str:
        return self.name


SUBSCRIPTED = Predicate("subscripted", 3, Kind.OPAQUE_FUNCTION, template="{0} {1} = {2}", is_a_function=True)
"""`y_{i}` is the function `y` applied to `i`."""


@dataclass(frozen=True, slots=True)
class Fact:
    predicate: Predicate
    args: tuple[Term, ...]
    avoiding: Term | None = None
    """This is `ASSUMED`, `POSSIBLE` or `CERTAIN`, for a relation of a file with negative premises."""
    is_avoided: bool = False
    """The fact is not that the formula is derivable, but that it lies in that set."""


@dataclass(frozen=True, slots=True)
class Equal:
    left: Term
    right: Term
    sort: Sort = TERM


Sign: TypeAlias = Literal["<", "<=", "=", "!=", ">=", ">"]


@dataclass(frozen=True, slots=True)
class Compare:
    """The sides are made of numbers, arithmetic operators and norms."""

    left: Term
    sign: Sign
    right: Term
    is_signed: bool = False
    """It is stated in `Z`, and otherwise in `N`."""


@dataclass(frozen=True, slots=True)
class Forall:
    """With no conclusion, it says that the guards are never all true."""

    bound: tuple[Var, ...]
    guards: tuple[Atom, ...]
    conclusion: Atom | None


class Exists(NamedTuple):
    bound: tuple[Var, ...]
    atoms: tuple[Atom, ...]


@dataclass(frozen=True, slots=True)
class Either:
    alternatives: tuple[Exists, ...]


Atom: TypeAlias = Fact | Equal | Compare | Forall | Either
"""A bound variable is never free anywhere else, so substitution captures nothing."""


@dataclass(frozen=True, eq=False)
class Clause:
    """A constructor of an inductive predicate."""

    name: str
    variables: tuple[Var, ...]
    body: tuple[Atom, ...]
    head: Fact
    rule: Rule | None = None
    places: dict[int, int] = field(default_factory=dict)
    """For each atom of the body that is a premise of the rule, this gives that premise's number."""
    written: dict[Var, Var] = field(default_factory=dict)
    """For each variable of the rule, this gives the clause's."""


def bound_variable(name: str, sort: Sort = TERM) -> Var:
    return fresh(Var(name, sort))


def negation(*atoms: Atom) -> Forall:
    return Forall((), atoms, None)


def conjunction(atoms: Iterable[Atom], bound: Iterable[Var] = ()) -> Either:
    return Either((Exists(tuple(bound), tuple(atoms)),))


def same_arguments(left: Sequence[Term], right: Sequence[Term]) -> Equal:
    return Equal(App(ARGUMENTS, tuple(left)), App(ARGUMENTS, tuple(right)))


def type_of(term: Term) -> Sort:
    """Gives `NAT` for a number of either type."""
    if isinstance(term, App) and isinstance(term.symbol, Numbered):
        return term.symbol.constants
    if isinstance(term, App) and isinstance(term.symbol, Table):
        return term.symbol.type
    return NAT if is_numeric(term.sort) else term.sort


def under(atom: Atom, values: Substitution) -> Atom:
    match atom:
        case Fact():
            return fact_under(atom, values)
        case Equal(left, right, sort):
            return Equal(substitute(left, values), substitute(right, values), sort)
        case Compare(left, sign, right, is_signed):
            return Compare(substitute(left, values), sign, substitute(right, values), is_signed)
        case Forall(bound, guards, conclusion):
            return Forall(bound, all_under(guards, values), conclusion and under(conclusion, values))
        case Either(alternatives):
            return Either(tuple([Exists(bound, all_under(atoms, values)) for bound, atoms in alternatives]))


def fact_under(fact: Fact, values: Substitution) -> Fact:
    args = tuple([substitute(arg, values) for arg in fact.args])
    return Fact(fact.predicate, args, fact.avoiding and substitute(fact.avoiding, values), fact.is_avoided)


def all_under(atoms: Iterable[Atom], values: Substitution) -> tuple[Atom, ...]:
    return tuple([under(atom, values) for atom in atoms])


def free_in(atoms: Iterable[Atom | None]) -> tuple[Var, ...]:
    """Gives the free variables in the order of their first occurrence."""
    found: dict[Var, None] = {}
    for atom in atoms:
        match atom:
            case None:
                pass
            case Fact(args=args):
                found |= dict.fromkeys(variables_of(args))
            case Equal() | Compare():
                found |= dict.fromkeys(variables_of((atom.left, atom.right)))
            case Forall(bound, guards, conclusion):
                found |= dict.fromkeys(v for v in free_in((*guards, conclusion)) if v not in bound)
            case Either(alternatives):
                for bound, inner in alternatives:
                    found |= dict.fromkeys(v for v in free_in(inner) if v not in bound)
    return tuple(found)


def facts_in(atoms: Iterable[Atom | None]) -> Iterator[Fact]:
    """Gives the facts at any depth."""
    for atom in atoms:
        if isinstance(atom, Fact):
            yield atom
        elif isinstance(atom, Forall):
            yield from facts_in((*atom.guards, atom.conclusion))
        elif isinstance(atom, Either):
            yield from facts_in(inner for each in atom.alternatives for inner in each.atoms)


def generalised(guards: Sequence[Atom], conclusion: Atom | None) -> Forall:
    """Binds all the variables."""
    names = renaming(free_in((*guards, conclusion)))
    return Forall(tuple(names.values()), all_under(guards, names), conclusion and under(conclusion, names))


def clause(name: str, head: Fact, *body: Atom) -> Clause:
    return Clause(name, free_in((head, *body)), body, head)


def for_model(each: Clause, avoiding: Term | None) -> Clause:
    """Gives the clause of a relation as it reads where negative premises avoid that set."""
    if avoiding is None:
        return each
    model = {ASSUMED: avoiding}
    return replace(each, body=all_under(each.body, model), head=fact_under(each.head, model))
