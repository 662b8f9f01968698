"""Random grammars, and a naive judge of which small terms their sorts hold."""

from functools import cache
from itertools import combinations, product

from tss.core.collections import EMPTY, FINITE_SET, MAP, map_of, set_of
from tss.core.grammar import Applied, FiniteSetsOf, Grammar, Includes, MapsOf
from tss.core.sorts import INT, NAT, TERM, ConstantSet
from tss.core.terms import App, Member, numeral

SIDE = ConstantSet("Side", ("p", "q"), is_finite=True)
NAMES = ("A", "B", "C")
LEAVES = (
    App("c"),
    App("d"),
    numeral(0),
    numeral(1),
    numeral(-1),
    Member(SIDE, "p"),
    Member(SIDE, "q"),
    EMPTY,
)


def random_grammar(chance, collections=True):
    def place():
        return chance.choice([*NAMES, *NAMES, *NAMES, SIDE, NAT, TERM])

    makers = [
        lambda: Applied(chance.choice("cd")),
        lambda: Applied(chance.choice("cd")),
        lambda: Applied("g", (place(),)),
        lambda: Applied("g", (place(),)),
        lambda: Applied("f", (place(), place())),
        lambda: Includes(chance.choice([*NAMES, *NAMES, SIDE, NAT, INT])),
        lambda: chance.choice([numeral(0), numeral(-1), Member(SIDE, "p")]),
    ]
    if collections:
        makers += [lambda: chance.choice([MapsOf(place(), place()), FiniteSetsOf(place())])]
    return Grammar.of(
        {name: [chance.choice(makers)() for _ in range(chance.randint(1, 3))] for name in NAMES}
    )


@cache
def small_terms():
    once = [
        *LEAVES,
        *(App("g", (t,)) for t in LEAVES),
        *(App("f", pair) for pair in product(LEAVES, repeat=2)),
        *(set_of(some) for size in (1, 2) for some in combinations(LEAVES[:7], size)),
        *(map_of({key: value}) for key, value in product(LEAVES[:6], repeat=2)),
    ]
    twice = [App("g", (t,)) for t in once[len(LEAVES) :]]
    return [*once, *twice, *(App("g", (t,)) for t in twice[: len(LEAVES)])]


def naively_holds(grammar, sort, term, seen=()):
    """This goes by the productions as they are written."""
    if sort is TERM:
        return True
    if not isinstance(sort, str):
        return isinstance(term, Member) and (term.sort is sort or (sort is INT and term.sort is NAT))
    return sort not in seen and any(
        _gives(grammar, p, term, (*seen, sort)) for p in grammar.productions[sort]
    )


def _gives(grammar, production, term, seen):
    match production:
        case Includes(sort):
            return naively_holds(grammar, sort, term, seen)
        case Applied(symbol, sorts):
            fits = term.symbol == symbol and len(term.args) == len(sorts)
        case MapsOf(keys, values):
            fits, sorts = term is EMPTY or term.symbol is MAP, (keys, values) * len(term.args)
        case FiniteSetsOf(elements):
            fits, sorts = term is EMPTY or term.symbol is FINITE_SET, (elements,) * len(term.args)
        case _:
            return production is term
    return fits and all(naively_holds(grammar, s, arg) for s, arg in zip(sorts, term.args, strict=False))
