"""The work that a tabled search has still to do, cheapest first."""

import heapq
from collections.abc import Callable, Iterable
from itertools import count
from typing import NamedTuple

from tss.engine.stepping.tables import Table


class Task(NamedTuple):
    """A piece of work for a table. Tasks are ordered by their first three fields."""

    cost: int
    premises_left: int
    serial: int
    table: Table
    work: Callable[[], None]


class Agenda:
    """A queue of tasks. A table is *parked* while nothing needs its answers, and its tasks are set aside."""

    def __init__(self) -> None:
        self._heap: list[Task] = []
        self._serials = count()
        self._parked: dict[Table, list[Task]] = {}

    @property
    def is_empty(self) -> bool:
        """Tasks that have been set aside do not count."""
        return not self._heap

    def add(self, table: Table, cost: int, work: Callable[[], None], premises_left: int = 0) -> None:
        heapq.heappush(self._heap, Task(cost, premises_left, next(self._serials), table, work))

    def take(self) -> Task | None:
        """Removes the cheapest task. If its table is parked, it is set aside and None is given."""
        task = heapq.heappop(self._heap)
        if task.table not in self._parked:
            return task
        self._parked[task.table].append(task)
        return None

    def park(self, tables: Iterable[Table]) -> None:
        for table in tables:
            self._parked.setdefault(table, [])

    def revive(self, table: Table) -> None:
        """If the table is parked, this puts its tasks back, and those of the tables that it calls."""
        waiting = [table]
        while waiting:
            table = waiting.pop()
            if table in self._parked:
                for task in self._parked.pop(table):
                    heapq.heappush(self._heap, task)
                waiting += [call.table for call in table.calls]
