"""Symbolic derivations, and the one step that extends them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from tss.logic.budget import Budget
from tss.logic.conditions import Condition, substitute_all, variables_in
from tss.logic.rules import SOURCE, is_transition
from tss.logic.solve import compose, solve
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

        premises = [child.proof({v: value(t) for v, t in names.items()}, evaluate) for child, names in self.children]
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


def derive(inference: Inference, goal: App, answers_to: Callable[[App], Sequence[Answer]], budget: Budget) -> Iterator[Answer]:
    """Answers to a goal, whose variables are numbered, that end in the inference."""
    budget.spend()
    for binding, conditions in solve([(goal, inference.head)], inference.conditions):
        yield from _join(inference, binding, conditions, {}, answers_to, budget)


def _join(
    inference: Inference,
    binding: Binding,
    conditions: tuple[Condition, ...],
    solved: dict[int, tuple[Answer, Mapping[Var, Term]]],
    answers_to: Callable[[App], Sequence[Answer]],
    budget: Budget,
) -> Iterator[Answer]:
    waiting = {n: apply(f, binding) for n, f in enumerate(inference.body) if n not in solved}
    if not waiting:
        if concluded := inference.conclude(binding, conditions):
            conditions, open_ = concluded
            formula = apply(inference.head, binding)
            numbers = numbering(dict.fromkeys((*formula.variables, *variables_in(conditions))))
            children = tuple([solved[n] for n in range(len(solved))])
            yield Answer(
                apply(formula, numbers), substitute_all(conditions, numbers), inference, binding, children, numbers, open_
            )
        return
    chosen = max(waiting, key=lambda n: _specificity(waiting[n]))
    for answer in answers_to(as_goal(waiting[chosen])):
        budget.spend(1 + answer.formula.size // 16)
        names = renaming(answer.variables)
        pair = (apply(answer.formula, names), waiting[chosen])
        for more, left in solve([pair], conditions + substitute_all(answer.conditions, names)):
            yield from _join(inference, compose(binding, more), left, solved | {chosen: (answer, names)}, answers_to, budget)


def _specificity(formula: App) -> tuple[bool, bool]:
    """Premises whose source is known have few answers, so they go first."""
    subject = formula.args[SOURCE] if is_transition(formula) else formula
    return subject.closed, is_transition(formula) and not isinstance(subject, Var)
