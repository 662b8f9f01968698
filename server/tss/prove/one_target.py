"""Proves `deterministic`, with the lemmas of `determinism` and three further means.

Example. `v + e` is an instance of `e1 + e2`, so two rules for sums overlap. But the second needs `v --> e'`,
and no value steps.

Why it is sound. The comparison of two clauses has these further steps.

- Some of their premises cannot be proved, by `emptiness`.
- A premise agrees with an instance of an axiom, as `v ⇓ v'` does with `v ⇓ v`. The axiom's proof is no larger
  than the other clause's, so the induction on total size allows it. The rule itself must be an axiom, as a
  negative premise may deny what only its clause proves.
- Two clauses that each have a name of `private_names` are taken to have the same one.

`helpers` first turns recursive functions and contexts into predicates, so unique decomposition is such a
lemma too.
"""

from collections.abc import Iterator, Sequence
from itertools import product

from tss.core.budget import Budget, OutOfSteps
from tss.core.formulas import BLANK, SOURCE, Relation, is_transition
from tss.core.specification import Specification
from tss.core.substitution import apply
from tss.core.symbols import HelperSymbol
from tss.core.terms import App, Var, tuple_of
from tss.evidence.determinism import Agreement, ByOverlaps, Ending, Functional, OpenOverlap, Overlap
from tss.evidence.lemmas import Function
from tss.prove.determinism import Comparison, Determinism, agreements_of
from tss.prove.emptiness import Emptiness
from tss.prove.free_names import NameFlow
from tss.prove.induction import Assumed
from tss.prove.private_names import PrivateNames
from tss.solver.clauses import Clause
from tss.solver.unify import match

_MORE_EFFORT = 3
"""It may take this many times the steps of a search for lemmas on finiteness."""
_STEPS = 4_000
_STEPS_PER_CLAUSE = 30


class OneTarget(Determinism):
    def __init__(self, specification: Specification, flow: NameFlow, effort: int) -> None:
        super().__init__(flow.helpers.program, effort=_MORE_EFFORT * effort)
        self._emptiness, self._private_names = (
            Emptiness(self.program),
            PrivateNames(specification, flow),
        )

    def guesses(self, clauses: Sequence[Clause]) -> Iterator[Function]:
        """A transition is only read forwards, and what a helper gives comes from its first arguments."""
        head = clauses[0].head
        source = len(head.args) + SOURCE if is_transition(head) else 0
        is_read_forwards = is_transition(head) or isinstance(head.symbol, HelperSymbol)
        return (f for f in super().guesses(clauses) if not is_read_forwards or source in f.inputs)

    def prove(self, relation: Relation) -> ByOverlaps | OpenOverlap:
        formula = relation.general()
        *given, target = range(len(formula.args))
        wanted = Function(tuple([n for n in given if formula.args[n] is not BLANK]), target)
        assumed = self.induction(relation.symbol).lemmas
        functions = {
            symbol: tuple(f for f in lemmas if isinstance(f, Function)) for symbol, lemmas in assumed.items()
        }
        # To tell which overlap is to blame, the property is assumed even if it was struck out.
        functions[relation.symbol] = tuple(dict.fromkeys((wanted, *functions[relation.symbol])))
        budget = Budget(self.effort * (_STEPS + _STEPS_PER_CLAUSE * len(self.program.clauses)))
        try:
            return self._with_all_used(Functional(relation.symbol, wanted), functions, budget)
        except OutOfSteps:
            return OpenOverlap(None)

    def _with_all_used(
        self, wanted: Functional, assumed: Assumed[Function], budget: Budget
    ) -> ByOverlaps | OpenOverlap:
        """Goes through the overlaps of the property, and of each lemma that they use."""
        lemmas: dict[Functional, tuple[Overlap, ...]] = {}
        waiting = [wanted]
        for lemma in waiting:
            found = []
            for clause in self.program.clauses_for.get(lemma.symbol, ()):
                for overlap in self.overlaps(clause, lemma.function, assumed, budget):
                    if overlap.ending is None:
                        return OpenOverlap(overlap)
                    found.append(overlap)
                    used = (Functional(each.mine.symbol, each.function) for each in overlap.agreements)
                    waiting += [each for each in dict.fromkeys(used) if each not in waiting]
            lemmas[lemma] = tuple(found)
        return ByOverlaps(lemmas)

    def _private_name(self, clause: Clause) -> Var | None:
        return self._private_names.of(clause)

    def _last_resort(
        self, case: Comparison, output: int, assumed: Assumed[Function], budget: Budget
    ) -> Iterator[tuple[tuple[Agreement, ...], Ending | None]]:
        premises = case.mine + case.theirs
        if no_proof := self._emptiness.among(premises, case.conditions):
            yield (), no_proof
        elif forced := tuple(agreements_of(self._with_axioms(premises, assumed), case.conditions, assumed)):
            yield from self._after(forced, case, output, assumed, budget)
        else:
            yield (), None

    def _with_axioms(self, premises: Sequence[App], assumed: Assumed[Function]) -> Iterator[tuple[App, App]]:
        """Pairs each premise with the instances of axioms that its inputs settle."""
        for premise in premises:
            axioms = [c.head for c in self.program.clauses_for.get(premise.symbol, ()) if _is_an_axiom(c)]
            for axiom, function in product(axioms, assumed[premise.symbol]):
                inputs = (tuple_of(each.args[n] for n in function.inputs) for each in (axiom, premise))
                binding = match(*inputs)
                if binding is not None and binding.keys() >= set(axiom.variables):
                    yield premise, apply(axiom, binding)


def _is_an_axiom(clause: Clause) -> bool:
    """A clause may leave out premise sets and loosen subscripts, so it is not enough that it asks nothing."""
    return not clause.body and not clause.conditions and not clause.rule.premises and clause.rule.is_simple
