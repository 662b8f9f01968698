"""The built-in functions and tests, as inductive predicates.

A map or a set is the list of its entries in the order of `before`, so equal contents make equal terms.
"""

from collections.abc import Callable
from functools import cached_property

from tss.coq.statement.logic import (
    ELEMENT,
    ENTRY,
    Atom,
    Compare,
    Equal,
    Fact,
    Kind,
    Predicate,
    Unsupported,
    bound_variable,
    clause,
    negation,
)
from tss.coq.statement.vocabulary import Vocabulary
from tss.core.collections import EMPTY
from tss.core.functions import CONTEXT_HOLE, Builtin
from tss.core.grammar import alternatives_of, sorts_inside
from tss.core.signature import is_of_sort
from tss.core.sorts import INT, Sort
from tss.core.symbols import Symbol
from tss.core.terms import App, Term, numeral

_Cases = dict[str, tuple[Fact, *tuple[Atom, ...]]]
"""Each constructor's name comes with its conclusion, and then with what it requires."""

x, y, v, w, rest, rest_after, other = map(bound_variable, ("x", "y", "v", "w", "rest", "rest'", "other"))

BEFORE = Predicate("before", 2, Kind.OPAQUE, template="before {0} {1}")


def _entry(key: Term, value: Term, others: Term) -> Term:
    return App(ENTRY, (key, value, others))


def _element(element: Term, others: Term) -> Term:
    return App(ELEMENT, (element, others))


