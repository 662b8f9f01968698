"""`tss coq`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tss.analysis.verdicts import Analysis
from tss.cli.debugging import REPORT_IT
from tss.cli.inputs import read_valid, write_output
from tss.cli.status import Failure, Status
from tss.cli.terminal import console, marked, say_wrapped
from tss.coq.document import Document
from tss.coq.verify import NoCoq, Result, find_coq, tally, verify


def export(path: str, *, everything: bool, output: str | None, effort: int) -> Status:
    document = Document(Analysis(read_valid(path), effort), everything=everything, effort=effort)
    write_output(output, document.text().encode())
    for entry in document.entries:
        if entry.obstacle:
            reason = f": {entry.title}, because {entry.obstacle}"
            say_wrapped(("not certified", "bold yellow"), reason, rest="  ", stderr=True)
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
        write_output(output, document.text().encode())
    _show(results)
    is_met = all(result.is_certified for result in results if result.entry.verdict.checked)
    return Status.OK if is_met else Status.NOT_MET


def _show(results: list[Result]) -> None:
    for result in sorted(results, key=lambda result: not result.entry.verdict.checked):
        verdict = result.entry.verdict
        style = "" if not verdict.checked else "bold green" if result.is_certified else "bold yellow"
        say_wrapped((f"{result.entry.title}: {verdict.outcome}", style), rest="    ")
        say_wrapped(*marked(result.summary), first="    ", rest="    ")
    say_wrapped(tally(results))
    if any(result.is_rejected for result in results):
        say_wrapped(f"Coq should reject no script of tss's; {REPORT_IT}", stderr=True)


@contextmanager
def _progress() -> Iterator[Callable[[float], None]]:
    """Shows a bar on a terminal, and nothing elsewhere."""
    from rich.progress import Progress

    with Progress(console=console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("Writing the proofs", total=None)
        yield lambda share: bar.update(task, description="Coq is checking them", total=1, completed=share)
