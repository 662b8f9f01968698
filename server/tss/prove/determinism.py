"""Finds lemmas that some arguments of a formula leave at most one value for another.

Example. A big-step rule for `while` calls itself on a state that need not be smaller. Still each command and
state have at most one result, since the rules for a true and a false test cannot both apply.

Why it is sound. Take two proofs whose conclusions agree on the inputs, and the clauses that they end in. By
induction on the first proof, premises of the two that agree on inputs agree on outputs. If that forces the
conclusions' outputs to agree, or a contradiction, for every pair of clauses, the lemma holds. No termination
is needed.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from tss.core.budget import Budget
from tss.core.conditions import Condition, Equation
from tss.core.formulas import ANYTHING, BLANK, indices_of, is_transition
from tss.core.signature import is_of_sort
from tss.core.sorts import INT
from tss.core.substitution import apply
from tss.core.terms import App, Term
from tss.core.traversal import differences
from tss.evidence.lemmas import Function
from tss.prove.induction import Assumed, LemmaFinder
from tss.solver.clauses import Clause
from tss.solver.nominal import up_to_renaming
from tss.solver.program import contradictory
from tss.solver.solve import entails, solve
from tss.solver.unify import Binding, Pair

_MOST_ARGUMENTS_COMBINED = 4


class _Side(NamedTuple):
    """The last step of one of the two proofs."""

    head: App
    premises: tuple[App, ...]

    @staticmethod
    def of(clause: Clause) -> "_Side":
        return _Side(clause.head, tuple([literal.formula for literal in clause.body]))

    def under(self, binding: Binding) -> "_Side":
        return _Side(apply(self.head, binding), tuple([apply(formula, binding) for formula in self.premises]))


class Determinism(LemmaFinder[Function]):
    def guesses(self, clauses: Sequence[Clause]) -> Iterator[Function]:
        """The indices are always inputs. With many arguments, only all the others are tried as inputs."""
        head = clauses[0].head
        indices = tuple(range(len(indices_of(head)))) if is_transition(head) else ()
        free = [n for n, arg in enumerate(head.args) if n not in indices and arg is not BLANK]
        for output in free:
            others = [n for n in free if n != output]
            fewest = 1 if len(free) <= _MOST_ARGUMENTS_COMBINED else len(others)
            for size in range(fewest, len(others) + 1):
                yield from (Function(indices + inputs, output) for inputs in combinations(others, size))

    def kept(self, clause: Clause, assumed: Assumed[Function], budget: Budget) -> list[Function]:
        return [f for f in assumed[clause.head.symbol] if self._keeps(clause, f, assumed, budget)]

    def _keeps(self, first: Clause, function: Function, assumed: Assumed[Function], budget: Budget) -> bool:
        args = first.head.args
        inputs_only = tuple(arg if n in function.inputs else ANYTHING for n, arg in enumerate(args))
        for candidate in self.program.candidates(first.head.with_children(inputs_only)):
            budget.spend()
            second = candidate.renamed()
            equal = [(second.head.args[n], args[n]) for n in function.inputs]
            sides, conditions = (_Side.of(first), _Side.of(second)), first.conditions + second.conditions
            conditions += (*up_to_renaming(first.conditions), *up_to_renaming(second.conditions))
            if not self._agree(equal, sides, conditions, function.output, assumed, budget):
                return False
        return True

    def _agree(
        self,
        equal: list[Pair],
        sides: tuple[_Side, _Side],
        conditions: tuple[Condition, ...],
        output: int,
        assumed: Assumed[Function],
        budget: Budget,
    ) -> bool:
        """Tells whether the two heads have one output wherever the pairs are equal and both sides apply."""
        for binding, left in solve(equal, conditions):
            budget.spend()
            first, second = (side.under(binding) for side in sides)
            if _equal(first.head.args[output], second.head.args[output], left):
                continue
            if contradictory((first.head, *first.premises, second.head, *second.premises), left):
                continue
            if forced := list(_forced_outputs(first, second, left, assumed)):
                if not self._agree(forced, (first, second), left, output, assumed, budget):
                    return False
            elif all(any(self.program.resolvents(p, left)) for p in first.premises + second.premises):
                return False
        return True


def _forced_outputs(
    first: _Side, second: _Side, conditions: tuple[Condition, ...], assumed: Assumed[Function]
) -> Iterator[Pair]:
    """Gives the outputs of premises that the induction hypothesis makes equal, and that are not yet."""
    for mine, theirs in product(first.premises, second.premises):
        if mine.symbol != theirs.symbol:
            continue
        for function in assumed[mine.symbol]:
            outputs = theirs.args[function.output], mine.args[function.output]
            if outputs[0] is not outputs[1] and all(
                _equal(mine.args[n], theirs.args[n], conditions) for n in function.inputs
            ):
                yield outputs


def _equal(a: Term, b: Term, conditions: tuple[Condition, ...]) -> bool:
    """This is true only if the terms differ in numbers alone, which the conditions make equal."""
    return all(
        is_of_sort(x, INT) and is_of_sort(y, INT) and entails(conditions, Equation(x, y))
        for x, y in differences(a, b)
    )
