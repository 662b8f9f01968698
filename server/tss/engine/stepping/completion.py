"""Finds the tables that a search still needs, and closes them when it has nothing left to do."""

from collections.abc import Iterator

from tss.core.budget import Budget
from tss.engine.stepping.cuts import Cut
from tss.engine.stepping.tables import Table

_CALLS_PER_STEP = 16


def needed_by(root: Table, budget: Budget) -> dict[Table, list[Table]]:
    """Gives the tables whose answers could still add to the root's, each with those that call it.

    Calls that have become pointless are dropped on the way.
    """
    callers: dict[Table, list[Table]] = {root: []}
    waiting = [root]
    while waiting:
        table = waiting.pop()
        table.calls = [call for call in table.calls if not call.caller.is_pointless]
        budget.spend(len(table.calls) // _CALLS_PER_STEP)
        for call in table.calls:
            if call.table not in callers:
                waiting.append(call.table)
            callers.setdefault(call.table, []).append(table)
    return callers


def complete(root: Table, budget: Budget) -> list[Table]:
    """Marks the root and the tables that it needs as done, and gives them.

    A gap that no answer fills is a cut in its own table, and in every table that rests on that one.
    """
    callers = needed_by(root, budget)
    waiting = [(table, cut) for table in callers for cut in (*table.cuts, *_open_gaps(table, budget))]
    marked = set()
    for table, cut in waiting:
        if (table, cut) not in marked:
            marked.add((table, cut))
            table.cuts[cut] = None
            waiting += [(caller, cut) for caller in callers[table]]
    for table in callers:
        table.is_done = True
        table.calls, table.idle, table.gaps = [], [], []
    return list(callers)


def _open_gaps(table: Table, budget: Budget) -> Iterator[Cut]:
    for formula, conditions, cause in table.gaps:
        if not table.answers.cover(formula, conditions, budget):
            yield cause
