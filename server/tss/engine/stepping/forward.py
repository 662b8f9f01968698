"""Runs rules forward on closed terms, by matching alone. It is many times quicker than resolution.

It covers the common case: each premise's source is closed by the time it is reached, every result is closed,
and no term needs its own transitions. Anything else raises `NotForward`, and the caller resolves instead.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence

from tss.core.budget import LARGE, Budget, charge_symbols
from tss.core.conditions import Condition, Linear, arithmetic_in, is_abstract, substitute_all
from tss.core.formulas import ANYTHING, SOURCE, is_transition
from tss.core.rules import Premise, Rule
from tss.core.signature import is_of_sort
from tss.core.substitution import substitute
from tss.core.symbols import Symbol
from tss.core.terms import App, Member, Term, Var, numeral, variables_of
from tss.solver.index import Index
from tss.solver.solve import solve
from tss.solver.unify import Binding

_MATCHES_PER_STEP = 16
_MATCHES_PER_RESULT = 8

_Args = tuple[Term, ...]
_Call = tuple[Symbol, _Args]
"""A relation with a source, or a predicate with its arguments."""


class NotForward(Exception):
    """The rules cannot be run by matching alone."""


class Forward:
    def __init__(self, rules: Sequence[Rule], fired: Callable[[Rule, Binding], None] | None = None) -> None:
        """`fired` is told of each instance of a rule that applies, after those that prove its premises."""
        self._index = Index((App(r.conclusion.symbol, _inputs(r.conclusion)), r) for r in rules)
        self._rules: dict[tuple[Symbol, ...], Sequence[Rule]] = {}
        self._unfit = {rule for rule in rules if not _is_fit(rule)}
        self._fired = fired
        # None while under way, and for good if that ends in an exception.
        self._results: dict[_Call, list[_Args] | None] = {}
        self._matches = 0

    def results(self, symbol: Symbol, inputs: _Args, budget: Budget) -> list[_Args]:
        """The arguments of the true formulas with this source; for a predicate, with these arguments."""
        self._matches = 0
        # Derivations may be far deeper than Python's stack.
        stack = [self._results_when_known((symbol, inputs), budget)]
        while stack:
            needed = next(stack[-1], None)
            if needed is None:
                stack.pop()
            else:
                stack.append(self._results_when_known(needed, budget))
        return self._results[symbol, inputs] or []

    def _results_when_known(self, call: _Call, budget: Budget) -> Generator[_Call, None, None]:
        """Yields each call whose results it needs before it can go on."""
        if call in self._results:
            if self._results[call] is None:
                raise NotForward
            return
        self._results[call] = None
        heads: dict[_Args, None] = {}
        rules = self._candidates(*call)
        self._count(1 + len(rules), budget)
        for rule in rules:
            if rule in self._unfit:
                raise NotForward
            binding: Binding = {}
            if not _match(_inputs(rule.conclusion), call[1], binding):
                continue
            for state in (yield from self._instances(rule, binding, budget)):
                if len(state) < len(rule.variables):
                    raise NotForward
                heads[tuple([substitute(pattern, state) for pattern in rule.conclusion.args])] = None
                if self._fired:
                    self._fired(rule, state)
                self._count(_MATCHES_PER_RESULT, budget)
        self._results[call] = list(heads)

    def _count(self, matches: int, budget: Budget) -> None:
        steps, self._matches = divmod(self._matches + matches, _MATCHES_PER_STEP)
        if steps:
            budget.spend(steps)

    def _candidates(self, symbol: Symbol, inputs: _Args) -> Sequence[Rule]:
        roots = [term for term in inputs if isinstance(term, App)]
        key = (symbol, *[root.symbol for root in roots])
        if key not in self._rules:
            outline = tuple([root.with_children((ANYTHING,) * len(root.args)) for root in roots])
            self._rules[key] = self._index.candidates(App(symbol, outline))
        return self._rules[key]

    def _instances(
        self, rule: Rule, binding: Binding, budget: Budget
    ) -> Generator[_Call, None, list[Binding]]:
        states = self._settled([binding], rule.conditions, budget)
        waiting = list(rule.premises)
        while waiting and states:
            premise = next((p for p in waiting if all(_is_ready(p, state) for state in states)), None)
            if premise is None:
                raise NotForward
            waiting.remove(premise)
            met = []
            for state in states:
                call = premise.formula.symbol, tuple([substitute(t, state) for t in _inputs(premise.formula)])
                if self._results.get(call) is None:
                    yield call
                results = self._results[call] or []
                self._count(1 + len(results) * (1 + _MATCHES_PER_STEP * len(premise.conditions)), budget)
                met += _meeting(premise, state, results)
            states = self._settled(met, rule.conditions, budget)
        return states

    def _settled(
        self, states: list[Binding], conditions: tuple[Condition, ...], budget: Budget
    ) -> list[Binding]:
        """Checks the conditions as far as they are closed, and takes the closed values that they force."""
        if not conditions:
            return states
        settled = []
        constraints = arithmetic_in(conditions)
        for state in states:
            self._count(len(conditions) * _MATCHES_PER_STEP // 2, budget)
            if len(constraints) == len(conditions):
                if (calculated := _calculated(state, constraints)) is not None:
                    settled.append(calculated)
                continue
            solutions = solve((), substitute_all(conditions, state))
            if len(solutions) > 1:
                raise NotForward
            for binding, _ in solutions:
                settled.append(state | {v: t for v, t in binding.items() if t.closed and v.copy == 0})
        return settled


def _calculated(state: Binding, constraints: list[Linear]) -> Binding | None:
    """Solves each equation that has one unknown. Gives None if a constraint is false, or cannot be met."""
    for constraint in constraints:
        total, unknown = constraint.constant, []
        for variable, coefficient in constraint.terms:
            if type(known := state.get(variable)) is Member:
                total += coefficient * known.number
            else:
                unknown.append((variable, coefficient))
        if not unknown and not Linear((), total, constraint.sign).holds({}):
            return None
        if len(unknown) == 1 and constraint.sign == "=":
            ((variable, coefficient),) = unknown
            value, remainder = divmod(-total, coefficient)
            if remainder or value < 0:
                return None
            return _calculated(state | {variable: numeral(value)}, constraints)
    return state


def _meeting(premise: Premise, state: Binding, results: list[_Args]) -> list[Binding]:
    """The extensions of the state under which the premise is true."""
    patterns, found = premise.formula.args, []
    for args in results:
        more = state.copy()
        if _match(patterns, args, more):
            found.append(more)
    if premise.positive:
        return found
    return [] if any(solve((), substitute_all(premise.conditions, more)) for more in found) else [state]


def _inputs(formula: App) -> _Args:
    return (formula.args[SOURCE],) if is_transition(formula) else formula.args


def _is_fit(rule: Rule) -> bool:
    conditions = (*rule.conditions, *(c for p in rule.premises for c in p.conditions))
    patterns = (*_inputs(rule.conclusion), *(p.formula for p in rule.premises))
    matched = all(
        set(p.bound) <= set(p.formula.variables) - set(variables_of(_inputs(p.formula)))
        for p in rule.premises
    )
    return (
        rule.is_simple
        and matched
        and all(term.plain for term in patterns)
        and not any(map(is_abstract, conditions))
    )


def _is_ready(premise: Premise, state: Binding) -> bool:
    if premise.positive:
        return all(v in state for term in _inputs(premise.formula) for v in term.variables)
    return all(v in state or v is ANYTHING or v in premise.bound for v in premise.variables)


def _match(patterns: _Args, terms: _Args, binding: Binding) -> bool:
    for pattern, term in zip(patterns, terms, strict=False):
        assert isinstance(term, App)
        if type(pattern) is Var:
            if binding.setdefault(pattern, term) is not term:
                return False
            if pattern.is_parameter and not is_of_sort(term, pattern.sort):
                return False
        elif pattern is not term:
            assert isinstance(pattern, App)
            if pattern.closed or pattern.symbol != term.symbol or len(pattern.args) != len(term.args):
                return False
            if pattern.open_size > LARGE:
                charge_symbols(1)
            if not _match(pattern.args, term.args, binding):
                return False
    return True
