"""Says why a closed term is not of a sort, and which part of it is to blame."""

from collections.abc import Sequence

from tss.core.grammar import alternatives_of, argument_sorts
from tss.core.signature import is_of_sort
from tss.core.sorts import Sort
from tss.core.terms import App, Term
from tss.explain.quoting import shortened
from tss.syntax.unit import Unit


def why_not_of_sort(unit: Unit, term: Term, wanted: Sequence[Sort]) -> str:
    """The term must be of none of the sorts."""
    part, sorts = term, list(dict.fromkeys(wanted))
    whole = _not_of(unit, part, sorts)
    while (inner := _only_misfit(part, sorts)) is not None:
        part, sorts = inner
    return whole if part is term else f"{whole}, because {_not_of(unit, part, sorts)}"


def _only_misfit(term: Term, sorts: Sequence[Sort]) -> tuple[Term, list[Sort]] | None:
    """Finds an argument that fits none of the productions for the root, with the sorts that they want."""
    assert isinstance(term, App)
    rows = [row for sort in sorts for row in argument_sorts(alternatives_of(sort), term)]
    for number, arg in enumerate(term.args if rows else ()):
        wanted = list(dict.fromkeys(row[number] for row in rows))
        if not any(is_of_sort(arg, sort) for sort in wanted):
            return arg, wanted
    return None


def _not_of(unit: Unit, term: Term, sorts: Sequence[Sort]) -> str:
    names = " or ".join(f"`{sort.name}`" for sort in sorts)
    return f"`{shortened(unit.printer.term(term))}` is not of sort {names}"
