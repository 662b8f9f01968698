"""The error for a formula that has no instance that fits its judgement."""

from collections import Counter
from collections.abc import Sequence

from tss.core.budget import OutOfSteps, uncharged
from tss.core.formulas import ANYTHING, BLANK
from tss.core.functions import is_call
from tss.core.grammar import alternatives_of, argument_sorts
from tss.core.lowering import without_calls
from tss.core.signature import is_of_sort
from tss.core.sorts import TERM, Sort
from tss.core.subsorts import is_subsort
from tss.core.terms import App, Pow, Term, Var
from tss.core.traversal import abridged, subterms
from tss.solver.flattening import of_sort
from tss.solver.solve import solve
from tss.syntax.fitting import Fitting
from tss.syntax.printer import Printer
from tss.syntax.problems import Span, invalid
from tss.syntax.scope import Scope

_MOST_SYMBOLS_SHOWN = 30


def check_sorts(formula: App, spans: Sequence[Span], scope: Scope, fitting: Fitting) -> bool:
    """Tells whether every instance fits, and raises an error if none does. Each argument has a span."""
    unsure = [
        (term, sort, span)
        for term, sort, span in zip(formula.args, scope.sorts_of(formula), spans, strict=True)
        if term is not ANYTHING and not is_of_sort(term, sort)
    ]
    if not unsure:
        return True
    for term, sort, span in unsure:
        if not fitting.fits(term, sort):
            raise invalid(
                "ill-sorted", misfit(term, sort, scope, fitting), span, help=_advice(formula, scope)
            )
    parts = [
        part for term, _, _ in unsure for part in subterms(term, lambda t: () if is_call(t) else t.children)
    ]
    counts = Counter(part for part in parts if isinstance(part, Var))
    repeated = [variable for variable, count in counts.items() if count > 1]
    if (repeated or any(isinstance(part, Pow) for part in parts)) and not _has_an_instance(formula, scope):
        names = " and ".join(f"`{Printer(scope).term(variable)}`" for variable in repeated)
        wanted = " and ".join(f"{_shown(term, scope)} of sort `{sort.name}`" for term, sort, _ in unsure)
        message = f"no value{f' of {names}' if names else ''} makes {wanted}"
        span = Span(min(s.start for _, _, s in unsure), max(s.end for _, _, s in unsure))
        raise invalid("ill-sorted", message, span, help=_advice(formula, scope))
    return False


def _has_an_instance(formula: App, scope: Scope) -> bool:
    """A formula that is too hard to decide is let pass. Only its fitting instances count anyway."""
    try:
        with uncharged():
            pairs = zip(without_calls(formula)[0].args, scope.sorts_of(formula), strict=True)
            return bool(solve((), [of_sort(term, sort) for term, sort in pairs if sort is not TERM]))
    except OutOfSteps:
        return True


def misfit(term: Term, sort: Sort, scope: Scope, fitting: Fitting) -> str:
    """Says why a term is not of a sort, and names the innermost part that is to blame."""
    culprit, wanted = term, sort
    while inner := _only_misfit(culprit, wanted, fitting):
        culprit, wanted = inner
    own = _sort_of(culprit, scope, fitting)
    has = f"is of sort `{own.name}`" if own else "is of no sort"
    message = f"{_shown(culprit, scope)} {has}, but `{wanted.name}` is wanted"
    return (
        message
        if culprit is term
        else f"{message} there, for {_shown(term, scope)} to be of sort `{sort.name}`"
    )


def _only_misfit(term: Term, sort: Sort, fitting: Fitting) -> tuple[Term, Sort] | None:
    rows = argument_sorts(alternatives_of(sort), term) if isinstance(term, App) else ()
    if len(rows) != 1:
        return None
    pairs = zip(term.children, rows[0], strict=True)
    return next(((arg, wanted) for arg, wanted in pairs if not fitting.fits(arg, wanted)), None)


def _sort_of(term: Term, scope: Scope, fitting: Fitting) -> Sort | None:
    """Gives a least sort among those that the term may have."""
    if term.sort is not TERM:
        return term.sort
    sorts = [sort for sort in scope.grammar.sorts.values() if fitting.fits(term, sort)]
    sorts = [sort for sort in sorts if sort.name in scope.declared_sorts] or sorts
    least = sorts[0] if sorts else None
    for sort in sorts:
        if least and is_subsort(sort, least):
            least = sort
    return least


def _shown(term: Term, scope: Scope) -> str:
    return f"`{Printer(scope).term(abridged(term, _MOST_SYMBOLS_SHOWN))}`"


def _advice(formula: App, scope: Scope) -> str:
    judgement = scope.judgements.get(formula.symbol)
    if judgement is None:
        return ""
    shape = formula.with_children(
        tuple(
            BLANK if arg is BLANK else App(sort.name)
            for arg, sort in zip(formula.args, judgement.sorts, strict=True)
        )
    )
    return f"the judgement is `{Printer(scope).formula(shape)}`"
