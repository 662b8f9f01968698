"""Shows that some arguments of a formula leave at most one value for another.

Take two proofs whose conclusions agree on the inputs, and the clauses that they end in. By induction on the
first proof, premises of the two that agree on inputs agree on outputs. If that forces the conclusions'
outputs to agree, or a contradiction, for every pair of clauses, the claim holds. No termination is needed,
so this covers big-step rules for loops and recursion.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from tss.core.budget import Budget
from tss.core.conditions import Condition, Equation
from tss.core.formulas import ANYTHING, BLANK, SOURCE, is_transition
from tss.core.sorts import NAT
from tss.core.substitution import apply
from tss.core.symbols import Symbol
from tss.core.terms import App, Pow, Term, variables_of
from tss.prove.induction import Flow, Induction
from tss.solver.clauses import Clause
from tss.solver.program import contradictory
from tss.solver.solve import entails, solve
from tss.solver.unify import Pair

_MAX_ARGUMENTS = 4


class Function(NamedTuple):
    inputs: tuple[int, ...]
    output: int

    def flow(self, formula: App) -> Flow:
        return formula.args[self.output].variables, variables_of(formula.args[n] for n in self.inputs)


class Determinism(Induction[Function]):
    def candidates(self, clauses: list[Clause]) -> list[Function]:
        return list(_candidates(clauses[0].head))

    def kept(
        self, clause: Clause, assumed: Mapping[Symbol, list[Function]], budget: Budget
    ) -> list[Function]:
        return [f for f in assumed[clause.head.symbol] if self._keeps(clause, f, assumed, budget)]

    def _keeps(
        self, first: Clause, function: Function, assumed: Mapping[Symbol, list[Function]], budget: Budget
    ) -> bool:
        args = first.head.args
        pattern = App(
            first.head.symbol, tuple(arg if n in function.inputs else ANYTHING for n, arg in enumerate(args))
        )
        for candidate in self.program.candidates(pattern):
            budget.spend()
            second = candidate.renamed()
            sides = (
                [first.head, *(lit.formula for lit in first.body)],
                [second.head, *(lit.formula for lit in second.body)],
            )
            pairs = [(second.head.args[n], args[n]) for n in function.inputs]
            if not self._agree(
                pairs, sides, first.conditions + second.conditions, function.output, assumed, budget
            ):
                return False
        return True

    def _agree(
        self,
        pairs: list[Pair],
        sides: tuple[list[App], list[App]],
        conditions: tuple[Condition, ...],
        output: int,
        assumed: Mapping[Symbol, list[Function]],
        budget: Budget,
    ) -> bool:
        """Each side is a head and then its premises."""
        for binding, left in solve(pairs, conditions):
            budget.spend()
            first, second = ([apply(formula, binding) for formula in side] for side in sides)
            if _equal(first[0].args[output], second[0].args[output], left) or contradictory(
                first + second, left
            ):
                continue
            forced = [
                (b.args[f.output], a.args[f.output])
                for a in first[1:]
                for b in second[1:]
                if a.symbol == b.symbol
                for f in assumed[a.symbol]
                if a.args[f.output] is not b.args[f.output]
                and all(_equal(a.args[n], b.args[n], left) for n in f.inputs)
            ]
            if forced:
                if not self._agree(forced, (first, second), left, output, assumed, budget):
                    return False
            elif all(any(self.program.resolvents(premise, left)) for premise in first[1:] + second[1:]):
                return False
        return True


def _equal(a: Term, b: Term, conditions: tuple[Condition, ...]) -> bool:
    if a is b or isinstance(a, Pow) or isinstance(b, Pow):
        return a is b
    if a.sort is b.sort is NAT:
        return entails(conditions, Equation(a, b))
    if isinstance(a, App) and isinstance(b, App) and a.symbol == b.symbol and len(a.args) == len(b.args) > 0:
        pairs = zip(a.args, b.args, strict=True)
        return all([_equal(x, y, conditions) for x, y in pairs])  # noqa: C419 - see threads.py
    return False


def _candidates(head: App) -> Iterator[Function]:
    fixed = tuple(range(len(head.args) + SOURCE)) if is_transition(head) else ()
    free = [n for n, arg in enumerate(head.args) if n not in fixed and arg is not BLANK]
    for output in free:
        others = [n for n in free if n != output]
        sizes = range(1, len(others) + 1) if len(free) <= _MAX_ARGUMENTS else (len(others),)
        yield from (
            Function(fixed + inputs, output) for size in sizes for inputs in combinations(others, size)
        )
