"""Runs a closed term for one step, and chooses which of its transitions to show."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from tss.core.formulas import Relation
from tss.core.specification import Specification
from tss.core.terms import Term
from tss.engine.stepping.cuts import Cut, Limit
from tss.engine.stepping.moves import Move
from tss.engine.stepping.stepper import Stepper

DEFAULT_LIMIT = 20

_MOST_WRITTEN_OUT = 200
"""A family with more members than this is shown as a family."""
_SYMBOLS_OF_A_WHOLE_LIST = 300_000
_SYMBOLS_OF_A_CUT_LIST = 30_000
_FREE_SYMBOLS = 400
"""A transition may have this many symbols beyond twice its source before they count against the list."""


@dataclass
class Run:
    """The transitions to show, and an account of those that are missing."""

    moves: list[Move] = field(default_factory=list)
    cuts: dict[Relation, tuple[Cut, ...]] = field(default_factory=dict)
    """These relations may have transitions that were not found."""
    beyond_limit: int = 0
    """This many were found, and left out because of `limit`."""
    too_large: int = 0
    """This many were found, and left out because of their size."""


def run_term(
    specification: Specification,
    relations: Sequence[Relation],
    source: Term,
    label: Term | None,
    *,
    index: Term | None,
    limit: int,
    effort: int,
) -> Run:
    """`limit` applies only where the search does not come to an end. `effort` multiplies its limits."""
    stepper = Stepper(
        specification.rules, _MOST_WRITTEN_OUT, relations=specification.relations.values(), effort=effort
    )
    run = Run()
    for relation, (moves, cuts) in zip(
        relations, stepper.moves(relations, source, label, index), strict=True
    ):
        if cuts:
            run.cuts[relation] = cuts
        if any(isinstance(cut, Limit) for cut in cuts):
            run.beyond_limit += len(moves[limit:])
            moves = _smallest_first(moves)[:limit]
        symbols = _SYMBOLS_OF_A_CUT_LIST if cuts else _SYMBOLS_OF_A_WHOLE_LIST
        printable = _printable(moves, source, effort * symbols)
        run.too_large += len(moves) - len(printable)
        run.moves += printable
    return run


def _printable(moves: list[Move], source: Term, symbols: int) -> list[Move]:
    """Subterms are shared, so a few steps can build terms that would take minutes to print."""
    fitting: set[Move] = set()
    for move in _smallest_first(moves):
        symbols -= max(move.formula.size - 2 * source.size - _FREE_SYMBOLS, 0)
        if symbols >= 0:
            fitting.add(move)
    return [move for move in moves if move in fitting]


def _smallest_first(moves: list[Move]) -> list[Move]:
    return sorted(moves, key=lambda move: move.formula.size)
