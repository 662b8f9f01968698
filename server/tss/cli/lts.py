"""`tss lts`."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from tss.cli import graphviz
from tss.cli.inputs import read_valid, write_output
from tss.cli.status import Failure, Status
from tss.cli.terminal import console, say
from tss.engine.stepping.lts import Unlistable, explore
from tss.explain.exploring import size_in_words, why_cut_short, why_unlistable
from tss.explain.typed_terms import CannotRun, advice_on_index, request
from tss.export import graphs

_WRITERS = {"dot": graphs.dot, "svg": graphs.dot, "aut": graphs.aldebaran, "json": graphs.as_json}


def lts(
    path: str,
    term: str,
    *,
    relations: Sequence[str],
    index: str | None,
    kind: str,
    output: str | None,
    max_states: int,
    effort: int,
) -> Status:
    unit = read_valid(path)
    if kind == "svg":
        graphviz.require_installed()
    try:
        start, given, chosen, as_typed = request(unit, term, relations, index, effort)
        with _progress() as progress:
            system = explore(unit.specification, chosen, start, max_states, progress, effort, given)
    except CannotRun as error:
        raise Failure(str(error)) from None
    except Unlistable as error:
        advice = "; --relation chooses which relations are followed" if len(chosen) > 1 else ""
        raise Failure(
            why_unlistable(as_typed, error) + advice + advice_on_index(chosen, given), Status.NOT_MET
        ) from None
    if kind == "svg":
        graphviz.require_drawable(states=len(system.states))
    # Other tools compare Aldebaran labels as text, so those must not depend on how bound names were typed.
    text, warnings = _WRITERS[kind](system, unit if kind == "aut" else as_typed)
    write_output(output, graphviz.svg(text) if kind == "svg" else text.encode(), made_from=unit)
    for warning in warnings:
        say(("warning", "yellow"), f": {warning}", stderr=True)
    say(size_in_words(system), stderr=True)
    if system.undefined:
        say(f"left out as undefined: {system.undefined:,}; `tss step` shows them", stderr=True)
    if system.is_complete:
        return Status.OK
    say(("cut short", "yellow"), f": {why_cut_short(system, max_states)}", stderr=True)
    return Status.NOT_MET


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """Gives a function that takes how many states are explored and found, and shows that on a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, found: None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress

    with Progress(
        "exploring", BarColumn(), MofNCompleteColumn(), "states", console=console(stderr=True), transient=True
    ) as bar:
        task = bar.add_task("")
        yield lambda done, found: bar.update(task, completed=done, total=found)
