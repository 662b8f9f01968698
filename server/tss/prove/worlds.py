"""All the ways in which one name can occur in the terms of a clause, as truth tables.

Fix a name that the file does not mention. A *world* says of each variable whether its value has that name
free, and, if it may be a set, whether the name is one of its elements. A set of worlds is an integer with a
bit for each, so that "and" and "or" are single operations.

Example. In `h = λx.e`, the name is free in `h` in the worlds where it is free in `e` and is not `x`.

Why it is sound. Each closed instance of the clause has a world. Each equation below is true of that world,
and where a call leaves the answer open, a further bit of the world stands for it.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple, TypeAlias

from tss.core.binders import Binder
from tss.core.budget import OutOfSteps, charge
from tss.core.collections import FINITE_SET
from tss.core.conditions import Condition, Definition, Equation
from tss.core.functions import (
    ARITHMETIC,
    TESTS,
    AbstractFunction,
    Builtin,
    DefinedFunction,
    FreeNames,
    Substitute,
)
from tss.core.grammar import alternatives_of, may_hold_members
from tss.core.signature import may_be_of_sort
from tss.core.sorts import ConstantSet
from tss.core.symbols import ChoiceSymbol, Placeholder, Symbol
from tss.core.terms import App, Pow, Term, Var

Worlds: TypeAlias = int

_BITS_TRIED = (8, 13, 18, 21)
_WORLDS_PER_STEP = 4_096
_IS_THE_NAME = Placeholder("is the name")


class _Name(NamedTuple):
    """The worlds in which a term has the name free, and those in which it is a set with that element."""

    free: Worlds
    element: Worlds = 0


class _TooFewBits(Exception):
    pass


@lru_cache(maxsize=len(_BITS_TRIED))
def _coordinates(bits: int) -> tuple[Worlds, ...]:
    """Gives, for each bit, the worlds in which it is set."""
    found: list[Worlds] = []
    for bit in range(bits):
        width = 1 << bit
        found = [*(worlds | worlds << width for worlds in found), ((1 << width) - 1) << width]
    return tuple(found)


def any_of(sets: Iterable[Worlds]) -> Worlds:
    return reduce(or_, sets, 0)


def _may_be_a_set(term: Term) -> bool:
    if isinstance(term, Var):
        alternatives = alternatives_of(term.sort)
        return alternatives.is_everything or bool(alternatives.finite_sets)
    return isinstance(term, Pow) or term.symbol is FINITE_SET


class NameWorlds:
    """Where the name is free, for some terms under some conditions."""

    def __init__(
        self, names: ConstantSet, terms: Sequence[Term], conditions: Sequence[Condition], bits: int
    ) -> None:
        self._names, self._unused = names, list(_coordinates(bits))
        self.cost = (1 << bits) // _WORLDS_PER_STEP
        self._known: dict[Term, _Name] = {}
        self._calls = {
            c.result: c.call for c in conditions if isinstance(c, Definition) and isinstance(c.result, Var)
        }
        self.possible: Worlds = (1 << (1 << bits)) - 1
        """These are the worlds that meet the conditions."""
        for condition in conditions:
            charge(1 + self.cost)
            self.possible &= self._meeting(condition)
        for term in terms:
            self.free(term)

    @staticmethod
    def of(names: ConstantSet, terms: Sequence[Term], conditions: Sequence[Condition]) -> "NameWorlds":
        """Only the variables of these terms and conditions may be asked about."""
        for bits in _BITS_TRIED:
            try:
                return NameWorlds(names, terms, conditions, bits)
            except _TooFewBits:
                continue
        raise OutOfSteps

    def free(self, term: Term) -> Worlds:
        return self._of(term).free

    def _open_question(self) -> Worlds:
        if not self._unused:
            raise _TooFewBits
        return self._unused.pop()

    def _of(self, term: Term) -> _Name:
        if term.closed and term.plain:
            return _Name(free=0)
        if term not in self._known:
            self._known[term] = (
                self._of_a_variable(term) if isinstance(term, Var) else self._of_a_compound(term)
            )
        return self._known[term]

    def _of_a_variable(self, variable: Var) -> _Name:
        if not may_hold_members(variable.sort, self._names):
            return _Name(free=0)
        # A call's value needs no bit of its own. The call is taken out, in case it holds the variable.
        if call := self._calls.pop(variable, None):
            value = self._of(call)
            return self._known.get(variable, value)
        free = self._open_question()
        return _Name(free, element=free & self._open_question() if _may_be_a_set(variable) else 0)

    def _of_a_compound(self, term: Term) -> _Name:
        assert not isinstance(term, Var)
        symbol, args = term.symbol, term.children
        parts = [self._of(arg) for arg in args]
        in_any = any_of(part.free for part in parts)
        match symbol:
            case Binder():
                hidden = {
                    n: any_of(parts[each.place].free for each in symbol.bound_at(n))
                    for n in symbol.other_places
                }
                return _Name(any_of(parts[n].free & ~hidden[n] for n in hidden))
            case FreeNames(sets):
                return _Name(in_any, in_any) if self._names in sets else _Name(free=0)
            case Substitute():
                return self._substituted(term, *(part.free for part in parts))
            case Builtin():
                return self._of_a_builtin(symbol, args, parts)
            case DefinedFunction() | AbstractFunction():
                if isinstance(symbol, AbstractFunction) and not self._may_invent(symbol):
                    return _Name(free=0)
                reached = symbol.reaches if isinstance(symbol, DefinedFunction) else [symbol]
                return self._within(~0 if any(map(self._may_invent, reached)) else in_any)
            case ChoiceSymbol():
                return self._within(~0)
            case _ if symbol is FINITE_SET:
                return self._set_of(args)
            case _:
                # With the exponent 0, a power is its argument.
                is_set = isinstance(term, Pow) and parts[0].element
                return _Name(in_any, element=parts[0].element & self._open_question() if is_set else 0)

    def _may_invent(self, function: Symbol) -> bool:
        """The few results that a function has on finite sorts count as mentioned in the file."""
        return (
            isinstance(function, AbstractFunction)
            and may_hold_members(function.result_sort, self._names)
            and not all(sort.is_finite for sort in function.argument_sorts)
        )

    def _within(self, bound: Worlds) -> _Name:
        """Describes a value of which nothing is known, but that it has the name only in these worlds."""
        free = bound and bound & self._open_question()
        return _Name(free, element=free and free & self._open_question())

    def _substituted(self, call: Term, in_term: Worlds, in_value: Worlds, is_replaced: Worlds) -> _Name:
        # Whether the replaced name is used is known only if it is the one in question.
        brought = in_value and in_value & (is_replaced & in_term | ~is_replaced & self._open_question())
        free = in_term & ~is_replaced | brought
        term, value, _ = call.children
        may_be_a_set = _may_be_a_set(term) or _may_be_a_set(value)
        return _Name(free, element=free & self._open_question() if may_be_a_set else 0)

    def _set_of(self, elements: Sequence[Term]) -> _Name:
        return _Name(any_of(map(self.free, elements)), element=any_of(map(self._is_the_name, elements)))

    def _is_the_name(self, term: Term) -> Worlds:
        if term.sort is self._names:
            return self.free(term)
        if not may_be_of_sort(term, self._names):
            return 0
        question = App(_IS_THE_NAME, (term,))
        if question not in self._known:
            self._known[question] = _Name(self.free(term) & self._open_question())
        return self._known[question].free

    def _of_a_builtin(self, function: Builtin, args: Sequence[Term], parts: Sequence[_Name]) -> _Name:
        if function in ARITHMETIC or function in TESTS:
            return _Name(free=0)
        if function is Builtin.SET_OF:
            return self._set_of(args)
        if function is Builtin.UNION:
            return _Name(parts[0].free | parts[1].free, parts[0].element | parts[1].element)
        if function is Builtin.INTERSECTION:
            element = parts[0].element & parts[1].element
            return _Name(element | parts[0].free & parts[1].free & self._open_question(), element)
        if function is Builtin.DIFFERENCE:
            element = parts[0].element & ~parts[1].element
            return _Name(element | parts[0].free & self._open_question(), element)
        if function is Builtin.UPDATE:
            return _Name(parts[0].free & self._open_question() | parts[1].free | parts[2].free)
        in_any = any_of(part.free for part in parts)
        if function is Builtin.FILL:
            return _Name(in_any, element=parts[1].element and parts[1].element & self._open_question())
        return self._within(in_any if function is Builtin.MAP_OF else parts[0].free)

    def _meeting(self, condition: Condition) -> Worlds:
        match condition:
            case Equation(left, right, positive=False):
                return ~(self._is_the_name(left) & self._is_the_name(right))
            case Equation(left, right):
                return self._alike(left, right)
            case Definition(result, call):
                return self._alike(result, call) & self._where_defined(call)
            case _:
                return ~0

    def _alike(self, left: Term, right: Term) -> Worlds:
        first, second = self._of(left), self._of(right)
        return ~(first.free ^ second.free) & ~(first.element ^ second.element)

    def _where_defined(self, call: App) -> Worlds:
        if call.symbol not in (Builtin.IN, Builtin.NOT_IN, Builtin.SUBSET, Builtin.LOOK_UP):
            return ~0
        left, right = map(self._of, call.args)
        if call.symbol is Builtin.LOOK_UP:
            return left.free | ~right.free
        if call.symbol is Builtin.NOT_IN:
            return ~(self._is_the_name(call.args[0]) & right.element)
        element = self._is_the_name(call.args[0]) if call.symbol is Builtin.IN else left.element
        return (right.free | ~left.free) & (right.element | ~element)
