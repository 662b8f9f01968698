"""Derives the rules that are likeliest to be to blame, each with steps of its own.

Example. In the π-calculus, `Close` puts a name in the target that only its premises' labels show. A search
through all the rules in turn runs out of steps before it has derived those premises.

Why it is sound. It only chooses which derivations `open_variables` would have to find.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

from tss.core.budget import Budget
from tss.core.formulas import Relation, is_transition
from tss.core.properties import Property, origin_variables
from tss.core.symbols import Symbol
from tss.core.terms import App, Var, variables_of
from tss.engine.derive import Deriver, as_goal
from tss.engine.search import Search
from tss.evidence.answers import Answer
from tss.evidence.instances import Instance
from tss.evidence.witnesses import Witness
from tss.refute.refuter import Refuter, Wanted
from tss.solver.determined import spread

_SHARES = 4
"""One rule may take the search's steps divided by this, at each depth."""


@dataclass(frozen=True)
class Suspects:
    depths: range
    width: int

    def witnesses(
        self, refuter: Refuter, relation: Relation, wanted: Wanted, steps: int
    ) -> Iterator[Witness]:
        """A suspect may also belong to a relation whose steps this one passes on."""
        budget, props = Budget(steps), list(wanted())
        relevant = _passed_on(relation.symbol, refuter.instances)
        suspects = [i for i in refuter.instances if i.head.symbol in relevant and _is_suspect(i, props)]
        search = Search(refuter.instances, self.width, tests_last=True)
        for depth, instance in product(self.depths, suspects):
            derive = partial(search.through, instance, as_goal(instance.head), depth)
            for answer in budget.ration(steps // _SHARES, derive):
                if instance.head.symbol == relation.symbol:
                    yield from refuter.witnesses_in(answer, wanted, budget)
                elif any(_open_variables(answer.formula, prop) for prop in wanted()):
                    for further in _through_a_rule(answer, relation, refuter, budget):
                        yield from refuter.witnesses_in(further, wanted, budget)


def _passed_on(symbol: Symbol, instances: Iterable[Instance]) -> set[Symbol]:
    return {symbol, *(i.body[0].symbol for i in instances if i.head.symbol == symbol and _only_passes_on(i))}


def _only_passes_on(instance: Instance) -> bool:
    return len(instance.body) == 1 and is_transition(instance.body[0])


def _through_a_rule(answer: Answer, relation: Relation, refuter: Refuter, budget: Budget) -> Iterator[Answer]:
    deriver = Deriver(lambda _: [answer], budget)
    for instance in refuter.instances:
        if instance.head.symbol == relation.symbol and _only_passes_on(instance):
            yield from deriver.derive(instance, as_goal(instance.head))


def _open_variables(formula: App, prop: Property) -> set[Var]:
    destination = variables_of(formula.args[part] for part in prop.destination)
    return {v for v in destination if not v.sort.is_finite} - {*origin_variables(formula, prop)}


def _is_suspect(instance: Instance, props: Iterable[Property]) -> bool:
    """Some variable of the destination comes neither from the origin nor from a premise's destination."""
    own = [formula for formula in instance.body if formula.symbol == instance.head.symbol]
    for prop in props:
        known = {
            *origin_variables(instance.head, prop),
            *variables_of(f.args[part] for f in own for part in prop.destination),
        }
        spread(instance.conditions, known)
        if instance.body and not known.issuperset(_open_variables(instance.head, prop)):
            return True
    return False
