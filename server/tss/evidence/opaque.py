"""Terms that stand for the value of a variable after some trips round a pump.

An opaque term's arguments are the number of trips, the value that the variable starts from, and whatever else
the result depends on. Unification takes it for an ordinary term, which loses solutions and invents none.
Its value is at least as large as the number of trips, and as the starting value.
"""

from collections.abc import Collection

from tss.core.symbols import OpaqueSymbol
from tss.core.terms import App, Pow, Term, Var, is_opaque
from tss.core.traversal import rewrite, subterms


def grows_with(term: Term, rising: Collection[Var]) -> bool:
    """Tells whether the term certainly grows without bound as those variables do."""
    return any(
        part in rising or (isinstance(part, Pow) and part.exponent in rising)
        for part in subterms(term, _parts_no_larger)
    )


def _parts_no_larger(term: Term) -> tuple[Term, ...]:
    return term.children[:2] if is_opaque(term) else term.children


def evaluate(term: Term) -> Term:
    """Writes out the opaque subterms that are closed."""
    return term if term.plain else rewrite(term, _evaluated)


def _evaluated(term: Term) -> Term | None:
    if isinstance(term, App) and isinstance(term.symbol, OpaqueSymbol) and term.closed:
        return term.symbol.value(tuple([evaluate(arg) for arg in term.args]))
    return term if term.plain else None


def with_known_trips(term: Term) -> Term:
    """Writes out the opaque subterms whose number of trips is known, whatever they start from.

    The result is wrong if a number that moves on the way is open, so compare it with closed instances.
    """

    def value(part: Term) -> Term | None:
        if isinstance(part, App) and isinstance(part.symbol, OpaqueSymbol) and part.args[0].closed:
            return part.symbol.value(tuple([with_known_trips(arg) for arg in part.args]))
        return part if part.plain else None

    return rewrite(term, value)
