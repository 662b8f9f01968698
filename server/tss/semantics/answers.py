"""Symbolic derivations, and the one step that extends them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from tss.logic.budget import Budget
from tss.logic.conditions import Condition, substitute_all, variables_in
from tss.logic.rules import SOURCE, is_transition
from tss.logic.solve import Solution, compose, solve
from tss.logic.terms import App, Term, Var, apply, member, numbering, numeral, renaming, substitute
from tss.logic.unify import Binding
from tss.semantics.proof import Proof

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


Conclusion = tuple[tuple[Condition, ...], Mapping[Var, Term]]
"""The conditions that remain, and the variables that proofs must leave open, with their names there."""


@dataclass(frozen=True, eq=False, slots=True)
class Answer:
    """Every closed instance of the formula that meets the conditions has a proof. Variables are numbered."""

    formula: App
    conditions: tuple[Condition, ...]
    inference: Inference
    binding: Binding
    children: tuple[tuple[Answer, Mapping[Var, Term]], ...]
    numbers: Mapping[Var, Var]
    open_: Mapping[Var, Term]

    @property
    def variables(self) -> tuple[Var, ...]:
        return tuple(self.numbers.values())

    def proof(self, values: Mapping[Var, Term], evaluate: Valuation = lambda term: term) -> Proof:
        """The proof of one instance. `evaluate` writes out opaque terms."""
        given = {inner: values[outer] for inner, outer in self.numbers.items()} | dict(self.open_)

        def value(term: Term) -> Term:
            term = substitute(term, self.binding)
            return evaluate(substitute(term, {v: given.get(v) or any_value(v) for v in term.variables}))

        premises = [
            child.proof({v: value(t) for v, t in names.items()}, evaluate) for child, names in self.children
        ]
        return self.inference.proof(value, premises, evaluate)

    def inferences(self) -> Iterator[Inference]:
        waiting, seen = [self], {self}
        while waiting:
            answer = waiting.pop()
            yield answer.inference
            new = [child for child, _ in answer.children if child not in seen]
            seen.update(new)
            waiting += new


def any_value(variable: Var) -> Term:
    if variable.sort is None:
        return numeral(0)
    return App(variable.sort.named[0], (), variable.sort) if variable.sort.named else member(variable.sort, 0)


def as_goal(formula: App) -> App:
    return apply(formula, numbering(formula.variables))


Refine = Callable[[App | None, tuple[Condition, ...]], Iterable[Solution]]
"""Splits or drops a partial derivation, given the premise to be solved next, if any, and the conditions."""


def _unrefined(premise: App | None, conditions: tuple[Condition, ...]) -> Iterable[Solution]:
    return (Solution({}, conditions),)


class Deriver(NamedTuple):
    answers_to: Callable[[App], Sequence[Answer]]
    budget: Budget
    refine: Refine = _unrefined

    def derive(self, inference: Inference, goal: App) -> Iterator[Answer]:
        """Answers to a goal, whose variables are numbered, that end in the inference."""
        self.budget.spend()
        for solution in solve([(goal, inference.head)], inference.conditions):
            yield from self._join(inference, solution, {})

    def _join(self, inference: Inference, so_far: Solution, solved: _Solved) -> Iterator[Answer]:
        waiting = {n: apply(f, so_far.binding) for n, f in enumerate(inference.body) if n not in solved}
        chosen = max(waiting, key=lambda n: specificity(waiting[n]), default=None)
        for refinement, conditions in self.refine(
            None if chosen is None else waiting[chosen], so_far.conditions
        ):
            binding = compose(so_far.binding, refinement) if refinement else so_far.binding
            if chosen is None:
                yield from _finished(inference, binding, conditions, solved)
                continue
            premise = apply(waiting[chosen], refinement)
            for answer in self.answers_to(as_goal(premise)):
                self.budget.spend(1 + answer.formula.size // 16)
                names = renaming(answer.variables)
                needed = conditions + substitute_all(answer.conditions, names)
                for more, left in solve([(apply(answer.formula, names), premise)], needed):
                    further = Solution(compose(binding, more), left)
                    yield from self._join(inference, further, solved | {chosen: (answer, names)})


_Solved = dict[int, tuple[Answer, Mapping[Var, Term]]]


def _finished(
    inference: Inference, binding: Binding, conditions: tuple[Condition, ...], solved: _Solved
) -> Iterator[Answer]:
    if concluded := inference.conclude(binding, conditions):
        conditions, open_ = concluded
        formula = apply(inference.head, binding)
        numbers = numbering(dict.fromkeys((*formula.variables, *variables_in(conditions))))
        children = tuple([solved[n] for n in range(len(solved))])
        yield Answer(
            apply(formula, numbers),
            substitute_all(conditions, numbers),
            inference,
            binding,
            children,
            numbers,
            open_,
        )


def specificity(formula: App) -> tuple[bool, bool]:
    """Premises whose source is known have few answers, so they go first."""
    subject = formula.args[SOURCE] if is_transition(formula) else formula
    return subject.closed, is_transition(formula) and not isinstance(subject, Var)
