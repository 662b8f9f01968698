"""The types and constructors that stand for a signature's sets and operators."""

from collections.abc import Iterator
from typing import NamedTuple

from tss.coq.statement.logic import ELEMENT, ENTRY, Numbered
from tss.coq.statement.names import Names
from tss.core.collections import EMPTY, FINITE_SET, MAP
from tss.core.functions import HOLE_SYMBOL
from tss.core.grammar import Applied, FiniteSetsOf, MapsOf
from tss.core.signature import Signature
from tss.core.sorts import INT, NAT, ConstantSet, Sort, is_numeric
from tss.core.symbols import TUPLE, Symbol
from tss.core.terms import App, Member, Term, numeral


class SetNames(NamedTuple):
    type: str
    members: dict[str, str]
    numbered: str | None
    """An infinite set has this constructor, for its members without a name."""
    injection: str
    """This constructor of `term` holds a member."""


class Operator(NamedTuple):
    name: str
    arity: int
    comment: str = ""


class Vocabulary:
    def __init__(self, signature: Signature, names: Names, *, has_integers: bool) -> None:
        self.names = names
        self.number: Sort = INT if has_integers else NAT
        """This is the type of numerals."""
        self.sets = {each: self._set(each) for each in signature.sets.values() if not is_numeric(each)}
        self.operators: dict[Symbol, Operator] = {}
        for symbol, arity in signature.operators.items():
            name = names.new(symbol)
            self.operators[symbol] = Operator(name, arity, comment="" if name == symbol else symbol)
        productions = [each for own in signature.grammar.productions.values() for each in own]
        self.has_collections = any(isinstance(each, MapsOf | FiniteSetsOf) for each in productions)
        if self.has_collections:
            self.operators[EMPTY.symbol] = Operator("Empty", 0, "{}")
            self.operators[ENTRY] = Operator("Entry", 3, "a map's first key, its value, and the rest")
            self.operators[ELEMENT] = Operator("Element", 2, "a set's first element, and the rest")
        for each in productions:
            if isinstance(each, Applied):
                self._meet(each.symbol, len(each.args))

    def _set(self, constants: ConstantSet) -> SetNames:
        name = self.names.new(constants.name)
        return SetNames(
            type=name,
            members={member: self.names.new(member) for member in constants.named},
            numbered=None if constants.is_finite else self.names.new(f"{name}_at"),
            injection=self.names.new(f"of_{name}"),
        )

    def _meet(self, symbol: Symbol, arity: int) -> None:
        """Adds the constants that a file has without declaring them."""
        if symbol not in self.operators:
            if symbol is HOLE_SYMBOL:
                self.operators[symbol] = Operator(self.names.new("Hole"), 0, "□")
            elif symbol == TUPLE and arity == 0:
                self.operators[symbol] = Operator(self.names.new("Unit"), 0, "()")

    def type(self, sort: Sort) -> Sort:
        """Gives the type of a parameter of this sort."""
        return self.number if is_numeric(sort) else sort

    def constant(self, member: Member) -> Term:
        if member.is_named or is_numeric(member.sort):
            return member
        assert isinstance(member.sort, ConstantSet)
        return App(Numbered(member.sort), (numeral(member.number),))

    def closed(self, term: Term) -> Term:
        """Translates a term that has no variable, call or power."""
        assert isinstance(term, App)
        if isinstance(term, Member):
            return self.constant(term)
        return self.applied(term.symbol, tuple([self.closed(arg) for arg in term.args]))

    def applied(self, symbol: Symbol, args: tuple[Term, ...]) -> Term:
        """The keys of a map and the elements of a set must be closed, unless there is just one."""
        if symbol is not MAP and symbol is not FINITE_SET:
            self._meet(symbol, len(args))
            return App(symbol, args)
        rows = list(zip(args[::2], args[1::2], strict=True)) if symbol is MAP else [(arg,) for arg in args]
        if len(rows) > 1:
            rows.sort(key=lambda row: self.code(row[0]), reverse=True)
        collection = EMPTY
        for row in rows:
            collection = App(ENTRY if symbol is MAP else ELEMENT, (*row, collection))
        return collection

    def tag(self, constructor: Symbol | ConstantSet) -> int:
        """Numbers the constructors of `term`. The numerals come first, and then the tuples."""
        return 2 + [*self.sets, *self.operators].index(constructor)

    def code(self, term: Term) -> list[int]:
        """Gives what `code` gives in Coq. Keys and elements are in the order of their codes."""
        return list(self._code(term))

    def _code(self, term: Term) -> Iterator[int]:
        assert isinstance(term, App)
        if isinstance(term, Member) and isinstance(term.sort, ConstantSet) and term.is_named:
            yield from (self.tag(term.sort), term.sort.named.index(term.name))
        elif isinstance(term, Member):
            yield from (0, term.number)
        elif isinstance(term.symbol, Numbered):
            constants, (index,) = term.symbol.constants, term.args
            assert isinstance(index, Member)
            yield from (self.tag(constants), len(constants.named) + index.number)
        else:
            yield from (1, len(term.args) - 2) if is_tuple(term) else (self.tag(term.symbol),)
            for arg in term.args:
                yield from self._code(arg)


def is_tuple(term: App) -> bool:
    """The constant `()` is an operator like any other."""
    return term.symbol == TUPLE and bool(term.args)
