"""The index that a command is given, for the relations that have one."""

from tss.core.formulas import LABEL, Relation
from tss.core.signature import is_of_sort
from tss.core.symbols import TUPLE
from tss.core.terms import App, Term


def indices_for(relation: Relation, index: Term | None) -> tuple[Term, ...] | None:
    """Several indices are given as a tuple. The result is None if the index does not fit the relation."""
    if index is None or not relation.indices:
        return ()
    is_tuple = isinstance(index, App) and index.symbol == TUPLE
    parts = index.children if is_tuple and len(relation.indices) > 1 else (index,)
    fits = len(parts) == len(relation.indices) and all(map(is_of_sort, parts, relation.indices))
    return parts if fits else None


def formula_of(relation: Relation, indices: tuple[Term, ...], source: Term, outputs: tuple[Term, ...]) -> App:
    """Puts a transition together from what running forward was given, and what it found."""
    return App(relation.symbol, (*indices, *outputs[:LABEL], source, *outputs[LABEL:]))
