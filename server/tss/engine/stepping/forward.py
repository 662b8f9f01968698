"""Runs rules forward on closed terms, by matching alone. It is many times quicker than resolution.

    x --a--> x' / x + y --a--> x'

For the source `p + q`, matching gives `x` and `y`. Each transition of `p` then gives `a` and `x'`.

It covers the common case: each premise's source is closed by the time it is reached, every result is closed,
and no term needs its own transitions. Anything else raises `NotForward`, and the caller resolves instead.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from typing import TypeAlias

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

# Work is counted in matches, which cost much less than a step.
_MATCHES_PER_STEP = 16
_MATCHES_PER_RESULT = 8
_MATCHES_PER_RULE_CONDITION = 8
_MATCHES_PER_PREMISE_CONDITION = 16

_Args: TypeAlias = tuple[Term, ...]
_Call: TypeAlias = tuple[Symbol, _Args]
"""A relation with a source, or a predicate with its arguments."""


class NotForward(Exception):
    """The rules cannot be run by matching alone."""


class Forward:
    """Runs rules, and tells `fired` of each instance that applies, after those that prove its premises.

    The results that it keeps are the state of one command's exploration, and no cache. A term is run once,
    and is paid for by the search that reaches it first.
    """

    def __init__(self, rules: Sequence[Rule], fired: Callable[[Rule, Binding], None] | None = None) -> None:
        self._index = Index((App(r.conclusion.symbol, _inputs(r.conclusion)), r) for r in rules)
        self._rules: dict[tuple[Symbol, ...], Sequence[Rule]] = {}
        self._not_forward = {rule for rule in rules if not _can_run_forward(rule)}
        self._fired = fired
        # A call has None while it is under way, and for good if that ends in an exception.
        self._results: dict[_Call, list[_Args] | None] = {}
        self._matches = 0

    def results(self, symbol: Symbol, inputs: _Args, budget: Budget) -> list[_Args]:
        """Gives the arguments of each true formula with this source, or these arguments of a predicate."""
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
        symbol, inputs = call
        rules = self._candidates(symbol, inputs)
        self._count(1 + len(rules), budget)
        for rule in rules:
            if rule in self._not_forward:
                raise NotForward
            start: Binding = {}
            if not _match(_inputs(rule.conclusion), inputs, start):
                continue
            for binding in (yield from self._instances(rule, start, budget)):
                if len(binding) < len(rule.variables):
                    raise NotForward
                heads[tuple([substitute(pattern, binding) for pattern in rule.conclusion.args])] = None
                if self._fired:
                    self._fired(rule, binding)
                self._count(_MATCHES_PER_RESULT, budget)
        self._results[call] = list(heads)

    def _count(self, matches: int, budget: Budget) -> None:
        steps, self._matches = divmod(self._matches + matches, _MATCHES_PER_STEP)
        if steps:
            budget.spend(steps)

    def _candidates(self, symbol: Symbol, inputs: _Args) -> Sequence[Rule]:
        """Looks the rules up by the roots of the inputs alone, so that few look-ups serve all terms."""
        roots = [term for term in inputs if isinstance(term, App)]
        key = (symbol, *[root.symbol for root in roots])
        if key not in self._rules:
            outline = tuple([root.with_children((ANYTHING,) * len(root.args)) for root in roots])
            self._rules[key] = self._index.candidates(App(symbol, outline))
        return self._rules[key]

    def _instances(self, rule: Rule, start: Binding, budget: Budget) -> Generator[_Call, None, list[Binding]]:
        """Extends the binding in every way that makes the premises true. Yields the calls that it needs."""
        bindings = self._under_conditions([start], rule.conditions, budget)
        waiting = list(rule.premises)
        while waiting and bindings:
            premise = next((p for p in waiting if all(_is_ready(p, binding) for binding in bindings)), None)
            if premise is None:
                raise NotForward
            waiting.remove(premise)
            met = []
            for binding in bindings:
                call = (
                    premise.formula.symbol,
                    tuple([substitute(t, binding) for t in _inputs(premise.formula)]),
                )
                if self._results.get(call) is None:
                    yield call
                results = self._results[call] or []
                per_result = 1 + _MATCHES_PER_PREMISE_CONDITION * len(premise.conditions)
                self._count(1 + len(results) * per_result, budget)
                met += _extensions(premise, binding, results)
            bindings = self._under_conditions(met, rule.conditions, budget)
        return bindings

    def _under_conditions(
        self, bindings: list[Binding], conditions: tuple[Condition, ...], budget: Budget
    ) -> list[Binding]:
        """Checks the conditions as far as they are closed, and takes the closed values that they force."""
        if not conditions:
            return bindings
        kept = []
        constraints = arithmetic_in(conditions)
        for binding in bindings:
            self._count(len(conditions) * _MATCHES_PER_RULE_CONDITION, budget)
            if len(constraints) == len(conditions):
                if (calculated := _calculated(binding, constraints)) is not None:
                    kept.append(calculated)
                continue
            solutions = solve((), substitute_all(conditions, binding))
            if len(solutions) > 1:
                raise NotForward
            for forced, _ in solutions:
                # Unification may bring in variables of its own, which are copies.
                kept.append(binding | {v: t for v, t in forced.items() if t.closed and v.copy == 0})
        return kept


def _calculated(binding: Binding, constraints: list[Linear]) -> Binding | None:
    """Solves each equation that has one unknown. Gives None if a constraint is false, or cannot be met."""
    for constraint in constraints:
        total, unknown = constraint.constant, []
        for variable, coefficient in constraint.terms:
            if type(known := binding.get(variable)) is Member:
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
            return _calculated(binding | {variable: numeral(value)}, constraints)
    return binding


def _extensions(premise: Premise, binding: Binding, results: list[_Args]) -> list[Binding]:
    """Gives the extensions of the binding under which the premise is true."""
    patterns, found = premise.formula.args, []
    for args in results:
        more = binding.copy()
        if _match(patterns, args, more):
            found.append(more)
    if premise.positive:
        return found
    is_refuted = any(solve((), substitute_all(premise.conditions, more)) for more in found)
    return [] if is_refuted else [binding]


def _inputs(formula: App) -> _Args:
    return (formula.args[SOURCE],) if is_transition(formula) else formula.args


def _can_run_forward(rule: Rule) -> bool:
    conditions = (*rule.conditions, *(c for p in rule.premises for c in p.conditions))
    patterns = (*_inputs(rule.conclusion), *(p.formula for p in rule.premises))
    # The parameters of a set of negative premises must get their values from the transitions found.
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


def _is_ready(premise: Premise, binding: Binding) -> bool:
    """A positive premise needs values for its inputs, and a negative one for all that it does not bind."""
    if premise.positive:
        return all(v in binding for term in _inputs(premise.formula) for v in term.variables)
    return all(v in binding or v is ANYTHING or v in premise.bound for v in premise.variables)


def _match(patterns: _Args, terms: _Args, binding: Binding) -> bool:
    """Extends the binding so that it turns the patterns into the closed terms, and tells whether it could."""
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
