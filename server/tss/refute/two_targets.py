"""Refutes `deterministic` by deriving two transitions at once, from one origin and to different targets.

Example. The two rules for `P + Q` overlap. Their premises are derived together, which gives `a.P + a.Q`, and
then `P` and `Q` are given different values.

Why it is sound. Nothing here is trusted. The checker replays both proofs, and their conclusions are compared.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice, product

from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import Condition, Equation, substitute_all
from tss.core.formulas import ANYTHING, TARGET, Relation
from tss.core.substitution import Substitution, apply, renaming
from tss.core.symbols import HelperSymbol
from tss.core.terms import App, variables_of
from tss.engine.derive import as_goal
from tss.evidence.answers import Answer, Valuation
from tss.evidence.checker import Rejected
from tss.evidence.determinism import TwoTargets
from tss.evidence.instances import Instance
from tss.evidence.pieces import Link
from tss.evidence.proofs import LEFT_OUT, Proof
from tss.refute.candidates import closed_values
from tss.refute.refuter import Refuter
from tss.refute.specialising import evaluated, shared_parts
from tss.solver.index import Index
from tss.solver.solve import solve

_BOTH = HelperSymbol("both")
_DEPTHS = (1, 2, 3, 5)
_WIDTH = 8
_STEPS_PER_PAIR = 1_000
_ANSWERS_PER_PAIR = 6
_VALUES_PER_ANSWER = 12


@dataclass(frozen=True, eq=False)
class _Both:
    """Two instances side by side, as one inference that concludes the pair of their heads."""

    links: tuple[Link, Link]
    head: App
    body: tuple[App, ...]
    conditions: tuple[Condition, ...]

    def proof(self, value: Valuation, premises: list[Proof]) -> Proof:
        first, second = self.links
        own = len(first.instance.body)
        both = (first.proof(value, premises[:own]), second.proof(value, premises[own:]))
        return Proof(LEFT_OUT, self.head, values={}, premises=both)


def two_targets(refuter: Refuter, relation: Relation, steps: int) -> TwoTargets | None:
    """It raises `OutOfSteps` if it could not finish."""
    budget = Budget(steps)
    instances = [i for i in refuter.theory.instances if i.head.symbol == relation.symbol and not i.general]
    pairs: list[_Both] = []
    with suppress(OutOfSteps), budget.holding_back(steps // 2):
        pairs += _overlapping(instances, budget)
    # Two different rules are likelier to disagree than one rule is with itself.
    pairs.sort(key=lambda both: both.links[0].instance.rule is both.links[1].instance.rule)
    for depth, both in product(_DEPTHS, pairs):
        if depth == _DEPTHS[0] or both.body:
            for found in budget.ration(_STEPS_PER_PAIR, partial(_first_witness, refuter, both, depth)):
                return found
    return None


def _overlapping(instances: Sequence[Instance], budget: Budget) -> Iterator[_Both]:
    """The instances come simplest first, and so do their pairs."""
    index = Index((instance.head, number) for number, instance in enumerate(instances))
    for number, second in enumerate(instances):
        for other in index.candidates(second.head.with_children((*second.head.args[:TARGET], ANYTHING))):
            if other <= number:
                budget.spend()
                if both := _side_by_side(instances[other], second):
                    yield both


def _side_by_side(*instances: Instance) -> _Both | None:
    links, heads, body = [], [], []
    conditions: list[Condition] = []
    for instance in instances:
        names = renaming(
            variables_of((instance.head, *instance.body, *instance.values.values(), *instance.conditions))
        )
        links.append(Link(instance, through=-1, values=names))
        heads.append(apply(instance.head, names))
        body += [apply(formula, names) for formula in instance.body]
        conditions += substitute_all(instance.conditions, names)
    first, second = heads
    conditions += [Equation(a, b) for a, b in zip(first.args[:TARGET], second.args[:TARGET], strict=True)]
    conditions.append(Equation(first.args[TARGET], second.args[TARGET], positive=False))
    if (shared := shared_parts(conditions)) is None:
        return None
    conditions += shared
    return _Both((links[0], links[1]), App(_BOTH, (first, second)), tuple(body), tuple(conditions))


def _first_witness(refuter: Refuter, both: _Both, depth: int, budget: Budget) -> Iterator[TwoTargets]:
    answers = refuter.search(_WIDTH).derivations(both, as_goal(both.head), depth, budget)
    for answer in islice(answers, _ANSWERS_PER_PAIR):
        for special in evaluated(answer, budget):
            for values in islice(closed_values(special, refuter.mentions), _VALUES_PER_ANSWER):
                budget.spend()
                if found := _replayed(refuter, special, values):
                    yield found
                    return


def _replayed(refuter: Refuter, answer: Answer, values: Substitution) -> TwoTargets | None:
    if not solve((), substitute_all(answer.conditions, values)):
        return None
    first, second = answer.proof(values).premises
    return checked_pair(refuter, first, second)


def checked_pair(refuter: Refuter, first: Proof, second: Proof) -> TwoTargets | None:
    a, b = first.conclusion, second.conclusion
    if a is b or (a.symbol, a.args[:TARGET]) != (b.symbol, b.args[:TARGET]):
        return None
    try:
        refuter.replay.check(first)
        refuter.replay.check(second)
    except Rejected:
        return None
    return TwoTargets((first, second))
