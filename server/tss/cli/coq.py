"""`tss coq`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tss.analysis.verdicts import Analysis
from tss.cli.inputs import STDIN, read_valid, write_output
from tss.cli.status import Failure, Status
from tss.cli.terminal import console, marked, say_wrapped
from tss.coq.document import Document
from tss.coq.statement.names import identifier
from tss.coq.verify import Fault, NoCoq, Result, find_coq, tally, verify
from tss.syntax.unit import Unit


def export(path: str, *, everything: bool, output: str | None, effort: int) -> Status:
    unit = read_valid(path)
    document = Document(Analysis(unit, effort), everything=everything, effort=effort)
    _write(document, output, unit)
    for entry in document.entries:
        if entry.obstacle:
            _warn("not certified", f"{entry.title}, because {entry.obstacle}")
    return Status.OK


def certify(path: str, *, everything: bool, output: str | None, effort: int, seconds: int) -> Status:
    unit = read_valid(path)
    try:
        find_coq()
        with _progress() as report:
            document = Document(Analysis(unit, effort), everything=everything, effort=effort)
            results = verify(document, seconds=seconds, report=report)
    except NoCoq as missing:
        raise Failure(str(missing)) from None
    if output is not None:
        _write(document, output, unit)
    _show(results, stderr=output == STDIN)
    is_met = results and all(result.is_certified for result in results if result.entry.verdict.checked)
    return Status.OK if is_met else Status.NOT_MET


def _write(document: Document, output: str | None, unit: Unit) -> None:
    write_output(output, document.text().encode(), made_from=unit)
    if output not in (None, STDIN) and Path(output).is_file():
        file = Path(output)
        if file.suffix != ".v" or not file.stem.replace("'", "_").isidentifier():
            better = identifier(file.stem.replace("-", "_"))
            _warn("warning", f"Coq compiles no file named {file.name}; call it {better}.v")


def _warn(heading: str, message: str) -> None:
    say_wrapped((heading, "bold yellow"), f": {message}", rest="  ", stderr=True)


def _show(results: list[Result], *, stderr: bool) -> None:
    """The mark says whether Coq agrees, whatever the verdict is."""
    for result in sorted(results, key=lambda result: not result.entry.verdict.checked):
        verdict = result.entry.verdict
        title = f"{result.entry.title}: {verdict.outcome}"
        say_wrapped((title, "bold" if verdict.checked else ""), rest="    ", stderr=stderr)
        mark = ("✓ ", "green") if result.is_certified else ("? ", "yellow")
        say_wrapped(mark, *marked(result.summary), first="  ", rest="    ", stderr=stderr)
    say_wrapped(tally(results), stderr=stderr)
    if any(result.fault is Fault.OUT_OF_TIME for result in results):
        _warn("note", "--timeout gives Coq longer")
    if any(result.fault is Fault.REJECTED for result in results):
        _warn("note", "Coq should reject no proof that tss writes; please report it, with the file")


@contextmanager
def _progress() -> Iterator[Callable[[float], None]]:
    """Shows a bar on a terminal, and nothing elsewhere."""
    from rich.progress import Progress

    with Progress(console=console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("Writing the proofs", total=None)
        yield lambda share: bar.update(task, description="Coq is checking them", total=1, completed=share)
