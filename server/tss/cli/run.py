"""`tss run`."""

import sys

from tss.cli.inputs import read_valid
from tss.cli.status import Failure, Status
from tss.cli.terminal import say
from tss.explain.runs import run_of
from tss.explain.typed_terms import CannotRun


def run(
    path: str, term: str, *, relation: str | None, index: str | None, max_steps: int, trace: bool, effort: int
) -> Status:
    unit = read_valid(path)
    try:
        found = run_of(unit, term, relation, index, max_steps, effort, trace=say if trace else None)
    except CannotRun as error:
        raise Failure(str(error)) from None
    say(found.term)
    # Where both streams go to one place, the notes come after the term.
    sys.stdout.flush()
    for note in found.notes:
        say(note, stderr=True)
    if not found.shortfall:
        return Status.OK
    say(("cut short", "yellow"), f": {found.shortfall}", stderr=True)
    return Status.NOT_MET
