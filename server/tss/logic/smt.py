"""The one door to z3, which is imported only when a question needs it."""

import threading
from collections.abc import Iterable
from functools import lru_cache

from tss.logic.budget import OutOfSteps, checkpoint, toil

_RESOURCE_LIMIT = 3_000_000
_STEPS_PER_QUESTION = 40
_lock = threading.Lock()


def solve(script: str) -> dict[str, int] | None:
    """A model of SMT-LIB assertions over integers and booleans, or None if there is none.

    A name that the model leaves out may be 0.
    """
    # Charged even when the answer is remembered, so that results do not depend on what came before.
    toil(_STEPS_PER_QUESTION)
    return _solve(script)


@lru_cache(maxsize=4096)
def _solve(script: str) -> dict[str, int] | None:
    import z3

    checkpoint()
    with _lock:
        # A context of its own, so that the model does not depend on earlier questions.
        solver = z3.SimpleSolver(ctx=z3.Context())
        solver.set("rlimit", _RESOURCE_LIMIT)
        solver.from_string(script)
        result = solver.check()
        if result == z3.unsat:
            return None
        if result != z3.sat:
            raise OutOfSteps
        model = solver.model()
        values = {name.name(): model[name] for name in model}
        return {
            name: value.as_long() if z3.is_int_value(value) else int(z3.is_true(value))
            for name, value in values.items()
        }


def integer(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def total(summands: Iterable[str]) -> str:
    return f"(+ 0 0 {' '.join(summands)})"
