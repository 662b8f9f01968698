"""Finds in which parts of a provable formula a name can be free, and so that a rule invents no names.

Example. Given `a!b.P --put(a, b)--> P` and a rule for restriction with `a ∉ fn(α)`, no transition has a name
in its label or target that its source lacks.

Fix a name that the file does not mention. For each relation and predicate, a table lists which parts of a
formula may have it free together. Labels with different operators get different rows, since an input may
bring a new name where an output may not.

Why it is sound. The tables are closed under the clauses: in every world that meets a clause's conditions, if
each premise is as some row says, then so is the head. So by induction on proofs every provable formula has
its row. Only free names are spoken of, so all this is up to α.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from tss.core.budget import Budget, OutOfSteps, uncharged
from tss.core.conditions import Condition, Equation
from tss.core.formulas import LABEL, is_transition
from tss.core.grammar import alternatives_of, has_empty, marks_for
from tss.core.rules import Rule
from tss.core.sorts import ConstantSet, GrammarSort
from tss.core.substitution import apply, fresh
from tss.core.symbols import Symbol
from tss.core.terms import App, Term, Var
from tss.evidence.nominal import NameTables, Occurrences, Table, for_any_label, label_kind, parts_of
from tss.prove.helpers import Helpers
from tss.prove.worlds import NameWorlds, Worlds, any_of
from tss.solver.narrowing import narrowed

_STEPS = 20_000
_STEPS_PER_CLAUSE = 200
_MOST_CASES = 48
"""A clause is split by the shapes of its labels while that makes no more cases than this."""


class Split(NamedTuple):
    """Some formulas of a clause, in those instances that meet the conditions."""

    formulas: tuple[App, ...]
    conditions: tuple[Condition, ...]


class NameFlow:
    def __init__(self, helpers: Helpers, name_sets: Sequence[ConstantSet]) -> None:
        self.helpers, self._program, self._name_sets = helpers, helpers.program, name_sets
        self._found: dict[Symbol, NameTables | None] = {}

    def tables(self, symbol: Symbol) -> NameTables | None:
        """Gives those of a relation or predicate and all that it rests on, or None if the steps run out."""
        if symbol not in self._found:
            try:
                with uncharged():
                    self._found[symbol] = self._closed_tables(self._program.reachable(symbol))
            except OutOfSteps:
                self._found[symbol] = None
        return self._found[symbol]

    def _closed_tables(self, symbols: list[Symbol]) -> NameTables:
        clauses = [c for symbol in reversed(symbols) for c in self._program.clauses_for.get(symbol, ())]
        budget = Budget(_STEPS + _STEPS_PER_CLAUSE * len(clauses))
        cases = [
            (clause.rule, case)
            for clause in clauses
            for case in by_shapes(Split((clause.head, *(p.formula for p in clause.body)), clause.conditions))
        ]
        return NameTables({names: _least_tables(names, symbols, cases, budget) for names in self._name_sets})


def _least_tables(
    names: ConstantSet, symbols: list[Symbol], cases: list[tuple[Rule, Split]], budget: Budget
) -> dict[Symbol, dict[Occurrences, Rule]]:
    tables: dict[Symbol, dict[Occurrences, Rule]] = {symbol: {} for symbol in symbols}
    described = [NameWorlds.of(names, case.formulas, case.conditions) for _, case in cases]
    has_grown = True
    while has_grown:
        has_grown = False
        for (rule, case), worlds in zip(cases, described, strict=True):
            head, *premises = case.formulas
            budget.spend(len(case.formulas) * (1 + worlds.cost))
            for row in _rows(head, worlds, provable(premises, worlds, tables)):
                if row not in tables[head.symbol]:
                    tables[head.symbol][row], has_grown = rule, True
    return tables


def provable(formulas: Sequence[App], worlds: NameWorlds, tables: Mapping[Symbol, Table]) -> Worlds:
    """Gives the possible worlds in which each formula is as some row of its table says."""
    left = worlds.possible
    for formula in formulas:
        kind, table = label_kind(formula), tables[formula.symbol]
        rows = {
            row if row.label == kind else for_any_label(row)
            for row in table
            if row.label == kind or None in (kind, row.label)
        }
        left = any_of(_agreeing(formula, row, worlds, left) for row in rows)
    return left


def _agreeing(formula: App, row: Occurrences, worlds: NameWorlds, among: Worlds) -> Worlds:
    for part, is_free in zip(parts_of(formula, row.label), row.is_free, strict=True):
        among &= worlds.free(part) if is_free else ~worlds.free(part)
    return among


def _rows(formula: App, worlds: NameWorlds, among: Worlds) -> list[Occurrences]:
    kind = label_kind(formula)
    ways: list[tuple[tuple[bool, ...], Worlds]] = [((), among)] if among else []
    for part in parts_of(formula, kind):
        choices = ((False, ~worlds.free(part)), (True, worlds.free(part)))
        ways = [((*bits, bit), rest) for bits, left in ways for bit, some in choices if (rest := left & some)]
    return [Occurrences(kind, bits) for bits, _ in ways]


def new_names(
    formula: App, known: Collection[Term], wanted: Collection[Term], found: NameTables
) -> Rule | None:
    """Gives a rule that may put a name in a wanted term that no known one has, or None if none can."""
    for names, tables in found.tables.items():
        worlds = NameWorlds.of(names, [formula], conditions=())
        is_new = any_of(map(worlds.free, wanted)) & ~any_of(map(worlds.free, known))
        for row, rule in tables[formula.symbol].items():
            if is_new & provable([formula], worlds, {formula.symbol: {row: rule}}):
                return rule
    return None


def by_shapes(whole: Split) -> list[Split]:
    """Splits on the root of each variable that is a label, or that must differ from something."""
    done: list[Split] = []
    waiting = [(whole, frozenset[Var]())]
    while waiting:
        case, made = waiting.pop()
        room = _MOST_CASES - len(done) - len(waiting)
        options = (
            (v, shapes)
            for v in _telling_variables(case)
            if v not in made and 0 < len(shapes := _shapes(v)) <= room
        )
        variable, shapes = next(options, (None, []))
        if variable is None:
            done.append(case)
            continue
        for shape in shapes:
            for binding, conditions in narrowed([Equation(variable, shape), *case.conditions]):
                inner = [v for each in (*made, *shape.variables) for v in binding.get(each, each).variables]
                formulas = tuple([apply(formula, binding) for formula in case.formulas])
                waiting.append((Split(formulas, conditions), frozenset(inner)))
    return done


def _telling_variables(case: Split) -> Iterator[Var]:
    labels = [formula.args[LABEL] for formula in case.formulas if is_transition(formula)]
    compared = [term for c in case.conditions if isinstance(c, Equation) for term in c.terms]
    return (term for term in (*labels, *compared) if isinstance(term, Var))


def _shapes(variable: Var) -> list[Term]:
    """Gives patterns that together cover its sort, or none if plain patterns cannot."""
    sort = variable.sort
    if not isinstance(sort, GrammarSort):
        return []
    alternatives = alternatives_of(sort)
    has_binders = any(marks_for(sort, symbol) for symbol, _ in alternatives.applied)
    if alternatives.is_everything or has_empty(alternatives) or has_binders:
        return []
    rows = [(symbol, row) for (symbol, _), rows in alternatives.applied.items() for row in rows]
    return [
        *alternatives.members,
        *(fresh(Var("_member", constants)) for constants in alternatives.sets),
        *(App(symbol, tuple([fresh(Var("_inner", inner)) for inner in row])) for symbol, row in rows),
    ]
