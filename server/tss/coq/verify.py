"""Has Coq compile a document, and asks it what each theorem assumes."""

import re
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from tempfile import TemporaryDirectory

from tss.coq.document import Document
from tss.coq.writer import PREAMBLE, Entry
from tss.core.cancellation import checkpoint

SECONDS = 300
_POLL_SECONDS = 0.1
_COMMANDS = (("coqc",), ("rocq", "compile"))
_EXCLUDED_MIDDLE = "classic"
_NO_ASSUMPTIONS = "Closed under the global context"
_SENTENCE_DONE = re.compile(rb"^Chars \d+ - (\d+) ", re.MULTILINE)
_ASSUMPTION = re.compile(r"^([\w.']+)\s+:", re.MULTILINE)
_LONGEST_ERROR = 200


class NoCoq(Exception):
    """The message tells the user what to do."""


class _NotCompiled(Exception):
    """The message is Coq's."""


class _OutOfTime(Exception):
    pass


class Fault(Enum):
    """Why Coq did not accept a proof that tss expected to pass."""

    OUT_OF_TIME = auto()
    REJECTED = auto()


@dataclass(frozen=True)
class Result:
    entry: Entry
    obstacle: str | None = None
    uses_excluded_middle: bool = False
    fault: Fault | None = None

    @property
    def is_rejected(self) -> bool:
        return self.fault is Fault.REJECTED

    @property
    def is_certified(self) -> bool:
        return self.obstacle is None

    @property
    def summary(self) -> str:
        if not self.is_certified:
            return f"not certified, because {self.obstacle}"
        assumed = "assuming the excluded middle" if self.uses_excluded_middle else "with no axioms"
        return f"certified as `{self.entry.theorem}`, {assumed}"


def tally(results: Sequence[Result]) -> str:
    if not results:
        return "The file has no verdict for Coq to certify."
    certified = sum(result.is_certified for result in results)
    return f"Coq certified {certified} of {len(results)} {'verdict' if len(results) == 1 else 'verdicts'}."


def find_coq() -> list[str]:
    for program, *args in _COMMANDS:
        if path := shutil.which(program):
            return [path, *args]
    raise NoCoq(
        "Coq is not installed: neither `coqc` nor `rocq` is on PATH. Install version 8.16 or later with "
        "`apt install coq`, `brew install coq` or `opam install coq`, or see https://rocq-prover.org/install"
    )


def verify(
    document: Document, *, seconds: float = SECONDS, report: Callable[[float], None] = lambda share: None
) -> list[Result]:
    """Gives a result for each entry. `report` is told what share of the file Coq has got through."""
    run = _Run(document, seconds, report)
    results = {result.entry: result for result in run.results([e for e in document.entries if e.theorem])}
    return [results.get(entry) or Result(entry, entry.obstacle) for entry in document.entries]


class _Run:
    def __init__(self, document: Document, seconds: float, report: Callable[[float], None]) -> None:
        self._document, self._seconds, self._report = document, seconds, report
        self._command, self._deadline = find_coq(), time.monotonic() + seconds
        self._is_known_to_work = False

    def results(self, entries: Sequence[Entry]) -> list[Result]:
        """One script that fails rejects a whole file, so each theorem is then tried alone."""
        if not entries:
            return []
        try:
            return list(map(_result, entries, self._assumptions(entries)))
        except _OutOfTime as reason:
            return [Result(entry, str(reason), fault=Fault.OUT_OF_TIME) for entry in entries]
        except _NotCompiled as reason:
            self._require_a_working_coq()
            if len(entries) == 1:
                return [Result(entries[0], f"Coq rejected its proof ({reason})", fault=Fault.REJECTED)]
            return [result for entry in entries for result in self.results([entry])]

    def _require_a_working_coq(self) -> None:
        if not self._is_known_to_work:
            try:
                with _scratch_folder() as folder, suppress(_OutOfTime):
                    self._compile(folder, f"{PREAMBLE}\n".encode())
            except _NotCompiled as reason:
                raise NoCoq(f"{self._command[0]} cannot load Coq's standard library ({reason})") from None
            self._is_known_to_work = True

    def _assumptions(self, entries: Sequence[Entry]) -> list[str]:
        """Gives what Coq prints as the assumptions of each theorem."""
        questions = [f'Redirect "answer{n}" Print Assumptions {e.theorem}.' for n, e in enumerate(entries)]
        with _scratch_folder() as folder:
            self._compile(folder, "\n".join([self._document.text(entries), *questions, ""]).encode())
            answers = [folder / f"answer{n}.out" for n in range(len(entries))]
            return [_read(answer) if answer.exists() else "" for answer in answers]

    def _compile(self, folder: Path, source: bytes) -> None:
        (folder / "Verdicts.v").write_bytes(source)
        log, errors = folder / "log", folder / "errors"
        command = [*self._command, "-q", "-noglob", "-time", "Verdicts.v"]
        with log.open("wb") as out, errors.open("wb") as err:
            try:
                coq = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
            except OSError as error:
                raise NoCoq(f"cannot run {command[0]}: {error.strerror or error}") from None
        try:
            self._wait(coq, log, len(source))
        finally:
            coq.kill()
            coq.wait()
        if coq.returncode:
            message = " ".join(_read(errors).rpartition("Error:")[2].split())
            ending = message[:_LONGEST_ERROR].rstrip(".") or f"exit status {coq.returncode}"
            raise _NotCompiled(ending)

    def _wait(self, coq: "subprocess.Popen[bytes]", log: Path, length: int) -> None:
        with log.open("rb") as timings:
            while coq.poll() is None:
                checkpoint()
                if time.monotonic() > self._deadline:
                    raise _OutOfTime(f"Coq did not finish in {self._seconds:g} s")
                if done := _SENTENCE_DONE.findall(timings.read()):
                    self._report(int(done[-1]) / length)
                with suppress(subprocess.TimeoutExpired):
                    coq.wait(_POLL_SECONDS)


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    with TemporaryDirectory(prefix="tss-", ignore_cleanup_errors=True) as name:
        yield Path(name)


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _result(entry: Entry, answer: str) -> Result:
    """An answer that is not understood certifies nothing."""
    if answer.strip() == _NO_ASSUMPTIONS:
        return Result(entry)
    axioms = {name.rpartition(".")[2] for name in _ASSUMPTION.findall(answer)}
    if axioms == {_EXCLUDED_MIDDLE}:
        return Result(entry, uses_excluded_middle=True)
    listed = " ".join(answer.split())[:_LONGEST_ERROR] or "nothing"
    return Result(entry, f"Coq lists as its assumptions: {listed}", fault=Fault.REJECTED)
