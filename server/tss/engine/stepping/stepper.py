"""The transitions of a closed term."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from tss.core.budget import Budget, OutOfSteps
from tss.core.builtins import Undecided
from tss.core.formulas import LABEL, SOURCE, Relation
from tss.core.rules import Rule
from tss.core.signature import is_of_sort
from tss.core.substitution import apply
from tss.core.terms import Term
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.compiled.stages import Found, NotForward
from tss.engine.stepping.cuts import Limit
from tss.engine.stepping.derivations import Derivations
from tss.engine.stepping.families import merged, orbit_of
from tss.engine.stepping.forward import Forward, NewNames
from tss.engine.stepping.indices import formula_of, indices_for
from tss.engine.stepping.moves import Move
from tss.engine.stepping.resolver import LEAST_SHARE, Moves, Resolver
from tss.solver.solve import solve

STEPS = 16_000
"""A search for one term in one relation may take this many steps, at effort 1."""

_STEPS_PER_SYMBOL = 100


def steps_for(source: Term, steps: int) -> int:
    """A large term may take longer."""
    return steps + steps * min(source.size, STEPS) * _STEPS_PER_SYMBOL // STEPS


class Stepper:
    """Lists transitions. A family with up to `written_out` members is listed one by one.

    `effort` multiplies the limits of searches and of evaluations. `relations` only spare it some sort checks.
    """

    def __init__(
        self,
        rules: Sequence[Rule],
        written_out: int,
        steps: int = STEPS,
        *,
        relations: Collection[Relation] = (),
        effort: int = 1,
    ) -> None:
        functions = Functions(effort)
        self._steps = effort * steps
        self._resolver = Resolver(rules, functions, written_out)
        self._derivations = Derivations()
        self._forward = Forward(rules, relations, functions, self._derivations)

    def moves(
        self,
        relations: Iterable[Relation],
        source: Term,
        label: Term | None = None,
        index: Term | None = None,
    ) -> Iterator[Moves]:
        """Each relation that reaches the limit halves it for those that follow."""
        steps = steps_for(source, self._steps)
        for relation in relations:
            indices = indices_for(relation, index)
            if indices is None or not is_of_sort(source, relation.sorts[SOURCE]):
                yield Moves([], cuts=())
                continue
            moves = self.moves_in(relation, indices, source, label, steps)
            if Limit.STEPS in moves.cuts:
                steps = max(steps // 2, self._steps // LEAST_SHARE)
            yield moves

    def moves_in(
        self, relation: Relation, indices: tuple[Term, ...], source: Term, label: Term | None, steps: int
    ) -> Moves:
        """Runs the rules forward if they allow it, and otherwise resolves."""
        budget = Budget(steps)
        with suppress(NotForward, OutOfSteps, Undecided):
            try:
                found = self._forward.transitions(relation, indices)(source, budget)
            except NewNames as new:
                return Moves(self._families(relation, indices, source, label, new.found), cuts=())
            wanted = [outputs for outputs in found if label in (None, outputs[LABEL])]
            formulas = [formula_of(relation, indices, source, outputs) for outputs in wanted]
            return Moves([Move.of(self._derivations[formula]) for formula in formulas], cuts=())
        return self._resolver.moves(relation, indices, source, label, max(budget.left, steps // LEAST_SHARE))

    def _families(
        self, relation: Relation, indices: tuple[Term, ...], source: Term, label: Term | None, found: Found
    ) -> list[Move]:
        """Lists results that stand for their orbits."""
        orbits = self._forward.orbits
        fixed = orbits.in_play((*indices, source))
        moves = []
        for outputs in found:
            answer = self._derivations[formula_of(relation, indices, source, outputs)]
            move = orbit_of(answer, orbits.new_names(fixed, outputs), fixed)
            for values, left in solve([(move.formula.args[LABEL], label)] if label else (), move.conditions):
                moves.append(
                    replace(move, formula=apply(move.formula, values), conditions=left, values=values)
                )
        return merged(moves, orbits.sets)

    def resolved(self, relation: Relation, source: Term, label: Term | None, steps: int) -> Moves:
        """Finds the transitions by resolution alone."""
        return self._resolver.moves(relation, (), source, label, steps)
