"""`tss step`."""

from collections.abc import Sequence

from tss.cli.inputs import read_valid
from tss.cli.status import Failure, Status
from tss.cli.terminal import say
from tss.explain.blocks import drawn
from tss.explain.steps import steps_of
from tss.explain.typed_terms import CannotRun


def step(
    path: str,
    term: str,
    *,
    relations: Sequence[str],
    label: str | None,
    index: str | None,
    limit: int,
    proofs: bool,
    effort: int,
) -> Status:
    unit = read_valid(path)
    try:
        source, steps, shortfall = steps_of(
            unit, term, relations, label=label, limit=limit, effort=effort, index=index
        )
    except CannotRun as error:
        raise Failure(str(error)) from None
    for found in steps:
        if proofs:
            say((found.line, "bold"))
            for line in drawn(found.proof):
                say(f"    {line}")
            say()
        else:
            say(found.line)
    if shortfall:
        say((f"# cut short; {shortfall}", "yellow"))
        return Status.NOT_MET
    if not steps:
        missing = "such transitions" if relations or label or index else "transitions"
        say(f"{source} has no {missing}", stderr=True)
    return Status.OK
