"""Reads from a rule's text where it opens a binder, and whether the name that it opens it at can matter.

    (λx.e) e' --> e[e'/x]

Here `x` and `e` are used only to substitute for `x` in `e`. Every name that is not free in the abstraction
gives the same result, so a new one stands for all.
"""

from collections.abc import Iterable, Sequence

from tss.core.binders import Binder, is_binder_call
from tss.core.functions import Substitute
from tss.core.terms import App, Term, Var
from tss.core.traversal import rewrite, subterms

_ANY = Var("_")


def outline(pattern: Term) -> Term:
    """Gives a plain pattern that matches whatever this one does. It does not look inside abstractions."""

    def root_alone(part: Term) -> Term | None:
        call = part.stands_for if isinstance(part, Var) else part
        return App(call.name, (_ANY,) * len(call.args)) if is_binder_call(call) else None

    return rewrite(pattern, root_alone)


def names_bound_by(call: App) -> list[Term]:
    assert isinstance(call.symbol, Binder)
    return [call.args[place] for place in call.symbol.marks]


def is_only_substituted_for(name: Var, call: App, unknown: Sequence[Var], uses: Iterable[Term]) -> bool:
    """`uses` are all the other terms of the rule that are still to be looked at."""
    binder = call.symbol
    assert isinstance(binder, Binder)
    places = [place for each in binder.binds if call.args[each.place] is name for place in each.scope]
    bodies = [call.args[place] for place in places]
    private = [name, *bodies]
    parts = [part for arg in call.args for part in subterms(arg)]
    if len(binder.binds) > 1 or any(term not in unknown or parts.count(term) > 1 for term in private):
        return False

    def exposed(term: Term) -> tuple[Term, ...]:
        if isinstance(term, App) and isinstance(term.symbol, Substitute):
            body, value, replaced = term.args
            if body in bodies and replaced is name:
                return (value,)
        return term.children

    return not any(part in private for term in uses for part in subterms(term, exposed))
