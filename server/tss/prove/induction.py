"""Finds claims about provable formulas by guessing many and striking out those that some clause breaks.

What is left is kept by every clause, given that its premises keep it, so it holds by induction on proofs.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Generic, TypeVar

from tss.core.budget import Budget, OutOfSteps
from tss.core.symbols import Symbol
from tss.core.terms import Var
from tss.solver.clauses import Clause
from tss.solver.program import Program

Claim = TypeVar("Claim")
Flow = tuple[tuple[Var, ...], tuple[Var, ...]]
"""Variables that have finitely many values, once the others are fixed."""

NO_FLOW: Flow = ((), ())

_STEPS = 4_000
_STEPS_PER_CLAUSE = 30


class Induction(ABC, Generic[Claim]):
    def __init__(self, program: Program) -> None:
        self.program = program
        self._proved: dict[Symbol, list[Claim]] = {}

    @abstractmethod
    def candidates(self, clauses: list[Clause]) -> list[Claim]:
        """For the relation or predicate with these clauses, of which there is at least one."""

    @abstractmethod
    def kept(self, clause: Clause, assumed: Mapping[Symbol, list[Claim]], budget: Budget) -> list[Claim]:
        """Those of the claims about its head that the clause keeps, perhaps weakened."""

    def claims(self, symbol: Symbol) -> list[Claim]:
        if symbol not in self._proved:
            symbols = [s for s in self.program.reachable(symbol) if s not in self._proved]
            try:
                self._proved = self._settled(symbols)
            except OutOfSteps:
                self._proved |= {s: [] for s in symbols}
        return self._proved[symbol]

    def _settled(self, symbols: list[Symbol]) -> dict[Symbol, list[Claim]]:
        clauses = {symbol: self.program.clauses_for.get(symbol, []) for symbol in reversed(symbols)}
        budget = Budget(_STEPS + _STEPS_PER_CLAUSE * sum(map(len, clauses.values())))
        assumed = self._proved | {s: self.candidates(found) if found else [] for s, found in clauses.items()}
        changed = True
        while changed:
            changed = False
            for symbol, found in clauses.items():
                for clause in found:
                    if assumed[symbol]:
                        budget.spend()
                        kept = self.kept(clause, assumed, budget)
                        changed |= kept != assumed[symbol]
                        assumed[symbol] = kept
        return assumed
