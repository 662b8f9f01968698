"""Symbolic proofs. An answer is a derivation with variables, each closed instance of which is a `Proof`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeAlias

from tss.core.cancellation import checkpoint
from tss.core.conditions import Condition, substitute_all
from tss.core.signature import some_member
from tss.core.substitution import Substitution, apply, fresh, renaming, substitute
from tss.core.terms import App, Term, Var, variables_of
from tss.evidence.opaque import evaluate
from tss.evidence.proofs import LEFT_OUT, Proof
from tss.solver.solve import Solution, solve

Valuation: TypeAlias = Callable[[Term], Term]
"""Takes a term in the variables of an inference to its value in one instance."""


class Inference(Protocol):
    """A Horn clause each of whose closed instances is justified by the rules.

    It is an `Instance` of a rule, a `Reused` answer, a `Chain` of rules, or a `Pump`.
    """

    @property
    def head(self) -> App: ...
    @property
    def body(self) -> tuple[App, ...]: ...
    @property
    def conditions(self) -> tuple[Condition, ...]: ...

    def proof(self, value: Valuation, premises: list[Proof]) -> Proof:
        """Proves one instance of the head, given proofs of that instance of the body."""


class Child(NamedTuple):
    """The answer to a premise, with the names that its variables have in the clause."""

    answer: Answer
    names: Mapping[Var, Term]


@dataclass(frozen=True, eq=False, slots=True)
class Answer:
    """Every closed instance of the formula that meets the conditions has a proof. Variables are numbered."""

    formula: App
    conditions: tuple[Condition, ...]
    inference: Inference
    """The last step of the derivation."""
    binding: Substitution
    """The values of the inference's variables, and of the children's names."""
    children: tuple[Child, ...]
    numbers: Mapping[Var, Var]
    """For each variable that the binding leaves in the formula or the conditions, its numbered name there."""
    kept_open: Mapping[Var, Var]
    """The variables that stand for all members of a premise set, each with the set's own parameter."""

    @property
    def variables(self) -> tuple[Var, ...]:
        return tuple(self.numbers.values())

    def unified_with(self, formula: App, conditions: Sequence[Condition]) -> tuple[Child, list[Solution]]:
        """Renames the answer apart, and gives each way that it proves the formula under the conditions."""
        names = renaming(self.variables)
        needed = (*conditions, *substitute_all(self.conditions, names))
        return Child(self, names), solve([(apply(self.formula, names), formula)], needed)

    def proof(self, values: Substitution, depth: int | None = None) -> Proof:
        """Gives the proof of one instance.

        With `depth`, what lies deeper is left out, which will do for showing and not for checking.
        """
        return self._shared_proof(values, depth, {})

    def _shared_proof(self, values: Substitution, depth: int | None, built: dict[object, Proof]) -> Proof:
        """A premise that is needed twice is proved once. As a tree, the proof may be exponentially larger."""
        key = (self, *values.items())
        if key in built:
            return built[key]
        if depth == 0 and self.children:
            return Proof(LEFT_OUT, apply(self.formula, values), values={}, premises=())
        checkpoint()
        given = {inner: values[outer] for inner, outer in self.numbers.items()}
        if self.kept_open:
            taken = {v.name for v in variables_of(given.values())}
            given |= {inner: _named_apart(parameter, taken) for inner, parameter in self.kept_open.items()}

        def value(term: Term) -> Term:
            term = substitute(term, self.binding)
            closing = {v: given[v] if v in given else some_member(v.sort) for v in term.variables}
            return evaluate(substitute(term, closing))

        levels_left = None if depth is None else depth - 1
        premises = [
            child._shared_proof({v: value(term) for v, term in names.items()}, levels_left, built)
            for child, names in self.children
        ]
        built[key] = self.inference.proof(value, premises)
        return built[key]

    def inferences(self) -> Iterator[Inference]:
        """Gives the steps of the derivation from its root on. A shared answer counts once."""
        waiting, seen = [self], {self}
        while waiting:
            answer = waiting.pop()
            yield answer.inference
            new = [child.answer for child in answer.children if child.answer not in seen]
            seen.update(new)
            waiting += reversed(new)


def _named_apart(parameter: Var, taken: set[str]) -> Var:
    """An enclosing premise set may bind the same name."""
    name = parameter.name
    while name in taken:
        name += "'"
    return fresh(Var(name, parameter.sort))


@dataclass(frozen=True, eq=False)
class Reused:
    """An answer that was found elsewhere, as an inference with no premises."""

    answer: Answer
    names: Mapping[Var, Var]
    head: App
    conditions: tuple[Condition, ...]
    body: tuple[App, ...] = ()

    @staticmethod
    def of(answer: Answer) -> Reused:
        names = renaming(answer.variables)
        return Reused(answer, names, apply(answer.formula, names), substitute_all(answer.conditions, names))

    def proof(self, value: Valuation, premises: list[Proof]) -> Proof:
        return self.answer.proof({v: value(name) for v, name in self.names.items()})
