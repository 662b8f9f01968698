"""Finds lemmas about provable formulas by guessing many, and striking out those that some clause breaks.

Example. Of the guesses "the label is a subterm of the source" and "the target is", the rule
`f(x) --x--> g(x)` strikes out the second.

Why it is sound. What is left is kept by every clause, given that its premises keep it, so it holds by
induction on proofs. If the steps run out, nothing is left.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Generic, TypeAlias, TypeVar

from tss.core.budget import Budget, OutOfSteps, uncharged
from tss.core.symbols import Symbol
from tss.evidence.lemmas import Induction, Lemma
from tss.solver.clauses import Clause
from tss.solver.program import Program

_Lemma = TypeVar("_Lemma", bound=Lemma)
Assumed: TypeAlias = Mapping[Symbol, tuple[_Lemma, ...]]
"""The lemmas that have not been struck out, for each relation and predicate."""

_STEPS = 4_000
_STEPS_PER_CLAUSE = 30


class LemmaFinder(ABC, Generic[_Lemma]):
    """A method says what to guess, and which guesses a clause keeps."""

    def __init__(self, program: Program, effort: int = 1) -> None:
        self.program, self.effort = program, effort
        self._proved: dict[Symbol, tuple[_Lemma, ...]] = {}
        self._inductions: dict[Symbol, Induction] = {}

    @abstractmethod
    def guesses(self, clauses: Sequence[Clause]) -> Iterable[_Lemma]:
        """Guesses for the relation or predicate with these clauses, of which there is at least one."""

    @abstractmethod
    def kept(self, clause: Clause, assumed: Assumed[_Lemma], budget: Budget) -> Iterable[_Lemma]:
        """Gives those of the lemmas about its head that the clause keeps, perhaps weakened."""

    def lemmas(self, symbol: Symbol) -> tuple[_Lemma, ...]:
        if symbol not in self._proved:
            symbols = [s for s in self.program.reachable(symbol) if s not in self._proved]
            try:
                with uncharged():
                    self._proved = self._settled(symbols)
            except OutOfSteps:
                self._proved |= dict.fromkeys(symbols, ())
        return self._proved[symbol]

    def induction(self, symbol: Symbol) -> Induction:
        """Gives the lemmas about a relation or predicate, with all that their proof assumes of others."""
        if symbol not in self._inductions:
            self._inductions[symbol] = Induction({s: self.lemmas(s) for s in self.program.reachable(symbol)})
        return self._inductions[symbol]

    def _settled(self, symbols: list[Symbol]) -> dict[Symbol, tuple[_Lemma, ...]]:
        clauses = {symbol: self.program.clauses_for.get(symbol, []) for symbol in reversed(symbols)}
        budget = Budget(self.effort * (_STEPS + _STEPS_PER_CLAUSE * sum(map(len, clauses.values()))))
        assumed = self._proved | {s: tuple(self.guesses(own)) if own else () for s, own in clauses.items()}
        has_changed = True
        while has_changed:
            has_changed = False
            for symbol, own in clauses.items():
                for clause in own:
                    if assumed[symbol]:
                        budget.spend()
                        kept = tuple(self.kept(clause, assumed, budget))
                        has_changed |= kept != assumed[symbol]
                        assumed[symbol] = kept
        return assumed
