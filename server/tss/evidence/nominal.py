"""Arguments about names. `prove/erasure.py` and `prove/free_names.py` say why they are sound."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from tss.core.collections import FINITE_SET, MAP
from tss.core.formulas import LABEL, is_transition
from tss.core.rules import Rule
from tss.core.sorts import ConstantSet
from tss.core.symbols import Placeholder, Symbol
from tss.core.terms import App, Member, Term, Var, binder_among

LabelKind: TypeAlias = tuple[Symbol, int] | None
"""The operator at the root of a label, with its arity. None stands for any label."""

MEMBER: LabelKind = (Placeholder("member"), 0)
"""The kind of a label that is a member of a set."""


class Occurrences(NamedTuple):
    """Which parts of a formula have some one name free. `parts_of` says what the parts are."""

    label: LabelKind
    is_free: tuple[bool, ...]


def label_kind(formula: App) -> LabelKind:
    label = formula.args[LABEL] if is_transition(formula) else None
    if isinstance(label, Member) or (isinstance(label, Var) and label.is_parameter):
        return MEMBER
    if not isinstance(label, App) or label.symbol in (MAP, FINITE_SET) or binder_among(label.args):
        return None
    return label.symbol, len(label.args)


def parts_of(formula: App, kind: LabelKind) -> tuple[Term, ...]:
    """Gives the arguments, with those of the label in its place if it is of a kind that has any."""
    if kind is None or not kind[1]:
        return formula.args
    *before, label, target = formula.args
    return (*before, *label.children, target)


def for_any_label(row: Occurrences) -> Occurrences:
    """Forgets the kind of the label, and so which of its arguments has the name."""
    if row.label is None or not row.label[1]:
        return Occurrences(None, row.is_free)
    start = -1 - row.label[1]
    return Occurrences(None, (*row.is_free[:start], any(row.is_free[start:-1]), row.is_free[-1]))


Table: TypeAlias = Mapping[Occurrences, Rule]
"""Each row comes with the first rule that was found to give it."""


@dataclass(frozen=True, eq=False)
class NameTables:
    """In any provable formula, a name that the file does not mention occurs as some row of its table says."""

    tables: Mapping[ConstantSet, Mapping[Symbol, Table]]

    def rows(self, symbol: Symbol) -> Iterable[tuple[Occurrences, Rule]]:
        return (row for tables in self.tables.values() for row in tables[symbol].items())
