"""Shows that some arguments of a formula leave at most one value for another.

Take two proofs whose conclusions agree on the inputs, and the clauses that they end in. By induction on the
first proof, premises of the two that agree on inputs agree on outputs. If that forces the conclusions'
outputs to agree, or a contradiction, for every pair of clauses, the claim holds. No termination is needed,
so this covers big-step rules for loops and recursion.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from tss.logic.budget import Budget, OutOfSteps
from tss.logic.clauses import Clause
from tss.logic.conditions import Condition, Equation
from tss.logic.program import Program, contradictory
from tss.logic.rules import ANYTHING, BLANK, SOURCE, is_transition
from tss.logic.solve import entails, solve
from tss.logic.terms import NAT, App, Pow, Term, apply
from tss.logic.unify import Pair

_STEPS = 12_000
_MAX_ARGUMENTS = 4


class Function(NamedTuple):
    inputs: tuple[int, ...]
    output: int


class Determinism:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._functions: dict[str, list[Function]] = {}

    def functions(self, symbol: str) -> list[Function]:
        if symbol not in self._functions:
            symbols = [s for s in self._program.reachable(symbol) if s not in self._functions]
            try:
                self._functions = self._settle(symbols, Budget(_STEPS + 20 * len(symbols)))
            except OutOfSteps:
                self._functions |= {s: [] for s in symbols}
        return self._functions[symbol]

    def _settle(self, symbols: list[str], budget: Budget) -> dict[str, list[Function]]:
        clauses = {symbol: self._program.clauses_for.get(symbol, []) for symbol in symbols}
        assumed = self._functions | {
            s: list(_candidates(found[0].head)) if found else [] for s, found in clauses.items()
        }
        changed = True
        while changed:
            changed = False
            for symbol in reversed(symbols):
                for function in list(assumed[symbol]):
                    if not all(self._keeps(clause, function, assumed, budget) for clause in clauses[symbol]):
                        assumed[symbol].remove(function)
                        changed = True
        return assumed

    def _keeps(
        self, first: Clause, function: Function, assumed: dict[str, list[Function]], budget: Budget
    ) -> bool:
        args = first.head.args
        pattern = App(
            first.head.symbol, tuple(arg if n in function.inputs else ANYTHING for n, arg in enumerate(args))
        )
        for candidate in self._program.candidates(pattern):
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
        assumed: dict[str, list[Function]],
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
            elif all(any(self._program.resolvents(premise, left)) for premise in first[1:] + second[1:]):
                return False
        return True


def _equal(a: Term, b: Term, conditions: tuple[Condition, ...]) -> bool:
    if a is b or isinstance(a, Pow) or isinstance(b, Pow):
        return a is b
    if a.sort == b.sort == NAT:
        return entails(conditions, Equation(a, b))
    if isinstance(a, App) and isinstance(b, App) and a.symbol == b.symbol and len(a.args) == len(b.args) > 0:
        return all(_equal(x, y, conditions) for x, y in zip(a.args, b.args, strict=True))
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
