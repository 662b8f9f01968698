"""Says how large a transition system is, and why it could not be explored to its end."""

from tss.engine.stepping.family_size import FamilySize, family_size
from tss.engine.stepping.lts import MOST_ADDED_DEPTH, MOST_ADDED_SIZE, TransitionSystem, Unlistable
from tss.explain.quoting import counted, shortened
from tss.explain.steps import describe, reasons_for
from tss.syntax.unit import Unit


def size_in_words(system: TransitionSystem) -> str:
    return f"{counted(len(system.states), 'state')}, {counted(len(system.transitions), 'transition')}"


def why_cut_short(system: TransitionSystem, max_states: int) -> str:
    if system.has_outgrown:
        return (
            f"a state outgrows the first by the fixed limit of {MOST_ADDED_DEPTH:,} levels "
            f"or {MOST_ADDED_SIZE:,} symbols, or a label is that large"
        )
    return f"there are more than {max_states:,} states; --max-states raises the bound"


def why_unlistable(unit: Unit, error: Unlistable) -> str:
    state = f"the state `{shortened(unit.printer.term(error.state))}`"
    if error.move is None:
        return f"the transitions of {state} were not all found: {reasons_for(error.cuts)}"
    family = shortened(describe(unit, error.move).line)
    match family_size(error.move):
        case FamilySize.UNDECIDED:
            return f"the transitions of {state} rest on a condition that cannot be decided: {family}"
        case FamilySize.FINITE:
            return f"{state} has more transitions than the limit, which --effort raises: {family}"
        case FamilySize.UNBOUNDED:
            return f"{state} may be infinitely branching: {family}"
        case FamilySize.INFINITE:
            return f"{state} is infinitely branching: {family}"
