"""Formulas: transitions, and predicates of terms.

A formula is an application whose symbol is a relation or a predicate. A transition's arguments are the
family's indices, then source, label and target.
"""

from dataclasses import dataclass
from functools import cached_property

from tss.core.sorts import TERM, Sort
from tss.core.symbols import Placeholder, PredicateSymbol, RelationSymbol
from tss.core.terms import App, Term, Var

DEFAULT = "default"
SOURCE, LABEL, TARGET = -3, -2, -1
"""Where a transition keeps its parts, counted from the end."""

BLANK = App(Placeholder("·"))
"""The one label of an unlabelled relation."""

ANYTHING = Var("_")
"""The target of a negative premise."""


def transition(relation: str, indices: tuple[Term, ...], source: Term, label: Term, target: Term) -> App:
    return App(RelationSymbol(relation), (*indices, source, label, target))


def predication(predicate: str, args: tuple[Term, ...]) -> App:
    return App(PredicateSymbol(predicate), args)


def is_transition(formula: App) -> bool:
    return type(formula.symbol) is RelationSymbol


def indices_of(formula: App) -> tuple[Term, ...]:
    """Gives the indices of a transition, which a relation that is no family does not have."""
    return formula.args[:SOURCE]


def subject_of(formula: App) -> Term:
    """Gives what is usually known when the formula is asked for: a source, or all of a predicate."""
    return formula.args[SOURCE] if is_transition(formula) else formula


@dataclass(frozen=True)
class Relation:
    name: str
    indices: tuple[Sort, ...] = ()
    labelled: bool = True
    sorts: tuple[Sort, Sort, Sort] = (TERM, TERM, TERM)
    """Those of the source, the label and the target, which a judgement declares."""

    @cached_property
    def symbol(self) -> RelationSymbol:
        return RelationSymbol(self.name)

    def general(self) -> App:
        """Gives the formula of which every transition of the relation is an instance."""
        indices = tuple(Var(f"_index{n}", sort) for n, sort in enumerate(self.indices))
        source, label, target = map(Var, ("_source", "_label", "_target"), self.sorts)
        return transition(self.name, indices, source, label if self.labelled else BLANK, target)
