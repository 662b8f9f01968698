"""Adds predicates for functions and for contexts, so that inductions on proofs can speak of them.

| A clause with | Gains the premise | Which holds by |
|---|---|---|
| `y = f(x)`, where `f` is recursive or opens a binder | `f(x, y)` | a clause for each equation of `f` |
| the source `t = E[e]` | `split(t, E, e)` | a clause for each production of `E`, and `redex(e)` at the hole |

`redex(e)` has a clause for each rule with such a source, with that rule's premises and conditions.

Why it is sound. Each new premise is provable in every instance of its clause that has a proof: the first by
induction on the evaluation, and the second by induction on the context. So the clauses still prove at least
what the rules do.
"""

from collections.abc import Iterable, Iterator, Sequence

from tss.core.conditions import Computed, Condition, Definition, Equation, Test
from tss.core.formulas import subject_of
from tss.core.functions import CONTEXT_HOLE, Builtin, DefinedFunction, DefiningEquation, FreeNames
from tss.core.grammar import Grammar, alternatives_of, sorts_inside
from tss.core.lowering import without_calls
from tss.core.rules import Rule
from tss.core.signature import is_of_sort
from tss.core.sorts import GrammarSort, Sort
from tss.core.substitution import apply, fresh, renaming
from tss.core.symbols import HelperSymbol, Symbol
from tss.core.terms import App, Term, Var, tuple_of
from tss.solver.clauses import Clause, Literal
from tss.solver.narrowing import narrowed
from tss.solver.program import Program
from tss.solver.solve import solve
from tss.solver.unify import match

_NOT_WRITTEN = -1
"""This is the place of a premise that the rule does not have."""


class Helpers:
    """`program` is the given one itself if that needs none."""

    def __init__(self, program: Program, grammar: Grammar) -> None:
        self._grammar = grammar
        self._added: list[Clause] = []
        self._symbols: dict[tuple[object, ...], HelperSymbol] = {}
        clauses = [self._extended(clause) for clause in program.clauses]
        self.program = Program([*clauses, *self._added]) if self._added else program

    def premises_for(self, conditions: Iterable[Condition]) -> list[App]:
        """Gives the formulas for those calls among the conditions that the program has clauses for."""
        calls = (c for c in conditions if isinstance(c, Definition) and (c.call.symbol,) in self._symbols)
        return [App(self._symbols[c.call.symbol,], (*c.call.args, c.result)) for c in calls]

    def _extended(self, clause: Clause) -> Clause:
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
            self._added.append(Clause(clause.rule, App(self._redex(context.sort), (filling,)), plain, others))
        return Clause(clause.rule, clause.head, tuple(body), clause.conditions)

    def _symbol(self, name: str, *key: object) -> HelperSymbol:
        taken = {symbol.name for symbol in self._symbols.values()}
        while name in taken:
            name += "'"
        self._symbols[key] = HelperSymbol(name)
        return self._symbols[key]

    def _calls(self, conditions: Sequence[Condition]) -> list[App]:
        for function in (c.call.symbol for c in conditions if isinstance(c, Definition)):
            if not isinstance(function, DefinedFunction) or (function,) in self._symbols:
                continue
            if function.is_recursive or any(function.opened_names):
                self._add_function(function)
        return self.premises_for(conditions)

    def _add_function(self, function: DefinedFunction) -> None:
        symbol = self._symbol(function.name, function)
        for number, equation in enumerate(function.equations):
            value = fresh(Var("_value"))
            head, calls = without_calls(App(symbol, (*equation.patterns, value)), self._grammar)
            conditions: list[Condition] = [Definition(v, v.stands_for) for v in calls if v.stands_for]
            conditions += (*equation.conditions, Computed((Equation(value, equation.result),)))
            conditions += _unlike_earlier(equation, function.equations[:number])
            free = App(FreeNames(self._grammar.name_sets), (tuple_of(head.args),))
            conditions += (
                Computed((Test(App(Builtin.NOT_IN, (name, free))),)) for name in function.opened_names[number]
            )
            whole = Clause(Rule(f"{function.name}.{number + 1}", (), head), head, (), ())
            self._added += [self._extended(whole.under(solution)) for solution in narrowed(conditions)]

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
        self._added += map(clause.under, solutions)


def _unlike_earlier(equation: DefiningEquation, earlier: Sequence[DefiningEquation]) -> Iterator[Equation]:
    """An earlier equation without conditions takes all that it matches: `f(x, x)` leaves `x != y`."""
    own = tuple_of(equation.patterns)
    for other in (tuple_of(each.patterns) for each in earlier if not each.conditions):
        values = match(own, apply(other, renaming(other.variables))) if own.plain and other.plain else None
        # Where the other only repeats variables of the same sorts, it matches just if they are equal here.
        if values and all(isinstance(term, Var) and term.sort is v.sort for v, term in values.items()):
            first: dict[Term, Var] = {}
            merged = [first.setdefault(term, v) for v, term in values.items()]
            yield Equation(tuple_of(values), tuple_of(merged), positive=False)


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
