"""A set of clauses, indexed by their heads."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from tss.core.conditions import Condition, Denial, substitute_all
from tss.core.formulas import ANYTHING
from tss.core.reachability import reachable_from
from tss.core.symbols import Symbol
from tss.core.terms import App, Term, binder_among
from tss.core.traversal import have_same_root
from tss.solver.canonical import arrange
from tss.solver.clauses import Clause
from tss.solver.index import Index
from tss.solver.solve import Solution, entails, solve
from tss.solver.unify import match


class Program:
    """The clauses are put in order and indexed only when that is first needed."""

    def __init__(self, clauses: Iterable[Clause]) -> None:
        self._given = list(clauses)
        self._outlines: dict[Symbol, Term] = {}

    @cached_property
    def clauses(self) -> list[Clause]:
        """They come in canonical order, as do their bodies."""
        keys = {}
        for clause in self._given:
            key, order, conditions = arrange(
                clause.head, [literal.formula for literal in clause.body], clause.conditions
            )
            body = tuple([clause.body[n] for n in order])
            keys[Clause(clause.rule, clause.head, body, conditions)] = key
        return sorted(keys, key=lambda clause: keys[clause])

    @cached_property
    def clauses_for(self) -> dict[Symbol, list[Clause]]:
        table: dict[Symbol, list[Clause]] = {}
        for clause in self.clauses:
            table.setdefault(clause.head.symbol, []).append(clause)
        return table

    @cached_property
    def _index(self) -> Index[Clause]:
        return Index((clause.head, clause) for clause in self.clauses)

    def candidates(self, formula: App) -> Sequence[Clause]:
        return self._index.candidates(formula)

    def outline(self, symbol: Symbol) -> Term:
        """Gives the shape that all the heads share, down to any binder."""
        if symbol not in self._outlines:
            self._outlines[symbol] = _shared_shape(
                [clause.head for clause in self.clauses_for.get(symbol, ())]
            )
        return self._outlines[symbol]

    def resolvents(self, formula: App, conditions: Sequence[Condition]) -> Iterator[tuple[Clause, Solution]]:
        """Gives each clause, renamed apart, whose head can be the formula, with the solution that does it."""
        for candidate in self.candidates(formula):
            clause = candidate.renamed()
            for solution in solve([(clause.head, formula)], (*conditions, *clause.conditions)):
                yield clause, solution

    def reachable(self, symbol: Symbol) -> list[Symbol]:
        """Gives the relation or predicate, and those that it rests on."""
        return reachable_from([symbol], self._used_by)

    def _used_by(self, symbol: Symbol) -> list[Symbol]:
        return [
            literal.formula.symbol for clause in self.clauses_for.get(symbol, ()) for literal in clause.body
        ]


def _shared_shape(terms: Sequence[Term]) -> Term:
    if (
        not terms
        or binder_among(terms[0].children)
        or not all(have_same_root(terms[0], term) for term in terms)
    ):
        return ANYTHING
    columns = zip(*(term.children for term in terms), strict=True)
    return terms[0].with_children(tuple([_shared_shape(column) for column in columns]))


def contradictory(formulas: Iterable[App], conditions: Sequence[Condition]) -> bool:
    """Tells whether a negative premise among the conditions certainly denies one of the formulas."""
    denials = [c for c in conditions if isinstance(c, Denial)]
    return any(denies(denial, formula, conditions) for formula in formulas for denial in denials)


def denies(denial: Denial, formula: App, context: Sequence[Condition]) -> bool:
    """This is true only if, wherever the context holds, the formula is one of those that are denied."""
    binding = match(denial.formula, formula) if denial.formula else None
    # Only the local variables may be chosen. The others mean the same in both formulas.
    if binding is None or any(v is not t and v not in denial.local for v, t in binding.items()):
        return False
    if any(v not in binding for v in denial.local if v is not ANYTHING):
        return False
    return all(entails(context, c) for c in substitute_all(denial.conditions, binding))
