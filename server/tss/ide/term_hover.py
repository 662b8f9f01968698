"""Hover on a term of a rule or an equation: how it is grouped, and what sort it has."""

from collections.abc import Iterator

from tss.core.functions import is_call
from tss.core.signature import is_of_sort
from tss.core.sorts import TERM, Sort
from tss.core.subsorts import is_subsort
from tss.core.terms import Term, Var
from tss.core.traversal import Path, subterms
from tss.explain.blocks import Block, Paragraph, code
from tss.syntax.cursor import Parsed
from tss.syntax.declarations import Declaration
from tss.syntax.fitting import Fitting
from tss.syntax.parentheses import Groups, Opener
from tss.syntax.printer import Printer
from tss.syntax.scope import Scope
from tss.syntax.sketches import sketch_of

_LARGEST = 60
"""A term with more symbols than this would fill the hover."""


class _GroupingPrinter(Printer):
    """Writes the parentheses that levels and sorts make needless."""

    def extra_parentheses(self, term: Term) -> Groups:
        return dict.fromkeys(self._operands(term, ()), Opener.PLAIN) | dict(super().extra_parentheses(term))

    def _operands(self, term: Term, path: Path) -> Iterator[Path]:
        outer = self.mixfix_of(term)
        is_open = outer and (outer.open_left or outer.open_right)
        for n, child in enumerate(term.children):
            inner = self.mixfix_of(child)
            if is_open and inner and (inner.open_left or inner.open_right):
                yield (*path, n)
            yield from self._operands(child, (*path, n))


def term_at(declaration: Declaration, offset: int, scope: Scope) -> list[Block]:
    """The offset counts from the start of the declaration. It works in an ill-sorted rule too."""
    sketch = sketch_of(declaration, scope)
    if sketch is None:
        return []
    kept = {part for root in sketch.roots for part in subterms(root.term)}
    around = [p for p in sketch.parts if p.term in kept and p.span.start <= offset < p.span.end]
    around = [part for part in around if part.term.size <= _LARGEST]
    if not around:
        return []
    whole, inner = max(around, key=_size).term, min(around, key=_size).term
    # A variable's own hover gives its sort.
    terms = [term for term in dict.fromkeys((inner, whole)) if not isinstance(term, Var)]
    return [Paragraph(text) for term in terms if (text := _described(term, scope, is_whole=term is whole))]


def _size(part: Parsed) -> int:
    return part.term.size


def _described(term: Term, scope: Scope, *, is_whole: bool) -> str:
    plain, grouped = Printer(scope).term(term), _GroupingPrinter(scope).term(term)
    facts = [f"is read as {code(grouped)}"] if is_whole and grouped != plain else []
    facts += filter(None, [_sort_phrase(term, scope)])
    return f"{code(plain)} {', and '.join(facts)}." if facts else ""


def _sort_phrase(term: Term, scope: Scope) -> str:
    if not scope.declared_sorts:
        return ""
    if term.sort is not TERM:
        return f"is of sort {code(term.sort.name)}"
    fitting = Fitting(scope.grammar)
    possible: list[Sort] = [sort for sort in scope.declared_sorts.values() if fitting.fits(term, sort)]
    possible = possible or [sort for sort in scope.grammar.sorts.values() if fitting.fits(term, sort)]
    if certain := _least([sort for sort in possible if is_of_sort(term, sort)]):
        return f"is of sort {_names(certain, 'and')}"
    if is_call(term):
        return ""
    if not possible:
        return "is of no sort"
    widest = [s for s in possible if not any(_is_strictly_within(s, other) for other in possible)]
    return f"is of sort {_names(widest, 'or')} if its parts fit"


def _least(sorts: list[Sort]) -> list[Sort]:
    return [sort for sort in sorts if not any(_is_strictly_within(other, sort) for other in sorts)]


def _is_strictly_within(inner: Sort, outer: Sort) -> bool:
    return is_subsort(inner, outer) and not is_subsort(outer, inner)


def _names(sorts: list[Sort], joiner: str) -> str:
    return f" {joiner} ".join(code(sort.name) for sort in sorts)
