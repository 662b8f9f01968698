"""The one step of every search for derivations: solve a clause's premises, and conclude its head."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from tss.core.budget import SYMBOLS_PER_STEP, Budget
from tss.core.conditions import Condition, Linear, substitute_all
from tss.core.formulas import is_transition, subject_of
from tss.core.signature import is_of_sort
from tss.core.substitution import apply, numbering, substitute
from tss.core.terms import App, Var, variables_of
from tss.evidence.answers import Answer, Child, Inference
from tss.evidence.instances import GeneralPremise, Instance
from tss.solver.solve import Solution, compose, entails, solve
from tss.solver.unify import Binding


def as_goal(formula: App) -> App:
    """Numbers the variables, so that goals which differ only in names are one."""
    return apply(formula, numbering(formula.variables))


class Deriver(NamedTuple):
    answers_to: Callable[[App], Sequence[Answer]]
    budget: Budget
    tests_last: bool = False
    """Predicates are taken for tests, which wait until the transitions have given them something to test."""

    def derive(self, inference: Inference, goal: App) -> Iterator[Answer]:
        """Gives the answers to a goal that end in the inference."""
        self.budget.spend()
        for solution in solve([(goal, inference.head)], inference.conditions):
            yield from self._join(inference, solution, {})

    def _join(self, inference: Inference, so_far: Solution, solved: dict[int, Child]) -> Iterator[Answer]:
        binding, conditions = so_far
        waiting = {n: apply(f, binding) for n, f in enumerate(inference.body) if n not in solved}
        if not waiting:
            children = tuple([solved[n] for n in sorted(solved)])
            if answer := concluded(inference, binding, conditions, children):
                yield answer
            return
        chosen = max(
            waiting, key=lambda n: (*_specificity(waiting[n]), self.tests_last and is_transition(waiting[n]))
        )
        premise = waiting[chosen]
        self.budget.spend(len(waiting) // SYMBOLS_PER_STEP)
        for answer in self.answers_to(as_goal(premise)):
            self.budget.spend(1 + answer.formula.size // SYMBOLS_PER_STEP)
            child, solutions = answer.unified_with(premise, conditions)
            for more, left in solutions:
                further = Solution(compose(binding, more), left)
                yield from self._join(inference, further, solved | {chosen: child})


def _specificity(formula: App) -> tuple[bool, bool]:
    """Premises whose source is known have few answers, so they go first."""
    subject = subject_of(formula)
    return subject.closed, is_transition(formula) and not isinstance(subject, Var)


def concluded(
    inference: Inference, binding: Binding, conditions: tuple[Condition, ...], children: tuple[Child, ...]
) -> Answer | None:
    """Gives the answer of a clause whose premises are solved, unless one of its general proofs is not."""
    kept_open: dict[Var, Var] = {}
    if isinstance(inference, Instance) and inference.general:
        parameters = _open_parameters(inference, binding)
        if parameters is None:
            return None
        shared = tuple(c for c in conditions if parameters.keys().isdisjoint(c.variables))
        if not all(_covers_its_set(general, binding, conditions, shared) for general in inference.general):
            return None
        kept_open, conditions = parameters, shared
    formula = apply(inference.head, binding)
    numbers = numbering(variables_of((formula, *conditions)))
    conditions = substitute_all(conditions, numbers)
    return Answer(apply(formula, numbers), conditions, inference, binding, children, numbers, kept_open)


def _open_parameters(instance: Instance, binding: Binding) -> dict[Var, Var] | None:
    """A general proof must leave its parameters open, apart and of their whole sorts, and out of the rest."""
    found: dict[Var, Var] = {}
    for general in instance.general:
        for parameter, name in general.parameters.items():
            image = binding.get(parameter, parameter)
            if not isinstance(image, Var) or image in found or not is_of_sort(parameter, image.sort):
                return None
            must_not_vary = (
                substitute(term, binding)
                for variable, term in instance.values.items()
                if variable not in general.subscripted or variable.subscript is not name
            )
            if image in variables_of(must_not_vary):
                return None
            found[image] = name
    return found


def _covers_its_set(
    general: GeneralPremise, binding: Binding, conditions: Sequence[Condition], shared: Sequence[Condition]
) -> bool:
    """What a proof needs of its parameters must follow from its own set's conditions and the shared ones.

    Another set's conditions say nothing, because that set may be empty.
    """
    own = {binding.get(parameter, parameter) for parameter in general.parameters}
    context = (*shared, *substitute_all(general.conditions, binding))
    needed = (c for c in conditions if own.intersection(c.variables))
    return all(isinstance(c, Linear) and entails(context, c) for c in needed)
