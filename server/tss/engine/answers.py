"""Symbolic derivations, and the one step that extends them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from tss.core.budget import SYMBOLS_PER_STEP, Budget
from tss.core.cancellation import checkpoint
from tss.core.conditions import Condition, substitute_all
from tss.core.formulas import is_transition, subject_of
from tss.core.signature import some_member
from tss.core.substitution import apply, fresh, numbering, renaming, substitute
from tss.core.terms import App, Term, Var, variables_of
from tss.evidence.proofs import LEFT_OUT, Proof
from tss.solver.solve import Solution, compose, solve
from tss.solver.unify import Binding

Valuation = Callable[[Term], Term]


class Inference(Protocol):
    """A Horn clause each of whose closed instances is justified by the rules."""

    @property
    def head(self) -> App: ...
    @property
    def body(self) -> tuple[App, ...]: ...
    @property
    def conditions(self) -> tuple[Condition, ...]: ...

    def conclude(self, binding: Binding, conditions: tuple[Condition, ...]) -> Conclusion | None:
        """A last word once the body is solved."""

    def proof(self, value: Valuation, premises: list[Proof], evaluate: Valuation) -> Proof: ...


Conclusion = tuple[tuple[Condition, ...], Mapping[Var, Var]]
"""The conditions that remain, and the variables that proofs must leave open, with their names there."""


@dataclass(frozen=True, eq=False, slots=True)
class Answer:
    """Every closed instance of the formula that meets the conditions has a proof. Variables are numbered."""

    formula: App
    conditions: tuple[Condition, ...]
    inference: Inference
    binding: Binding
    children: tuple[Child, ...]
    numbers: Mapping[Var, Var]
    open_: Mapping[Var, Var]

    @property
    def variables(self) -> tuple[Var, ...]:
        return tuple(self.numbers.values())

    def proof(
        self, values: Mapping[Var, Term], evaluate: Valuation = lambda term: term, depth: int | None = None
    ) -> Proof:
        """The proof of one instance. `evaluate` writes out opaque terms.

        With `depth`, what lies deeper is left out, which will do for showing and not for checking.
        """
        return self._shared_proof(values, evaluate, depth, {})

    def _shared_proof(
        self, values: Mapping[Var, Term], evaluate: Valuation, depth: int | None, built: dict[object, Proof]
    ) -> Proof:
        """A premise that is needed twice is proved once. As a tree, the proof may be exponentially larger."""
        key = (self, *values.items())
        if key in built:
            return built[key]
        if depth == 0 and self.children:
            return Proof(LEFT_OUT, apply(self.formula, values), {}, ())
        checkpoint()
        given = {inner: values[outer] for inner, outer in self.numbers.items()}
        taken = {v.name for v in variables_of(given.values())}
        given |= {inner: _named_apart(parameter, taken) for inner, parameter in self.open_.items()}

        def value(term: Term) -> Term:
            term = substitute(term, self.binding)
            return evaluate(
                substitute(term, {v: given.get(v) or some_member(v.sort) for v in term.variables})
            )

        premises = [
            child._shared_proof({v: value(t) for v, t in names.items()}, evaluate, depth and depth - 1, built)
            for child, names in self.children
        ]
        built[key] = self.inference.proof(value, premises, evaluate)
        return built[key]

    def inferences(self) -> Iterator[Inference]:
        waiting, seen = [self], {self}
        while waiting:
            answer = waiting.pop()
            yield answer.inference
            new = [child for child, _ in answer.children if child not in seen]
            seen.update(new)
            waiting += reversed(new)


Child = tuple[Answer, Mapping[Var, Term]]
"""The answer to a premise, with the names that its variables have in the clause."""


def _named_apart(parameter: Var, taken: set[str]) -> Var:
    """An enclosing premise set may bind the same name."""
    name = parameter.name
    while name in taken:
        name += "'"
    return fresh(Var(name, parameter.sort))


def as_goal(formula: App) -> App:
    return apply(formula, numbering(formula.variables))


class Deriver(NamedTuple):
    answers_to: Callable[[App], Sequence[Answer]]
    budget: Budget

    def derive(self, inference: Inference, goal: App) -> Iterator[Answer]:
        """Answers to a goal, whose variables are numbered, that end in the inference."""
        self.budget.spend()
        for solution in solve([(goal, inference.head)], inference.conditions):
            yield from self._join(inference, solution, {})

    def _join(self, inference: Inference, so_far: Solution, solved: dict[int, Child]) -> Iterator[Answer]:
        binding, conditions = so_far
        waiting = {n: apply(f, binding) for n, f in enumerate(inference.body) if n not in solved}
        if not waiting:
            if answer := concluded(
                inference, binding, conditions, tuple([solved[n] for n in sorted(solved)])
            ):
                yield answer
            return
        chosen = max(waiting, key=lambda n: _specificity(waiting[n]))
        premise = waiting[chosen]
        self.budget.spend(len(waiting) // SYMBOLS_PER_STEP)
        for answer in self.answers_to(as_goal(premise)):
            self.budget.spend(1 + answer.formula.size // SYMBOLS_PER_STEP)
            names = renaming(answer.variables)
            needed = conditions + substitute_all(answer.conditions, names)
            for more, left in solve([(apply(answer.formula, names), premise)], needed):
                further = Solution(compose(binding, more), left)
                yield from self._join(inference, further, solved | {chosen: (answer, names)})


def concluded(
    inference: Inference, binding: Binding, conditions: tuple[Condition, ...], children: tuple[Child, ...]
) -> Answer | None:
    """The answer of a clause whose premises are all solved, unless the clause turns it down."""
    conclusion = inference.conclude(binding, conditions)
    if conclusion is None:
        return None
    conditions, open_ = conclusion
    formula = apply(inference.head, binding)
    numbers = numbering(variables_of((formula, *conditions)))
    numbered_conditions = substitute_all(conditions, numbers)
    return Answer(apply(formula, numbers), numbered_conditions, inference, binding, children, numbers, open_)


def _specificity(formula: App) -> tuple[bool, bool]:
    """Premises whose source is known have few answers, so they go first."""
    subject = subject_of(formula)
    return subject.closed, is_transition(formula) and not isinstance(subject, Var)
