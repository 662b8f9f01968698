"""Adds predicates for recursive functions and for contexts, so that inductions on proofs can speak of them.

| A clause with | Gains the premise | Which holds by |
|---|---|---|
| `y = f(x)` | `f(x, y)` | a clause for each equation of `f` |
| the source `t = E[e]` | `split(t, E, e)` | a clause for each production of `E`, and `redex(e)` at the hole |

`redex(e)` has a clause for each rule with such a source, with that rule's premises and conditions.

Why it is sound. Each new premise is provable in every instance of its clause that has a proof: the first by
induction on the evaluation, and the second by induction on the context. So the clauses still prove at least
what the rules do.
"""

from collections.abc import Iterable, Iterator, Sequence

from tss.core.conditions import Computed, Condition, Definition, Equation
from tss.core.formulas import subject_of
from tss.core.functions import CONTEXT_HOLE, Builtin, DefinedFunction
from tss.core.grammar import Grammar, alternatives_of, sorts_inside
from tss.core.lowering import without_calls
from tss.core.rules import Rule
from tss.core.signature import is_of_sort
from tss.core.sorts import GrammarSort, Sort
from tss.core.substitution import fresh
from tss.core.symbols import HelperSymbol, Symbol
from tss.core.terms import App, Var
from tss.solver.clauses import Clause, Literal
from tss.solver.narrowing import narrowed
from tss.solver.program import Program
from tss.solver.solve import solve

_NOT_WRITTEN = -1
"""This is the place of a premise that the rule does not have."""


def with_helpers(program: Program, grammar: Grammar) -> Program:
    """Gives the program itself if it needs none."""
    helpers = _Helpers(grammar)
    clauses = [helpers.extended(clause) for clause in program.clauses]
    return Program([*clauses, *helpers.clauses]) if helpers.clauses else program


class _Helpers:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self.clauses: list[Clause] = []
        self._symbols: dict[tuple[object, ...], HelperSymbol] = {}

    def extended(self, clause: Clause) -> Clause:
        body = [*clause.body, *(Literal(premise, _NOT_WRITTEN) for premise in self._calls(clause.conditions))]
        splits = [
            c for c in clause.conditions if isinstance(c, Definition) and _splits_source(c, clause.head)
        ]
        plain = tuple(body)
        for split in splits:
            context, filling = split.call.args
            body.append(
                Literal(
                    App(self._split(context.sort, context.sort), (split.result, context, filling)),
                    _NOT_WRITTEN,
                )
            )
            others = tuple([c for c in clause.conditions if c is not split])
            self.clauses.append(
                Clause(clause.rule, App(self._redex(context.sort), (filling,)), plain, others)
            )
        return Clause(clause.rule, clause.head, tuple(body), clause.conditions)

    def _symbol(self, name: str, *key: object) -> HelperSymbol:
        taken = {symbol.name for symbol in self._symbols.values()}
        while name in taken:
            name += "'"
        self._symbols[key] = HelperSymbol(name)
        return self._symbols[key]

    def _calls(self, conditions: Iterable[Condition]) -> Iterator[App]:
        for result, call in ((c.result, c.call) for c in conditions if isinstance(c, Definition)):
            function = call.symbol
            if (
                isinstance(function, DefinedFunction)
                and function.is_recursive
                and not any(function.opened_names)
            ):
                yield App(self._function(function), (*call.args, result))

    def _function(self, function: DefinedFunction) -> HelperSymbol:
        if (function,) not in self._symbols:
            symbol = self._symbol(function.name, function)
            for number, (patterns, result, conditions) in enumerate(function.equations, 1):
                value = fresh(Var("_value"))
                head = App(symbol, (*patterns, value))
                whole = Clause(Rule(f"{function.name}.{number}", (), head), head, (), ())
                for solution in narrowed([*conditions, Computed((Equation(value, result),))]):
                    self.clauses.append(self.extended(whole.under(solution)))
        return self._symbols[function,]

    def _redex(self, outermost: Sort) -> HelperSymbol:
        return self._symbols.get(("redex", outermost)) or self._symbol("redex", "redex", outermost)

    def _split(self, sort: Sort, outermost: Sort) -> HelperSymbol:
        """`sort` is that of a part of a context of the sort `outermost`."""
        key = ("split", sort, outermost)
        if key not in self._symbols:
            symbol, filling = self._symbol("split", *key), fresh(Var("_filling"))
            if is_of_sort(CONTEXT_HOLE, sort):
                self._add(
                    "□",
                    App(symbol, (filling, CONTEXT_HOLE, filling)),
                    App(self._redex(outermost), (filling,)),
                )
            rows = [
                (operator, row)
                for (operator, _), rows in alternatives_of(sort).applied.items()
                for row in rows
            ]
            for operator, row in rows:
                for place in (n for n, inner in enumerate(row) if _may_have_a_hole(inner)):
                    self._add_production(
                        symbol, self._grammar.binders.get(operator, operator), row, place, outermost
                    )
        return self._symbols[key]

    def _add_production(
        self, symbol: HelperSymbol, operator: Symbol, row: Sequence[Sort], place: int, outermost: Sort
    ) -> None:
        args = tuple([fresh(Var("_part", inner)) for inner in row])
        inside, filling = fresh(Var("_inside")), fresh(Var("_filling"))
        context, whole = App(operator, args), App(operator, (*args[:place], inside, *args[place + 1 :]))
        premise = App(self._split(row[place], outermost), (inside, args[place], filling))
        self._add(context.name, App(symbol, (whole, context, filling)), premise)

    def _add(self, name: str, head: App, premise: App) -> None:
        head, calls = without_calls(head, self._grammar)
        clause = Clause(Rule(name, (), head), head, (Literal(premise, _NOT_WRITTEN),), ())
        solutions = solve((), [Definition(v, v.stands_for) for v in calls if v.stands_for])
        self.clauses += map(clause.under, solutions)


def _splits_source(definition: Definition, head: App) -> bool:
    """The productions must say where the hole can be, which they do not of a plain variable."""
    if definition.call.symbol is not Builtin.FILL:
        return False
    context = definition.call.args[0]
    if not isinstance(context, Var) or not isinstance(context.sort, GrammarSort):
        return False
    is_told = not any(alternatives_of(inner).is_everything for inner in sorts_inside(context.sort))
    return is_told and not set(definition.result.variables).isdisjoint(subject_of(head).variables)


def _may_have_a_hole(sort: Sort) -> bool:
    return any(is_of_sort(CONTEXT_HOLE, inner) for inner in sorts_inside(sort))
