"""All questions to z3 go through this module, which imports it only when one is asked."""

import threading
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from tss.core.budget import OutOfSteps, charge
from tss.core.cancellation import checkpoint

_RESOURCE_LIMIT = 3_000_000
"""z3 counts its work in resources of its own, which do not depend on the clock."""
_RESOURCES_PER_STEP = 400
_STEPS_PER_QUESTION = 40
_BITS_PER_STEP = 32
_LARGEST_NUMBER = 10**600
_REMEMBERED_REPLIES = 4_096

_lock = threading.Lock()


class _Reply(NamedTuple):
    """What z3 said, and what that cost. Without a model, there is none unless z3 has given up."""

    model: dict[str, int] | None
    has_given_up: bool
    resources: int


def solve(script: str) -> dict[str, int] | None:
    """Gives a model of SMT-LIB assertions over integers and booleans, or None if there is none.

    A name that the model leaves out may be 0.
    """
    reply = _ask(script)
    # Charged even when the answer is remembered, so that results do not depend on what came before.
    charge(_STEPS_PER_QUESTION + reply.resources // _RESOURCES_PER_STEP)
    if reply.has_given_up:
        raise OutOfSteps
    return reply.model


@lru_cache(maxsize=_REMEMBERED_REPLIES)
def _ask(script: str) -> _Reply:
    import z3

    checkpoint()
    with _lock:
        # A context of its own, so that the model does not depend on earlier questions.
        solver = z3.SimpleSolver(ctx=z3.Context())
        solver.set("rlimit", _RESOURCE_LIMIT)
        # Otherwise z3 takes an interrupt for itself, and the command goes on.
        solver.set("ctrl_c", False)
        solver.from_string(script)
        result = solver.check()
        resources = solver.statistics().get_key_value("rlimit count")
        if result != z3.sat:
            return _Reply(None, has_given_up=result != z3.unsat, resources=resources)
        model = solver.model()
        values = {name.name(): model[name] for name in model}
        numbers = {name: value for name, value in values.items() if z3.is_int_value(value)}
        # Even reading a number of many thousand digits is slow.
        if numbers and z3.is_true(z3.simplify(z3.Sum(*map(z3.Abs, numbers.values())) > _LARGEST_NUMBER)):
            return _Reply(None, has_given_up=True, resources=resources)
        found = {
            name: numbers[name].as_long() if name in numbers else int(z3.is_true(value))
            for name, value in values.items()
        }
        return _Reply(found, has_given_up=False, resources=resources)


def integer(value: int) -> str:
    """Writes a number in SMT-LIB."""
    if abs(value) > _LARGEST_NUMBER:
        raise OutOfSteps
    # z3 does not count what long numbers cost it.
    charge(value.bit_length() // _BITS_PER_STEP)
    return str(value) if value >= 0 else f"(- {-value})"


def total(summands: Iterable[str]) -> str:
    """Writes a sum in SMT-LIB. The zeros are there because `+` needs two arguments."""
    return f"(+ 0 0 {' '.join(summands)})"
