"""`tss step` and `tss lts`."""

import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from tss.cli.inputs import Failure, read_valid, write_output
from tss.cli.terminal import console, say
from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import arithmetic_in, terms_in
from tss.engine.stepping.grounding import one_solution
from tss.engine.stepping.lts import MOST_ADDED_DEPTH, MOST_ADDED_SIZE, Unlistable, explore
from tss.engine.stepping.moves import Move
from tss.engine.stepping.stepper import STEPS
from tss.explain.blocks import drawn
from tss.explain.steps import describe, reasons_for, steps_of
from tss.explain.typed_terms import CannotRun, closed_term, relations_named
from tss.export import graphs
from tss.solver import arithmetic
from tss.syntax.unit import Unit

_WRITERS = {"dot": graphs.dot, "svg": graphs.dot, "aut": graphs.aldebaran, "json": graphs.as_json}
_MOST_DRAWN = 1_000
_LONGEST_QUOTED = 400
_DRAWING_SECONDS = 120
_INSTALL_GRAPHVIZ = (
    "--format svg needs Graphviz, and `dot` is not on PATH. Install it with `apt install graphviz`, "
    "`brew install graphviz` or `winget install graphviz`; or use --format dot"
)


def step(
    path: str,
    term: str,
    relations: Sequence[str],
    label: str | None,
    limit: int,
    *,
    proofs: bool,
    effort: int,
) -> int:
    try:
        source, steps, shortfall = steps_of(read_valid(path), term, relations, label, limit, effort)
    except CannotRun as error:
        raise Failure(str(error)) from None
    for found in steps:
        say((found.line, "bold" * proofs))
        if proofs:
            for line in drawn(found.proof):
                say(f"    {line}")
            say()
    if shortfall:
        say((f"# cut short; {shortfall}", "yellow"))
    elif not steps:
        say(f"{source} has no {'such ' * bool(relations or label)}transitions", stderr=True)
    return int(bool(shortfall))


def lts(
    path: str, term: str, relations: Sequence[str], kind: str, output: str | None, most: int, *, effort: int
) -> int:
    unit = read_valid(path)
    if kind == "svg" and shutil.which("dot") is None:
        raise Failure(_INSTALL_GRAPHVIZ)
    try:
        start, chosen = closed_term(unit, term), relations_named(unit, relations)
        with _progress() as progress:
            system = explore(unit.specification.rules, chosen, start, most, progress, effort)
    except CannotRun as error:
        raise Failure(str(error)) from None
    except Unlistable as error:
        advice = "; --relation chooses which relations are followed" if len(chosen) > 1 else ""
        raise Failure(_unlistable(unit, error) + advice, 1) from None
    if kind == "svg" and len(system.states) > _MOST_DRAWN:
        raise Failure(
            f"{len(system.states):,} states are too many to draw; use --max-states {_MOST_DRAWN} or less"
        )
    text, warnings = _WRITERS[kind](system, unit)
    write_output(output, _drawn(text.encode()) if kind == "svg" else text.encode())
    for warning in warnings:
        say(("warning", "yellow"), f": {warning}", stderr=True)
    counts = ((len(system.states), "state"), (len(system.transitions), "transition"))
    say(", ".join(f"{n:,} {noun}{'s' * (n != 1)}" for n, noun in counts), stderr=True)
    if system.undefined:
        say(f"left out as undefined: {system.undefined:,}; `tss step` shows them", stderr=True)
    if not system.is_complete:
        why = (
            f"a state outgrows the first by the fixed limit of {MOST_ADDED_DEPTH:,} levels "
            f"or {MOST_ADDED_SIZE:,} symbols, or a label is that large"
            if system.has_outgrown
            else f"there are more than {most:,} states; --max-states raises the bound"
        )
        say(("cut short", "yellow"), f": {why}", stderr=True)
    return int(not system.is_complete)


def _shortened(text: str) -> str:
    half = _LONGEST_QUOTED // 2
    return text if len(text) <= _LONGEST_QUOTED else f"{text[:half]} … {text[-half:]}"


def _unlistable(unit: Unit, error: Unlistable) -> str:
    state, move = _shortened(unit.printer.term(error.state)), error.move
    if move is None:
        return f"the transitions of the state `{state}` were not all found: {reasons_for(error.cuts)}"
    shown = _shortened(describe(unit, move).line)
    if not _plainly_has_members(move):
        return f"the transitions of the state `{state}` rest on a condition that cannot be decided: {shown}"
    bounded = arithmetic.bounded(arithmetic_in(move.conditions), ())
    if all(v in bounded or (v.sort.is_finite) for v in move.formula.variables):
        return f"the state `{state}` has more transitions than the limit, which --effort raises: {shown}"
    return f"the state `{state}` is infinitely branching: {shown}"


def _plainly_has_members(move: Move) -> bool:
    """Then each variable that nothing bounds has infinitely many values, as a disequation excludes few."""
    try:
        is_met = one_solution(move.conditions, Budget(STEPS)) is not None
    except OutOfSteps:
        return False
    return is_met and all(term.plain for condition in move.conditions for term in terms_in(condition))


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    if not sys.stderr.isatty():
        yield lambda done, found: None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress

    with Progress(
        "exploring", BarColumn(), MofNCompleteColumn(), "states", console=console(stderr=True), transient=True
    ) as bar:
        task = bar.add_task("")
        yield lambda done, found: bar.update(task, completed=done, total=found)


def _drawn(dot: bytes) -> bytes:
    try:
        result = subprocess.run(
            ["dot", "-Tsvg"], input=dot, capture_output=True, timeout=_DRAWING_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        raise Failure(
            f"Graphviz did not finish in {_DRAWING_SECONDS} s; try a smaller --max-states"
        ) from None
    if result.returncode:
        raise Failure(f"Graphviz failed: {result.stderr.decode(errors='replace').strip()}")
    return result.stdout
