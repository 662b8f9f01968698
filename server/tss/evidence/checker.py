"""Replays a proof against the rules as written. It searches for nothing, and trusts nothing of the search.

A negative premise has no finite proof to replay, so whether one is certainly true is asked of the caller.
"""

from collections.abc import Callable, Collection, Iterable

from tss.core.conditions import Condition, Denial, Equation, Linear, arithmetic_in, substitute_all
from tss.core.formulas import ANYTHING
from tss.core.rules import Premise, Rule
from tss.core.signature import any_of_empty_sort, is_of_sort
from tss.core.substitution import apply
from tss.core.terms import Pow, Term, Var, is_opaque
from tss.core.traversal import subterms
from tss.evidence.proofs import Proof, whole
from tss.solver import arithmetic
from tss.solver.premise_sets import values_of
from tss.solver.solve import solve


class Rejected(Exception):
    """The tree is not a proof."""


class Checker:
    def __init__(self, rules: Collection[Rule], certainly: Callable[[Denial], bool]) -> None:
        self._rules = set(rules)
        self._certainly = certainly

    def check(self, proof: Proof) -> None:
        """Raises `Rejected` unless the proof is one."""
        self._check(proof, (), (), set())

    def _check(
        self, proof: Proof, open_: tuple[Var, ...], assumed: tuple[Linear, ...], met: set[object]
    ) -> None:
        """Below an infinite premise set, the proof must do for all `open_` parameters that meet `assumed`."""
        if (proof, open_, assumed) in met:
            return
        rule = proof.rule
        _require(rule in self._rules, "the rule is not in the specification")
        values = _instance(proof, rule.variables, {}, open_)
        _require(apply(rule.conclusion, values) is proof.conclusion, "the conclusion is not the rule's")
        for condition in substitute_all(rule.conditions, values):
            _require(_holds(condition, assumed), "a side condition is not certainly true")
        proved = {premise.conclusion: premise for premise in proof.premises}
        for place, premise in enumerate(rule.premises):
            if not premise.positive:
                self._check_negative(proof, premise, values, open_)
                continue
            inner_open, inner_assumed = open_, assumed
            if place in proof.opened:
                parameters = _new_parameters(premise, proof.opened[place], open_)
                rows: list[tuple[Term, ...]] | None = [parameters]
                inner_open += parameters
                renamed = values | dict(zip(premise.bound, parameters, strict=True))
                inner_assumed += tuple(arithmetic_in(substitute_all(premise.conditions, renamed)))
            else:
                rows = _members(premise, values)
            _require(rows is not None, "an infinite premise set lacks a general proof")
            for row in rows or ():
                chosen = values | dict(zip(premise.bound, row, strict=True))
                formula = apply(premise.formula, _instance(proof, premise.variables, chosen, open_))
                _require(formula in proved, "a premise lacks a proof")
                self._check(proved[formula], inner_open, inner_assumed, met)
        met.add((proof, open_, assumed))

    def _check_negative(
        self, proof: Proof, premise: Premise, values: dict[Var, Term], open_: tuple[Var, ...]
    ) -> None:
        if any_of_empty_sort(premise.bound):
            return
        kept = {v: v for v in (ANYTHING, *premise.bound)}
        local = _instance(proof, premise.variables, {**values, **kept}, open_)
        conditions = substitute_all(premise.conditions, local)
        denial = Denial(apply(premise.formula, local), conditions, tuple(kept.values()))
        _require(self._certainly(denial), "a negative premise is not certainly true")


def _require(truth: bool, complaint: str) -> None:
    if not truth:
        raise Rejected(complaint)


def _members(premise: Premise, values: dict[Var, Term]) -> list[tuple[Term, ...]] | None:
    if not premise.bound:
        return [()]
    conditions = substitute_all(premise.conditions, values)
    # A set whose arithmetic has no solution is empty, whatever its abstract conditions mean.
    return values_of(premise.bound, conditions) if solve((), conditions) else []


def _new_parameters(premise: Premise, terms: tuple[Term, ...], open_: tuple[Var, ...]) -> tuple[Var, ...]:
    """Each must be free to take every value of its set, whatever the others and the enclosing ones are."""
    parameters = tuple(dict.fromkeys(t for t in terms if isinstance(t, Var) and t not in open_))
    are_new = len(parameters) == len(terms) and not any(v.copy < 1 for v in parameters)
    _require(
        are_new and [v.sort for v in parameters] == [j.sort for j in premise.bound],
        "a general proof does not leave its parameters open",
    )
    return parameters


def _instance(
    proof: Proof, variables: Iterable[Var], given: dict[Var, Term], open_: tuple[Var, ...]
) -> dict[Var, Term]:
    values = dict(given)
    for variable in sorted(variables, key=lambda v: v.subscript is not None):
        if variable in values:
            continue
        key, may_mention = variable, open_
        if isinstance(variable.subscript, Var):
            subscript = values[variable.subscript]
            key = _subscripted_key(proof, variable, subscript)
            if key is variable:
                may_mention += subscript.variables
        _require(key in proof.values, "a variable has no value")
        value = values[variable] = proof.values[key]
        _require(set(value.variables) <= set(may_mention), "a value is not closed")
        _require(value.plain or not any(map(is_opaque, subterms(value))), "a value is opaque")
        _require(is_of_sort(value, variable.sort), "a parameter's value is not in its set")
    return values


def _subscripted_key(proof: Proof, variable: Var, subscript: Term) -> Var:
    """Equal subscripts must give equal values, so a key that stands for many of them must be the only one."""
    keys = [key for key in proof.values if key.subscript is not None and key.name == variable.name]
    if keys == [whole(variable)]:
        return keys[0]
    if not subscript.closed:
        _require(keys == [variable], "subscripts may coincide")
        return variable
    _require(all(key.subscript and key.subscript.closed for key in keys), "subscripts may coincide")
    return variable.with_subscript(subscript)


def _holds(condition: Condition, assumed: tuple[Linear, ...]) -> bool:
    if isinstance(condition, Linear):
        return arithmetic.entails(assumed, condition) if condition.terms else condition.holds({})
    if isinstance(condition, Equation):
        if condition.positive:
            return condition.left is condition.right
        return _differ(condition.left, condition.right)
    return False


def _differ(left: Term, right: Term) -> bool:
    """Whatever the open parameters are."""
    if isinstance(left, Pow) or isinstance(right, Pow):
        return False
    if isinstance(left, Var) or isinstance(right, Var):
        return left.sort != right.sort
    if left.symbol != right.symbol or len(left.args) != len(right.args):
        return True
    pairs = zip(left.args, right.args, strict=True)
    return any([_differ(a, b) for a, b in pairs])  # noqa: C419 - see threads.py
