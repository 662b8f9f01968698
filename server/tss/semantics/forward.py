"""Runs rules forward on closed terms, by matching alone. It is many times quicker than resolution.

It covers the common case: each premise's source is closed by the time it is reached, every result is closed,
and no term needs its own transitions. Anything else raises `NotForward`, and the caller resolves instead.
"""

from __future__ import annotations

from collections.abc import Sequence

from tss.logic.budget import checkpoint
from tss.logic.conditions import Condition, is_abstract, substitute_all
from tss.logic.index import Index
from tss.logic.rules import ANYTHING, SOURCE, Premise, Rule, is_transition
from tss.logic.solve import solve
from tss.logic.terms import App, Term, Var, substitute, variables_of
from tss.logic.unify import Binding

_MAX_NESTING = 2_500
_MAX_RESULTS = 100_000

_Args = tuple[Term, ...]


class NotForward(Exception):
    pass


class Forward:
    def __init__(self, rules: Sequence[Rule]) -> None:
        self._index = Index((App(r.conclusion.symbol, _inputs(r.conclusion)), r) for r in rules)
        self._rules: dict[tuple[str, ...], Sequence[Rule]] = {}
        self._unfit = {rule for rule in rules if not _is_fit(rule)}
        # None while under way, and for good if that ends in `NotForward`.
        self._results: dict[tuple[str, _Args], list[_Args] | None] = {}
        self._nesting = 0

    def results(self, symbol: str, inputs: _Args) -> list[_Args]:
        """The arguments of the true formulas with this source; for a predicate, with these arguments."""
        found = self._results.get((symbol, inputs), False)
        if found is None or self._nesting > _MAX_NESTING:
            raise NotForward
        if not isinstance(found, bool):
            return found
        checkpoint()
        self._results[symbol, inputs] = None
        self._nesting += 1
        try:
            heads = [args for rule in self._candidates(symbol, inputs) for args in self._fire(rule, inputs)]
        finally:
            self._nesting -= 1
        results = self._results[symbol, inputs] = list(dict.fromkeys(heads))
        return results

    def _candidates(self, symbol: str, inputs: _Args) -> Sequence[Rule]:
        roots = [term for term in inputs if isinstance(term, App)]
        key = (symbol, *[root.symbol for root in roots])
        if key not in self._rules:
            outline = tuple([App(r.symbol, (ANYTHING,) * len(r.args), r.sort) for r in roots])
            self._rules[key] = self._index.candidates(App(symbol, outline))
        return self._rules[key]

    def _fire(self, rule: Rule, inputs: _Args) -> list[_Args]:
        if rule in self._unfit:
            raise NotForward
        binding: Binding = {}
        if not _match(_inputs(rule.conclusion), inputs, binding):
            return []
        states = _settled(binding, rule.conditions) if rule.conditions else [binding]
        waiting = list(rule.premises)
        while waiting and states:
            premise = next((p for p in waiting if all(_is_ready(p, state) for state in states)), None)
            if premise is None:
                raise NotForward
            waiting.remove(premise)
            states = [more for state in states for more in self._meet(premise, state)]
            if rule.conditions:
                states = [b for state in states for b in _settled(state, rule.conditions)]
            if len(states) > _MAX_RESULTS:
                raise NotForward
        if any(len(state) < len(rule.variables) for state in states):
            raise NotForward
        patterns = rule.conclusion.args
        return [tuple([substitute(pattern, state) for pattern in patterns]) for state in states]

    def _meet(self, premise: Premise, state: Binding) -> list[Binding]:
        inputs = tuple([substitute(term, state) for term in _inputs(premise.formula)])
        patterns, found = premise.formula.args, []
        for args in self.results(premise.formula.symbol, inputs):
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


def _settled(state: Binding, conditions: tuple[Condition, ...]) -> list[Binding]:
    """Checks the conditions as far as they are closed, and takes the closed values that they force."""
    solutions = solve((), substitute_all(conditions, state))
    if len(solutions) > 1:
        raise NotForward
    return [
        state | {v: t for v, t in binding.items() if t.closed and v.copy == 0} for binding, _ in solutions
    ]


def _match(patterns: _Args, terms: _Args, binding: Binding) -> bool:
    for pattern, term in zip(patterns, terms, strict=False):
        assert type(term) is App
        if type(pattern) is Var:
            if binding.setdefault(pattern, term) is not term or (pattern.sort and pattern.sort != term.sort):
                return False
        elif pattern is not term:
            assert type(pattern) is App
            if pattern.closed or pattern.symbol != term.symbol or len(pattern.args) != len(term.args):
                return False
            if not _match(pattern.args, term.args, binding):
                return False
    return True
