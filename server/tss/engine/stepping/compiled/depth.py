"""Lets calls whose results are remembered nest more deeply than Python's stack allows.

A call that finds the stack full raises `TooDeep`, and each call that this passes through adds itself. They
are then made again one by one, innermost first, so that each finds the result that it was waiting for.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from tss.engine.stepping.compiled.known import Args

_Input = TypeVar("_Input")
_Result = TypeVar("_Result")

MOST_FRAMES = 10_000
"""Rules may take this much of the stack, and the functions that they call as much again."""


class Interrupted(NamedTuple):
    """A call, with the table in which it is marked as under way until it is made again."""

    run: Callable[[Args], object]
    args: Args
    table: dict[Args, Any]


class TooDeep(Exception):
    def __init__(self) -> None:
        self.calls: list[Interrupted] = []


def resumed(overflow: TooDeep, job: Callable[[_Input], _Result], given: _Input) -> _Result:
    """Finishes a job that has raised `overflow`."""
    waiting = overflow.calls[::-1]
    while True:
        try:
            if not waiting:
                return job(given)
            run, args, table = waiting.pop()
            del table[args]
            run(args)
        except TooDeep as again:
            waiting += reversed(again.calls)
