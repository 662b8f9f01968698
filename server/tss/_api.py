"""The public Python API. `tss/__init__.py` exports it."""

from __future__ import annotations

import logging
import os
from dataclasses import dataclass
from typing import Literal

from tss import files
from tss.analysis.running import DEFAULT_LIMIT
from tss.analysis.verdicts import Analysis
from tss.diagnostics import model
from tss.diagnostics.collect import check_diagnostics, in_order
from tss.diagnostics.invalid import syntax_diagnostics
from tss.explain import steps as running
from tss.explain import witnesses
from tss.explain.blocks import drawn, plain
from tss.explain.notation import Notation
from tss.explain.reasons import reason
from tss.explain.steps import steps_of
from tss.explain.typed_terms import CannotRun
from tss.syntax.reader import Reader
from tss.syntax.text import Unreadable
from tss.syntax.unit import Unit
from tss.threads import run_deep

# A library logs only where its host has asked for that.
logging.getLogger("tss").addHandler(logging.NullHandler())


class TssError(Exception):
    """A file cannot be read, or a term cannot be run."""


@dataclass(frozen=True)
class Diagnostic:
    code: str
    severity: str
    message: str
    rule: str | None
    start: tuple[int, int]
    """Line and column, from 1, in characters."""
    end: tuple[int, int]


@dataclass(frozen=True)
class Verdict:
    relation: str
    property: str
    checked: bool
    in_format: bool
    verdict: Literal["holds", "fails", "unknown"]
    reason: str
    witness: tuple[str, ...]
    """Three closed transitions if the property fails; otherwise empty."""


@dataclass(frozen=True)
class Report:
    diagnostics: tuple[Diagnostic, ...]
    verdicts: tuple[Verdict, ...]
    ok: bool
    """The file is valid and every checked property holds."""


@dataclass(frozen=True)
class Transition:
    text: str
    """As `tss step` prints it."""
    relation: str
    label: str | None
    target: str
    constraints: str
    undefined: bool
    proof: str


@dataclass(frozen=True)
class Steps:
    transitions: tuple[Transition, ...]
    complete: bool


class Specification:
    """A file that has been read. Get one from `load` or `loads`."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit

    def check(self, *, all_properties: bool = False, effort: int = 1) -> Report:
        """As `tss check`. Errors in the file come back as diagnostics."""
        _check_effort(effort)
        return run_deep(lambda: _report(self._unit, all_properties, effort))

    def step(
        self,
        term: str,
        *,
        relation: str | None = None,
        label: str | None = None,
        limit: int = DEFAULT_LIMIT,
        effort: int = 1,
    ) -> Steps:
        """As `tss step`. Raises `TssError` if the file has errors, or the term is not closed and valid."""
        _check_effort(effort)
        relations = [relation] if relation else []
        try:
            return run_deep(lambda: _steps(steps_of(self._unit, term, relations, label, limit, effort)))
        except CannotRun as error:
            raise TssError(str(error)) from None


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


def _check_effort(effort: int) -> None:
    if effort < 1:
        raise TssError(f"effort must be at least 1, and is {effort}")


def _steps(found: running.Steps) -> Steps:
    transitions = (
        Transition(
            s.line, s.relation, s.label, s.target, s.constraints, s.is_undefined, "\n".join(drawn(s.proof))
        )
        for s in found.steps
    )
    return Steps(tuple(transitions), not found.shortfall)


def _report(unit: Unit, all_properties: bool, effort: int) -> Report:
    analysis = Analysis(unit, effort)
    diagnostics = in_order([*syntax_diagnostics(unit), *check_diagnostics(analysis)])
    verdicts = [
        Verdict(
            v.relation.name,
            v.prop.name,
            v.checked,
            v.in_format,
            v.outcome,
            plain(reason(v, Notation(analysis.unit.printer))),
            tuple(witnesses.transitions(v.witness, Notation(analysis.unit.printer))) if v.witness else (),
        )
        for v in (analysis.everything if all_properties else analysis.checked)
    ]
    ok = not unit.errors and all(verdict.outcome == "holds" for verdict in analysis.checked)
    return Report(tuple(map(_diagnostic, diagnostics)), tuple(verdicts), ok)


def _diagnostic(found: model.Diagnostic) -> Diagnostic:
    positions = (found.location.file.lines.position(offset) for offset in found.location.span)
    start, end = ((line + 1, column + 1) for line, column in positions)
    return Diagnostic(found.code, found.severity.name.lower(), found.full_message, found.rule, start, end)
