"""Translates the terms, conditions and premises of one rule or equation.

    Q --co(α)--> Q'  where n = size(Q) + 1

becomes `co α result -> step Q result Q' -> size Q number -> n = number + 1`. Each call gets a variable for
its result. An undefined call must make only its own alternative false, so inside an `or` it is bound there.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import TYPE_CHECKING, cast

from tss.coq.statement.logic import (
    ELEMENT,
    ENTRY,
    SUBSCRIPTED,
    Atom,
    Compare,
    Either,
    Equal,
    Exists,
    Fact,
    Forall,
    Predicate,
    Sign,
    Unsupported,
    bound_variable,
    conjunction,
    negation,
    type_of,
)
from tss.coq.statement.printer import Printer
from tss.core.collections import EMPTY
from tss.core.conditions import Computed, Condition, Definition, Denial, Equation, Linear, Sum, Test
from tss.core.formulas import ANYTHING, BLANK
from tss.core.functions import ORDERS, AbstractFunction, Builtin, OfSort, is_arithmetic, is_call
from tss.core.grammar import alternatives_of
from tss.core.lowering import result_sort
from tss.core.rules import Premise
from tss.core.sorts import INT, NAT, TERM, ConstantSet, GrammarSort, Sort, is_numeric
from tss.core.symbols import Symbol
from tss.core.terms import App, Member, Pow, Term, Var, numeral
from tss.core.traversal import subterms
from tss.syntax.printer import sides_of

if TYPE_CHECKING:
    from tss.coq.statement.theory import Theory

_SIGNED = (Builtin.MINUS, Builtin.DIV, Builtin.MOD)
_ON_MAPS = (Builtin.LOOK_UP, Builtin.UPDATE, Builtin.DOMAIN)
_ON_SETS = (Builtin.UNION, Builtin.INTERSECTION, Builtin.DIFFERENCE, Builtin.SUBSET)
_COLLECTIONS: dict[Symbol, tuple[int, ...]] = {
    **dict.fromkeys(_ON_MAPS, (0,)),
    **dict.fromkeys(_ON_SETS, (0, 1)),
    **dict.fromkeys((Builtin.IN, Builtin.NOT_IN), (1,)),
}
"""These arguments of each operation are maps or sets."""


def _is_in_order(written: Term) -> bool:
    """Tells whether its sort, or the operation that makes it, already says so."""
    if is_call(written) and isinstance(written.symbol, Builtin):
        return written.symbol not in (Builtin.LOOK_UP, Builtin.FILL)
    if isinstance(written, Pow):
        return _is_in_order(written.arg)
    if not isinstance(written, Var) and not is_call(written):
        return True
    return not alternatives_of(
        written.sort if isinstance(written, Var) else result_sort(written)
    ).is_everything


def family_of(variable: Var) -> Var:
    """Stands for the `y` of `y_{i}`. Each set of subscripts has its own, as no two sets meet."""
    assert variable.subscript is not None
    return variable.with_subscript(
        Var("_", NAT if is_numeric(variable.subscript.sort) else variable.subscript.sort)
    )


def _name_for(call: Term) -> str:
    """The result of `co(α)` is `co_α`, that of `E[e]` is `E_e`, and that of `s(x)` is `s_x`."""
    args = [arg.name for arg in call.children if isinstance(arg, Var) and not arg.stands_for]
    if not isinstance(call, App) or any(name[0] == "_" for name in args):
        return "result"
    if isinstance(call.symbol, Builtin):
        is_an_application = call.symbol in (Builtin.FILL, Builtin.LOOK_UP) and len(args) == 2
        return "_".join(args) if is_an_application else "result"
    return "_".join([call.name, *(args or ["result"])])


class Translation:
    """It gathers the variables that it meets, what their sorts require, and the atoms."""

    def __init__(self, theory: Theory, outer: Translation | None = None) -> None:
        self._theory, self._vocabulary, self._outer = theory, theory.vocabulary, outer
        self._root: Translation = outer._root if outer else self
        self.variables: list[Var] = []
        self.written: dict[Var, Var] = {}
        self.sorts: list[Atom] = []
        self.atoms: list[Atom] = []
        self._powers: dict[Pow, Var] = {}

    @property
    def everything(self) -> tuple[Atom, ...]:
        return tuple(dict.fromkeys((*self.sorts, *self.atoms)))

    def inner(self, bound: Iterable[Var] = ()) -> Translation:
        inner = Translation(self._theory, self)
        for variable in bound:
            inner.bind(variable)
        return inner

    def new(self, name: str, sort: Sort = TERM) -> Var:
        variable = bound_variable(
            name, TERM if isinstance(sort, GrammarSort) else self._vocabulary.type(sort)
        )
        self.variables.append(variable)
        if isinstance(sort, GrammarSort):
            self.sorts += self._theory.membership(variable, sort)
        elif sort is NAT and variable.sort is INT:
            self.sorts.append(Compare(numeral(0), "<=", variable, is_signed=True))
        return variable

    def bind(self, variable: Var) -> Var:
        name = "any" if variable.name[0] == "_" else variable.name
        name = _name_for(variable.stands_for) if variable.stands_for else name
        if variable.subscript is None:
            self.written[variable] = self.new(name, variable.sort)
        else:
            self._bind_subscripted(variable, variable.subscript)
        return self.written[variable]

    def _bind_subscripted(self, variable: Var, subscript: Term) -> None:
        if not variable.sort.size:
            raise Unsupported(f"`{variable.name}` has a subscript and an empty sort")
        index, families = self.term(subscript), self._root.written
        domain = Printer(self._vocabulary).type(self._vocabulary.type(subscript.sort))
        if (key := family_of(variable)) not in families:
            families[key] = bound_variable(variable.name, ConstantSet(f"{domain} -> term"))
            self._root.variables.append(families[key])
        name = f"{variable.name}_{subscript.name}"
        if self._outer is None or variable.sort is TERM:
            value = self.new(name, variable.sort)
        else:
            # Inside a premise set the sort is required of each member, and does not select among them.
            self._require_sort_of_family(families[key], variable, subscript)
            value = self.new(name, variable.sort)
        self.written[variable] = value
        self.atoms.insert(0, SUBSCRIPTED(families[key], index, value))

    def _require_sort_of_family(self, family: Var, variable: Var, subscript: Term) -> None:
        index, value = (
            bound_variable(subscript.name, self._vocabulary.type(subscript.sort)),
            bound_variable("y"),
        )
        sorted_value = self.inner()
        sorted_value.require_sort(value, variable.sort)
        required = conjunction(sorted_value.everything, sorted_value.variables)
        self._root.sorts.append(Forall((index, value), (SUBSCRIPTED(family, index, value),), required))

    def _variable(self, variable: Var) -> Var:
        """A variable that no part binds is the rule's. One with a subscript is bound where that is."""
        scope = self
        while variable not in scope.written and variable.subscript not in scope.written and scope._outer:
            scope = scope._outer
        return scope.written.get(variable) or scope.bind(variable)

    def term(self, term: Term) -> Term:
        if isinstance(term, Var):
            return self.new("target") if term is ANYTHING else self._variable(term)
        if isinstance(term, Pow):
            return self._power(term)
        if isinstance(term, Member):
            return self._vocabulary.constant(term)
        if is_call(term):
            result = self.new(_name_for(term), self._vocabulary.number if is_arithmetic(term) else TERM)
            self._call(term, result)
            return result
        return self._vocabulary.applied(term.symbol, tuple([self.term(arg) for arg in term.args]))

    def _power(self, power: Pow) -> Var:
        if power not in self._powers:
            exponent, arg = self.term(power.exponent), self.term(power.arg)
            self._powers[power] = self.new("power")
            self.atoms.append(self._theory.built_ins.power(power.symbol)(exponent, arg, self._powers[power]))
        return self._powers[power]

    def _call(self, call: App, result: Term) -> None:
        function, built_ins = call.symbol, self._theory.built_ins
        if is_arithmetic(call):
            self._compare(result, "=", self._number(call))
            if self._vocabulary.number is NAT and any(part.name == "MINUS" for part in subterms(call)):
                raise Unsupported("a difference is used as a term in a file without `int`")
            return
        args = [self.term(arg) for arg in call.args]
        if function is Builtin.MAP_OF:
            self._built_up(built_ins.update, list(zip(args[::2], args[1::2], strict=True)), result)
        elif function is Builtin.SET_OF:
            self._built_up(built_ins.insert, [(arg,) for arg in args], result)
        elif function is Builtin.FILL:
            self.atoms.append(built_ins.fill(call.args[0].sort)(*args, result))
        elif isinstance(function, Builtin):
            self._require_order(call, args)
            self.atoms.append(built_ins.of(function)(*args, result))
        else:
            self.atoms.append(self._theory.function(function, len(args))(*args, result))
        if isinstance(function, AbstractFunction):
            for term, sort in zip(
                (*args, result), (*function.argument_sorts, function.result_sort), strict=True
            ):
                self.require_sort(term, sort)

    def _require_order(self, call: App, args: Sequence[Term]) -> None:
        """Entries that are out of order stand for no term of the file's, so no operation applies to them."""
        built_ins = self._theory.built_ins
        for place in _COLLECTIONS.get(call.symbol, ()):
            if not _is_in_order(call.args[place]):
                self.atoms.append(
                    built_ins.ordered(ENTRY if call.symbol in _ON_MAPS else ELEMENT)(args[place])
                )

    def _built_up(self, add: Predicate, rows: Iterable[tuple[Term, ...]], result: Term) -> None:
        collection: Term = EMPTY
        for row in rows:
            larger = self.new("literal")
            self.atoms.append(add(collection, *row, larger))
            collection = larger
        self.atoms.append(Equal(result, collection))

    def require_sort(self, term: Term, sort: Sort) -> None:
        if isinstance(sort, GrammarSort):
            self.atoms += self._theory.membership(term, sort)
        elif sort is not TERM and (type_of(term) is not sort or sort is not self._vocabulary.type(sort)):
            self.atoms.append(Equal(term, self.new("member", sort)))

    def _number(self, term: Term) -> Term:
        if is_numeric(term.sort):
            return self.term(term)
        if not is_arithmetic(term):
            number = self.new("number", self._vocabulary.number)
            if is_call(term):
                self._call(term, number)
            else:
                self.atoms.append(Equal(self.term(term), number))
            return number
        assert isinstance(term, App)
        args = tuple([self._number(arg) for arg in term.args])
        if term.symbol in (Builtin.DIV, Builtin.MOD) and not (isinstance(args[1], Member) and args[1].number):
            self._compare(args[1], "!=", numeral(0))
        return App(term.symbol, args)

    def _compare(self, left: Term, sign: Sign, right: Term) -> None:
        parts = [part for side in (left, right) for part in subterms(side) if isinstance(part, App)]
        is_signed = self._vocabulary.number is INT or any(
            part.symbol in _SIGNED or part.sort is INT for part in parts
        )
        self.atoms.append(Compare(left, sign, right, is_signed))

    def _sum(self, summands: Sum) -> Term:
        def summand(variable: Var | None, factor: int) -> Term:
            if variable is None:
                return numeral(factor)
            return (
                self.term(variable)
                if factor == 1
                else App(Builtin.TIMES, (numeral(factor), self.term(variable)))
            )

        def added(total: Term, each: tuple[Var | None, int]) -> Term:
            variable, factor = each
            return App(
                Builtin.PLUS if factor >= 0 else Builtin.MINUS, (total, summand(variable, abs(factor)))
            )

        summands = tuple([(variable, factor) for variable, factor in summands if variable or factor])
        return reduce(added, summands[1:], summand(*summands[0])) if summands else numeral(0)

    def condition(self, condition: Condition) -> None:
        match condition:
            case Linear():
                left, sign, right = sides_of(condition)
                self._compare(self._sum(left), cast(Sign, sign), self._sum(right))
            case Equation():
                self._equation(condition)
            case Definition(result, call):
                self._call(call, self.term(result))
            case Test():
                self._test(condition)
            case Computed((only,)):
                self.condition(only)
            case Computed(alternatives):
                parts = [self.inner() for _ in alternatives]
                for part, alternative in zip(parts, alternatives, strict=True):
                    part.condition(alternative)
                self.atoms.append(Either(tuple([Exists(tuple(p.variables), p.everything) for p in parts])))
            case Denial(formula, conditions, local):
                self._quantified(formula, conditions, [v for v in local if v is not ANYTHING], positive=False)

    def _equation(self, equation: Equation) -> None:
        left, right = equation.terms
        if is_arithmetic(left) or is_arithmetic(right) or (is_numeric(left.sort) and is_numeric(right.sort)):
            self._compare(self._number(left), "=" if equation.positive else "!=", self._number(right))
        elif equation.positive and is_call(right):
            self._call(right, self.term(left))
        elif equation.positive and is_call(left):
            self._call(left, self.term(right))
        else:
            sides = self.term(left), self.term(right)
            equal = Equal(*sides, sort=left.sort if type_of(sides[0]) is type_of(sides[1]) else TERM)
            if isinstance(equal.sort, GrammarSort):
                equal = Equal(*sides)
            self.atoms.append(equal if equation.positive else negation(equal))

    def _test(self, test: Test) -> None:
        symbol, args = test.call.symbol, test.call.args
        if isinstance(symbol, Builtin) and symbol in ORDERS:
            self._compare(self._number(args[0]), cast(Sign, symbol.value), self._number(args[1]))
        elif isinstance(symbol, OfSort):
            self.require_sort(self.term(args[0]), symbol.sort)
        else:
            theory = self._theory
            predicate = (
                theory.built_ins.of(symbol) if isinstance(symbol, Builtin) else theory.test(symbol, len(args))
            )
            fact = predicate(*[self.term(arg) for arg in args])
            self._require_order(test.call, fact.args)
            self.atoms.append(fact if test.positive else negation(fact))

    def formula(self, formula: App, *, is_avoided: bool = False) -> Fact:
        args = tuple([self.term(arg) for arg in formula.args if arg is not BLANK])
        return Fact(self._theory.relations[formula.symbol], args, self._theory.assumed, is_avoided)

    def premise(self, premise: Premise) -> None:
        if premise.positive and not premise.bound:
            self.atoms.append(self.formula(premise.formula))
        else:
            self._quantified(premise.formula, premise.conditions, premise.bound, positive=premise.positive)

    def _quantified(
        self, formula: App | None, conditions: Iterable[Condition], bound: Iterable[Var], *, positive: bool
    ) -> None:
        inner = self.inner(bound)
        for condition in conditions:
            inner.condition(condition)
        fact = None if formula is None else inner.formula(formula, is_avoided=not positive)
        if positive or fact is None:
            self.atoms.append(Forall(tuple(inner.variables), inner.everything, fact))
        else:
            self.atoms.append(Forall(tuple(inner.variables), (*inner.everything, fact), None))
