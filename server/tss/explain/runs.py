"""Runs a term that the user typed until no transition is left, and puts the outcome into words."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from tss.core.formulas import DEFAULT
from tss.engine.stepping.indices import indices_for
from tss.engine.stepping.moves import Move
from tss.engine.stepping.runs import Ending, Outcome, follow
from tss.evidence.instances import Instance
from tss.explain.blocks import listing
from tss.explain.quoting import counted, shortened
from tss.explain.steps import describe, reasons_for
from tss.explain.typed_terms import CannotRun, has_a_term_as_index, request
from tss.syntax.unit import Unit

_MOST_RULES_TRACED = 50


class Ran(NamedTuple):
    """All that `run` says of a term."""

    term: str
    steps: int
    has_chosen: bool
    notes: tuple[str, ...]
    shortfall: str
    """This says why the run was cut short. It is empty if no transition is left."""


def run_of(
    unit: Unit,
    text: str,
    name: str | None,
    index: str | None,
    max_steps: int,
    effort: int,
    trace: Callable[[str], None] | None = None,
) -> Ran:
    """Follows the relation with this name, or else the usual one. `trace` is given a line for each step."""
    names = [name] if name else [] if unit.errors else [_usual_relation(unit)]
    start, given, (relation,), unit = request(unit, text, names, index, effort)
    if given is None and has_a_term_as_index(relation):
        raise CannotRun(f"`{relation.name}` has a term as its index, which --index gives")
    outcome = follow(
        unit.specification,
        relation,
        indices_for(relation, given) or (),
        start,
        max_steps=max_steps,
        effort=effort,
        trace=None if trace is None else lambda move: trace(_traced(unit, move)),
    )
    return Ran(
        term=unit.printer.term(outcome.term),
        steps=outcome.steps,
        has_chosen=outcome.first_choice is not None,
        notes=tuple(_notes(outcome)),
        shortfall=_shortfall(unit, outcome),
    )


def _usual_relation(unit: Unit) -> str:
    relations = list(unit.specification.relations)
    if DEFAULT in relations or len(relations) == 1:
        return DEFAULT if DEFAULT in relations else relations[0]
    if not relations:
        raise CannotRun("the file has no relation to follow")
    raise CannotRun(f"the file has {listing(f'`{name}`' for name in relations)}; --relation chooses one")


def _traced(unit: Unit, move: Move) -> str:
    """The rules go from the root of the derivation to its leaves."""
    used = islice(move.answer.inferences(), _MOST_RULES_TRACED + 1)
    names = [inference.rule.name for inference in used if isinstance(inference, Instance)]
    if len(names) > _MOST_RULES_TRACED:
        names[-1] = "…"
    return f"{unit.printer.formula(move.formula)}  # {', '.join(names)}"


def _notes(outcome: Outcome) -> Iterator[str]:
    yield counted(outcome.steps, "step")
    if outcome.first_choice is not None:
        yield f"chose among transitions, first at step {outcome.first_choice:,}; `tss step` lists them"
    if outcome.undefined:
        yield f"left out as undefined: {outcome.undefined:,}; `tss step` shows them"


def _shortfall(unit: Unit, outcome: Outcome) -> str:
    match outcome.ending:
        case Ending.FINISHED:
            return ""
        case Ending.MAX_STEPS if outcome.period:
            period = "step" if outcome.period == 1 else counted(outcome.period, "step")
            return f"the run never ends, as it repeats itself every {period}; --max-steps says where it stops"
        case Ending.MAX_STEPS:
            return (
                f"a transition is left after {counted(outcome.steps, 'step')}; --max-steps raises the bound"
            )
        case Ending.OUTGROWN:
            return "the term keeps growing, and has reached a limit that --effort raises"
        case Ending.ENDLESS_SEARCHES:
            return "too many searches for a transition reached their limit of steps, which --effort raises"
        case Ending.UNKNOWN if outcome.cuts or outcome.undecided is None:
            return f"a transition may be left: {reasons_for(outcome.cuts)}"
        case Ending.UNKNOWN:
            family = shortened(describe(unit, outcome.undecided).line)
            return f"the next transition rests on a condition that cannot be decided: {family}"
