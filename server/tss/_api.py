"""The public Python API. `tss/__init__.py` exports it."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeVar

from tss import files
from tss.analysis import verdicts
from tss.analysis.running import DEFAULT_LIMIT
from tss.analysis.verdicts import Analysis
from tss.diagnostics import model
from tss.diagnostics.collect import check_diagnostics, in_order
from tss.diagnostics.invalid import syntax_diagnostics
from tss.engine.stepping.runs import DEFAULT_MAX_STEPS
from tss.explain import steps as running
from tss.explain.blocks import drawn, plain
from tss.explain.notation import Notation
from tss.explain.reasons import reason
from tss.explain.runs import run_of
from tss.explain.steps import steps_of
from tss.explain.typed_terms import CannotRun
from tss.syntax.reader import Reader
from tss.syntax.text import Unreadable
from tss.syntax.unit import Unit
from tss.threads import run_deep

_Result = TypeVar("_Result")

# A library logs only where its host has asked for that.
logging.getLogger("tss").addHandler(logging.NullHandler())


class TssError(Exception):
    """A file cannot be read, or a term cannot be run."""


@dataclass(frozen=True)
class Diagnostic:
    """Something that `tss check` underlines."""

    code: str
    severity: str
    message: str
    rule: str | None
    start: tuple[int, int]
    """The line and the column count from 1, in characters."""
    end: tuple[int, int]


@dataclass(frozen=True)
class Verdict:
    """Whether one property holds of one relation, and why."""

    relation: str
    property: str
    checked: bool
    in_format: bool
    verdict: Literal["holds", "fails", "unknown"]
    reason: str
    witness: tuple[str, ...]
    """This has three closed transitions if the property fails, and is otherwise empty."""


@dataclass(frozen=True)
class Report:
    """The result of `Specification.check`."""

    diagnostics: tuple[Diagnostic, ...]
    verdicts: tuple[Verdict, ...]
    ok: bool
    """The file is valid and every checked property holds."""


@dataclass(frozen=True)
class Transition:
    """One transition of a term, or a family of them."""

    text: str
    """This is the line that `tss step` prints."""
    relation: str
    label: str | None
    target: str
    constraints: str
    undefined: bool
    proof: str


@dataclass(frozen=True)
class Steps:
    """The result of `Specification.step`."""

    transitions: tuple[Transition, ...]
    complete: bool


@dataclass(frozen=True)
class Run:
    """The result of `Specification.run`."""

    term: str
    """This is the last term that was reached."""
    steps: int
    complete: bool
    """No transition is left."""
    chose: bool
    """Some step was chosen where there were, or may have been, several."""
    notes: tuple[str, ...]
    """These are the lines that `tss run` prints on standard error."""
    trace: tuple[str, ...]
    """This has a line for each step if a trace was asked for, and is otherwise empty."""


class Specification:
    """A file that has been read. Get one from `load` or `loads`."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit

    def check(self, *, all_properties: bool = False, effort: int = 1) -> Report:
        """Does what `tss check` does. Errors in the file come back as diagnostics."""
        _check_effort(effort)
        return run_deep(lambda: _report(self._unit, all_properties=all_properties, effort=effort))

    def step(
        self,
        term: str,
        *,
        relation: str | None = None,
        index: str | None = None,
        label: str | None = None,
        limit: int = DEFAULT_LIMIT,
        effort: int = 1,
    ) -> Steps:
        """Does what `tss step` does. Raises `TssError` if the file has errors or the term cannot be run."""
        _check_effort(effort)
        relations = [relation] if relation else []
        return _running(lambda: _steps(steps_of(self._unit, term, relations, label, limit, effort, index)))

    def run(
        self,
        term: str,
        *,
        relation: str | None = None,
        index: str | None = None,
        max_steps: int = DEFAULT_MAX_STEPS,
        trace: bool = False,
        effort: int = 1,
    ) -> Run:
        """Does what `tss run` does. Raises `TssError` if the file has errors or the term cannot be run."""
        _check_effort(effort)
        if max_steps < 0:
            raise TssError(f"max_steps must be at least 0, and is {max_steps}")
        lines: list[str] = []
        show = lines.append if trace else None
        found = _running(lambda: run_of(self._unit, term, relation, index, max_steps, effort, show))
        return Run(
            term=found.term,
            steps=found.steps,
            complete=not found.shortfall,
            chose=found.has_chosen,
            notes=(*found.notes, f"cut short: {found.shortfall}") if found.shortfall else found.notes,
            trace=tuple(lines),
        )


def load(path: str | os.PathLike[str]) -> Specification:
    """Raises `TssError` if the file cannot be read as text."""
    try:
        text, _ = files.read_file(path)
    except Unreadable as error:
        raise TssError(f"cannot read {os.fspath(path)}: {error}") from None
    return loads(text, path=path)


def loads(text: str, *, path: str | os.PathLike[str] = "<text>") -> Specification:
    """Imports are relative to `path`, or without one to the current folder."""
    reader = Reader(files.key_of(path), files.load_import)
    return Specification(run_deep(lambda: reader.read(text.removeprefix("\ufeff"))))


def _running(job: Callable[[], _Result]) -> _Result:
    try:
        return run_deep(job)
    except CannotRun as error:
        raise TssError(str(error)) from None


def _check_effort(effort: int) -> None:
    if effort < 1:
        raise TssError(f"effort must be at least 1, and is {effort}")


def _steps(found: running.Steps) -> Steps:
    return Steps(transitions=tuple(map(_transition, found.steps)), complete=not found.shortfall)


def _transition(step: running.Step) -> Transition:
    return Transition(
        text=step.line,
        relation=step.relation,
        label=step.label,
        target=step.target,
        constraints=step.constraints,
        undefined=step.is_undefined,
        proof="\n".join(drawn(step.proof)),
    )


def _report(unit: Unit, *, all_properties: bool, effort: int) -> Report:
    analysis, notation = Analysis(unit, effort), Notation(unit.printer)
    diagnostics = in_order([*syntax_diagnostics(unit), *check_diagnostics(analysis)])
    wanted = analysis.everything if all_properties else analysis.checked
    return Report(
        diagnostics=tuple(map(_diagnostic, diagnostics)),
        verdicts=tuple(_verdict(verdict, notation) for verdict in wanted),
        ok=not unit.errors and all(verdict.outcome == "holds" for verdict in analysis.checked),
    )


def _verdict(found: verdicts.Verdict, notation: Notation) -> Verdict:
    return Verdict(
        relation=found.relation.name,
        property=found.prop.name,
        checked=found.checked,
        in_format=found.in_format,
        verdict=found.outcome,
        reason=plain(reason(found, notation)),
        witness=tuple(map(notation.conclusion, found.counterexamples)),
    )


def _diagnostic(found: model.Diagnostic) -> Diagnostic:
    positions = (found.location.file.lines.position(offset) for offset in found.location.span)
    start, end = ((line + 1, column + 1) for line, column in positions)
    return Diagnostic(
        code=found.code,
        severity=found.severity.name.lower(),
        message=found.full_message,
        rule=found.rule,
        start=start,
        end=end,
    )