class BuiltIns:
    """Each is made when it is first asked for."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self.roles: dict[Predicate, str] = {}
        """These say what each predicate is, whatever name it has been given."""
        self.powers: dict[Symbol, Predicate] = {}
        self._ordered: dict[str, Predicate] = {}
        self.fillings: dict[Sort, Predicate] = {}

    def of(self, function: Builtin) -> Predicate:
        makers: dict[Builtin, Callable[[], Predicate]] = {
            Builtin.LOOK_UP: lambda: self.look_up,
            Builtin.UPDATE: lambda: self.update,
            Builtin.DOMAIN: lambda: self.domain,
            Builtin.UNION: lambda: self.union,
            Builtin.INTERSECTION: lambda: self.intersection,
            Builtin.DIFFERENCE: lambda: self.difference,
            Builtin.IN: lambda: self.member,
            Builtin.NOT_IN: lambda: self.non_member,
            Builtin.SUBSET: lambda: self.subset,
        }
        return makers[function]()

    def _define(
        self, name: str, arity: int, comment: str, cases: Callable[[Predicate], _Cases], role: str = ""
    ) -> Predicate:
        names = self._vocabulary.names
        predicate = Predicate(
            names.new(name), arity, Kind.BUILT_IN, comment, is_a_function=arity > 2 or name == "dom"
        )
        self.roles[predicate] = role or name
        for case, (head, *body) in cases(predicate).items():
            predicate.clauses.append(clause(names.new(f"{predicate.name}_{case}"), head, *body))
        return predicate

    @cached_property
    def leads(self) -> Predicate:
        def cases(leads: Predicate) -> _Cases:
            return {
                "empty": (leads(x, EMPTY),),
                "entry": (leads(x, _entry(y, v, rest)), BEFORE(x, y)),
                "element": (leads(x, _element(y, rest)), BEFORE(x, y)),
            }

        return self._define("leads", 2, "The term may stand at the front of the map or the set.", cases)

    def ordered(self, constructor: Symbol) -> Predicate:
        """The constructor is `ENTRY` or `ELEMENT`."""
        kind, first = ("map", (x, v)) if constructor is ENTRY else ("set", (x,))

        def cases(ordered: Predicate) -> _Cases:
            whole = App(constructor, (*first, rest))
            return {"empty": (ordered(EMPTY),), "more": (ordered(whole), self.leads(x, rest), ordered(rest))}

        if kind not in self._ordered:
            self._ordered[kind] = self._define(f"ordered_{kind}", 1, f"The term is a {kind}.", cases)
        return self._ordered[kind]

    @cached_property
    def is_set(self) -> Predicate:
        def cases(is_set: Predicate) -> _Cases:
            return {"empty": (is_set(EMPTY),), "element": (is_set(_element(x, rest)),)}

        return self._define("is_set", 1, "The term is a set, and not a map.", cases)

    @cached_property
    def look_up(self) -> Predicate:
        def cases(look_up: Predicate) -> _Cases:
            return {
                "here": (look_up(_entry(x, v, rest), x, v),),
                "later": (look_up(_entry(y, w, rest), x, v), negation(Equal(x, y)), look_up(rest, x, v)),
            }

        return self._define("look_up", 3, "s(x)", cases)

    @cached_property
    def update(self) -> Predicate:
        def cases(update: Predicate) -> _Cases:
            whole = _entry(y, w, rest)
            return {
                "empty": (update(EMPTY, x, v, _entry(x, v, EMPTY)),),
                "here": (update(_entry(x, w, rest), x, v, _entry(x, v, rest)),),
                "front": (update(whole, x, v, _entry(x, v, whole)), BEFORE(x, y)),
                "later": (
                    update(whole, x, v, _entry(y, w, rest_after)),
                    BEFORE(y, x),
                    update(rest, x, v, rest_after),
                ),
            }

        return self._define("update", 4, "s[x ↦ v]", cases)

    @cached_property
    def domain(self) -> Predicate:
        def cases(domain: Predicate) -> _Cases:
            return {
                "empty": (domain(EMPTY, EMPTY),),
                "entry": (domain(_entry(x, v, rest), _element(x, rest_after)), domain(rest, rest_after)),
            }

        return self._define("dom", 2, "dom(s)", cases)

    @cached_property
    def insert(self) -> Predicate:
        def cases(insert: Predicate) -> _Cases:
            whole = _element(y, rest)
            return {
                "empty": (insert(EMPTY, x, _element(x, EMPTY)),),
                "here": (insert(whole, y, whole),),
                "front": (insert(whole, x, _element(x, whole)), BEFORE(x, y)),
                "later": (
                    insert(whole, x, _element(y, rest_after)),
                    BEFORE(y, x),
                    insert(rest, x, rest_after),
                ),
            }

        return self._define("insert", 3, "A ∪ {x}", cases)

    @cached_property
    def union(self) -> Predicate:
        def cases(union: Predicate) -> _Cases:
            return {
                "empty": (union(EMPTY, other, other), self.is_set(other)),
                "element": (union(_element(x, rest), other, w), union(rest, other, v), self.insert(v, x, w)),
            }

        return self._define("union", 3, "A ∪ B", cases)

    @cached_property
    def intersection(self) -> Predicate:
        return self._filter("inter", "A ∩ B", kept=self.member, dropped=self.non_member)

    @cached_property
    def difference(self) -> Predicate:
        return self._filter("diff", "A ∖ B", kept=self.non_member, dropped=self.member)

    def _filter(self, name: str, comment: str, *, kept: Predicate, dropped: Predicate) -> Predicate:
        def cases(itself: Predicate) -> _Cases:
            whole, for_rest = _element(x, rest), itself(rest, other, rest_after)
            return {
                "empty": (itself(EMPTY, other, EMPTY), self.is_set(other)),
                "keep": (itself(whole, other, _element(x, rest_after)), kept(x, other), for_rest),
                "drop": (itself(whole, other, rest_after), dropped(x, other), for_rest),
            }

        return self._define(name, 3, comment, cases)

    @cached_property
    def member(self) -> Predicate:
        def cases(member: Predicate) -> _Cases:
            return {
                "here": (member(x, _element(x, rest)),),
                "later": (member(x, _element(y, rest)), member(x, rest)),
            }

        return self._define("member", 2, "x ∈ A", cases)

    @cached_property
    def non_member(self) -> Predicate:
        def cases(non_member: Predicate) -> _Cases:
            return {
                "empty": (non_member(x, EMPTY),),
                "element": (non_member(x, _element(y, rest)), negation(Equal(x, y)), non_member(x, rest)),
            }

        return self._define("non_member", 2, "x ∉ A", cases)

    @cached_property
    def subset(self) -> Predicate:
        def cases(subset: Predicate) -> _Cases:
            return {
                "empty": (subset(EMPTY, other), self.is_set(other)),
                "element": (subset(_element(x, rest), other), self.member(x, other), subset(rest, other)),
            }

        return self._define("subset", 2, "A ⊆ B", cases)

    def power(self, symbol: Symbol) -> Predicate:
        number = self._vocabulary.number
        i, j = bound_variable("i", number), bound_variable("j", number)

        def cases(power: Predicate) -> _Cases:
            successor = Compare(i, "=", App(Builtin.PLUS, (j, numeral(1))), is_signed=number is INT)
            return {
                "zero": (power(numeral(0), x, x),),
                "more": (power(i, x, App(symbol, (y,))), successor, power(j, x, y)),
            }

        if symbol not in self.powers:
            name = self._vocabulary.operators[symbol].name
            self.powers[symbol] = self._define(f"{name}_power", 3, f"{symbol}^{{i}}(x)", cases, role="power")
        return self.powers[symbol]

    def fill(self, contexts: Sort) -> Predicate:
        """A context of the sort has exactly one hole, so only one way down can end at it."""
        inside = sorts_inside(contexts)
        if any(alternatives_of(sort).is_everything for sort in inside):
            raise Unsupported("a context is filled whose sort does not say where its hole can be")

        def cases(fill: Predicate) -> _Cases:
            found: _Cases = {"hole": (fill(CONTEXT_HOLE, x, x),)}
            for sort in inside:
                for (symbol, arity), rows in alternatives_of(sort).applied.items():
                    name = self._vocabulary.operators[symbol].name if symbol != "()" else f"tuple{arity}"
                    args = [bound_variable(f"t{n + 1}") for n in range(arity)]
                    for n in (n for n in range(arity) if any(_may_have_a_hole(row[n]) for row in rows)):
                        context, filled = (
                            App(symbol, (*args[:n], at, *args[n + 1 :])) for at in (args[n], y)
                        )
                        found[f"{name}_{n + 1}"] = (fill(context, x, filled), fill(args[n], x, y))
            return found

        if contexts not in self.fillings:
            self.fillings[contexts] = self._define(f"fill_{contexts.name}", 3, "E[x]", cases, role="fill")
        return self.fillings[contexts]


def _may_have_a_hole(sort: Sort) -> bool:
    return any(is_of_sort(CONTEXT_HOLE, inner) for inner in sorts_inside(sort))
