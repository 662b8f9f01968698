"""Replays a proof against the rules as written. It searches for nothing, and trusts nothing of the search.

At each node it puts the proof's values into the rule. The conclusion must be the node's, each side condition
must be true, and each positive premise must be the conclusion of a child. Given the rule
`x --> y / f(x) --> y` and the values `x = c, y = d`, a node must conclude `f(c) --> d`, and a child
`c --> d`.

A negative premise has no finite proof to replay. The checker hands back those that the proof assumes.
"""

from collections.abc import Collection, Iterable

from tss.core.builtins import Undecided, are_apart
from tss.core.conditions import Computed, Condition, Denial, Equation, Linear, arithmetic_in, substitute_all
from tss.core.evaluation import Evaluator
from tss.core.formulas import ANYTHING
from tss.core.functions import calls_in
from tss.core.rules import Premise, Rule
from tss.core.signature import any_of_empty_sort, is_of_sort
from tss.core.substitution import apply
from tss.core.terms import Term, Var, is_opaque
from tss.core.traversal import differences, subterms
from tss.evidence.proofs import Proof, whole
from tss.solver import arithmetic
from tss.solver.premise_sets import values_of
from tss.solver.solve import entails, solve


class Rejected(Exception):
    """The tree is not a proof."""


class Checker:
    def __init__(self, rules: Collection[Rule]) -> None:
        self._rules = set(rules)

    def check(self, proof: Proof) -> list[Denial]:
        """Raises `Rejected`, or gives negative premises that make the tree a proof if they are all true."""
        replay = _Replay(self._rules)
        replay.check(proof, open_=(), assumed=())
        return list(replay.denials)


class _Replay:
    def __init__(self, rules: Collection[Rule]) -> None:
        self._rules = rules
        self._accepted: set[tuple[Proof, tuple[Var, ...], tuple[Linear, ...]]] = set()
        self.denials: dict[Denial, None] = {}

    def check(self, proof: Proof, open_: tuple[Var, ...], assumed: tuple[Linear, ...]) -> None:
        """Below an infinite premise set, the proof must do for all `open_` parameters that meet `assumed`."""
        if (proof, open_, assumed) in self._accepted:
            return
        rule = proof.rule
        _require(rule in self._rules, "the rule is not in the specification")
        values = _instance(proof, rule.variables, {}, open_)
        _require(apply(rule.conclusion, values) is proof.conclusion, "the conclusion is not the rule's")
        for condition in substitute_all(rule.conditions, values):
            if isinstance(condition, Denial):
                self.denials[condition] = None
            else:
                _require(_holds(condition, assumed), "a side condition is not certainly true")
        proved = {premise.conclusion: premise for premise in proof.premises}
        for place, premise in enumerate(rule.premises):
            if not premise.positive:
                self._assume(proof, premise, values, open_)
                continue
            inner_open, inner_assumed = open_, assumed
            if place in proof.opened:
                parameters = _new_parameters(premise, proof.opened[place], open_)
                rows: list[tuple[Term, ...]] = [parameters]
                inner_open += parameters
                renamed = values | dict(zip(premise.bound, parameters, strict=True))
                inner_assumed += tuple(arithmetic_in(substitute_all(premise.conditions, renamed)))
            else:
                rows = _members(premise, values)
            for row in rows:
                chosen = values | dict(zip(premise.bound, row, strict=True))
                formula = apply(premise.formula, _instance(proof, premise.variables, chosen, open_))
                _require(formula in proved, "a premise lacks a proof")
                self.check(proved[formula], inner_open, inner_assumed)
        self._accepted.add((proof, open_, assumed))

    def _assume(
        self, proof: Proof, premise: Premise, values: dict[Var, Term], open_: tuple[Var, ...]
    ) -> None:
        if any_of_empty_sort(premise.bound):
            return
        kept = {v: v for v in (ANYTHING, *premise.bound)}
        local = _instance(proof, premise.variables, {**values, **kept}, open_)
        conditions = substitute_all(premise.conditions, local)
        self.denials[Denial(apply(premise.formula, local), conditions, tuple(kept.values()))] = None


def _require(truth: bool, complaint: str) -> None:
    if not truth:
        raise Rejected(complaint)


def _members(premise: Premise, values: dict[Var, Term]) -> list[tuple[Term, ...]]:
    if not premise.bound:
        return [()]
    conditions = substitute_all(premise.conditions, values)
    # A set whose arithmetic has no solution is empty, whatever its abstract conditions mean.
    rows = values_of(premise.bound, conditions) if solve((), conditions) else []
    if rows is None:
        raise Rejected("an infinite premise set lacks a general proof")
    return rows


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
        _require(not any(calls_in(value)), "a value holds a call")
        _require(not value.loose, "a value is only a piece of a term")
        _require(is_of_sort(value, variable.sort), "a value is not of its variable's sort")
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
        return any(are_apart(*pair) for pair in differences(condition.left, condition.right))
    if isinstance(condition, Computed):
        try:
            return Evaluator().is_true(condition)
        except Undecided:
            return bool(condition.variables) and entails(assumed, condition)
    return False
