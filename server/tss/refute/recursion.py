"""Tries small bodies for a binder that is unfolded by substitution, so that loops through it can be pumped.

Example. With `P = τ.0 | X`, the rule `P[rec X.P/X] --α--> P' / rec X.P --α--> P'` says of one closed term
what a rule for a constant would, and `pumps` finds that it has infinitely many targets.

Why it is sound. Each new clause is an instance of a rule.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product

from tss.core.conditions import Definition
from tss.core.formulas import Relation, subject_of
from tss.core.functions import Substitute
from tss.core.grammar import alternatives_of, marks_for
from tss.core.members import smallest_members
from tss.core.signature import is_of_sort, some_member
from tss.core.sorts import Sort
from tss.core.terms import App, Term, variables_of
from tss.engine.instances import specialised
from tss.evidence.instances import Instance
from tss.evidence.witnesses import Witness
from tss.refute.refuter import Refutation, Refuter, Wanted
from tss.solver.solve import solve

_MEMBERS_TRIED = 12
_MOST_NEIGHBOURS = 2
_MOST_BODIES = 24


@dataclass(frozen=True)
class SmallBodies:
    method: Refutation

    def witnesses(
        self, refuter: Refuter, relation: Relation, wanted: Wanted, steps: int
    ) -> Iterator[Witness]:
        instances = refuter.theory.instances
        unfoldings = {instance: _unfolding_in(instance) for instance in instances}
        if any(unfoldings.values()):
            special = [
                each for i, call in unfoldings.items() for each in (_with_bodies(i, call) if call else [i])
            ]
            yield from self.method.witnesses(Refuter(refuter.theory, special), relation, wanted, steps)


def _unfolding_in(instance: Instance) -> App | None:
    """Finds a substitution whose value a premise of the same relation starts from."""
    sources = variables_of(subject_of(f) for f in instance.body if f.symbol == instance.head.symbol)
    definitions = (c for c in instance.conditions if isinstance(c, Definition) and c.result in sources)
    return next((c.call for c in definitions if isinstance(c.call.symbol, Substitute)), None)


def _with_bodies(instance: Instance, substitution: App) -> Iterator[Instance]:
    body, _, name = substitution.args
    chosen = some_member(name.sort)
    for value in islice(_bodies(body.sort, chosen), _MOST_BODIES):
        for solution in solve([(body, value), (name, chosen)], instance.conditions):
            yield specialised(instance, solution)


def _bodies(sort: Sort, name: App) -> Iterator[Term]:
    """Gives one operator round the name, with small terms that are more than constants beside it."""
    rows = [(symbol, row) for (symbol, _), rows in alternatives_of(sort).applied.items() for row in rows]
    for symbol, row in rows:
        if not marks_for(sort, symbol):
            neighbours = [_neighbours(inner) for inner in row]
            for place in (n for n, inner in enumerate(row) if is_of_sort(name, inner)):
                for args in product(*neighbours[:place], [name], *neighbours[place + 1 :]):
                    yield App(symbol, args)


def _neighbours(sort: Sort) -> list[App]:
    members = smallest_members(sort, _MEMBERS_TRIED)
    return [m for m in members if m.args][:_MOST_NEIGHBOURS] or list(members[:1])
