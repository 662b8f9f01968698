"""`tss check`."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tss.analysis.verdicts import Analysis, Verdict
from tss.cli.debugging import REPORT_IT
from tss.cli.excerpts import show_diagnostic
from tss.cli.inputs import STDIN, Input, read_inputs
from tss.cli.status import Failure, Status
from tss.cli.terminal import complain, emit, say
from tss.cli.verdicts import show_older_format, show_verdicts
from tss.diagnostics.collect import in_order
from tss.diagnostics.internal_error import internal_error
from tss.diagnostics.invalid import syntax_diagnostics
from tss.diagnostics.model import Diagnostic, Severity
from tss.explain.notation import Notation
from tss.explain.reasons import reason
from tss.export.deep_json import dumps
from tss.export.json_reports import file_json, unreadable_file_json
from tss.ide.fix_all import fix_all
from tss.ide.workspace import run_checks
from tss.syntax.reader import Reader
from tss.syntax.unit import Unit

_log = logging.getLogger(__name__)


class Options(NamedTuple):
    """The flags of `tss check`."""

    everything: bool
    strict: bool
    as_json: bool
    fix: bool
    effort: int


class _Result(NamedTuple):
    """What is reported of one file."""

    analysis: Analysis
    diagnostics: list[Diagnostic]
    verdicts: list[Verdict]
    reasons: list[str]
    status: Status


def check(paths: Sequence[str], options: Options) -> Status:
    if options.fix and STDIN in paths:
        raise Failure("--fix rewrites files; for standard input use --diff")
    status, reports = Status.OK, []
    for given in read_inputs(paths):
        if given.fault:
            status = Status.ERROR
            if options.as_json:
                reports.append(unreadable_file_json(given.path, given.fault, given.complaint))
            else:
                complain(given.complaint)
            continue
        reader = given.reader()
        if options.fix:
            _apply_safe_fixes(given, reader)
        result = _check(reader.read(given.text), given.name, options)
        status = max(status, result.status)
        if options.as_json:
            reports.append(file_json(given.path, result.analysis, result.diagnostics, result.verdicts))
        else:
            _show(given, result, in_full=options.everything or options.strict)
    if options.as_json:
        emit(dumps({"version": 1, "files": reports}).encode() + b"\n")
    return status


def _apply_safe_fixes(given: Input, reader: Reader) -> None:
    text, count = fix_all(reader, given.text)
    if count:
        given.write(text)
        say(f"{given.name}: applied {count} safe {'fix' if count == 1 else 'fixes'}", stderr=True)


def _check(unit: Unit, name: str, options: Options) -> _Result:
    analysis, checked, found, _ = run_checks(unit, options.effort)
    try:
        wants_all = options.everything and not any(map(_is_internal_error, found))
        shown = analysis.everything if wants_all else checked
        reasons = [reason(verdict, Notation(unit.printer)) for verdict in shown]
    except Exception as error:
        _log.exception("the check of %s failed", name)
        shown, reasons, found = [], [], [internal_error(unit, error)]
    if unit.errors or any(map(_is_internal_error, found)):
        status = Status.ERROR
    elif all(_is_met(verdict, strict=options.strict) for verdict in checked):
        status = Status.OK
    else:
        status = Status.NOT_MET
    found = [replace(each, help=REPORT_IT) if _is_internal_error(each) else each for each in found]
    return _Result(analysis, in_order([*syntax_diagnostics(unit), *found]), shown, reasons, status)


def _is_internal_error(diagnostic: Diagnostic) -> bool:
    return diagnostic.code == "internal-error"


def _is_met(verdict: Verdict, *, strict: bool) -> bool:
    return verdict.outcome == "holds" and (verdict.in_format or not strict)


def _show(given: Input, result: _Result, *, in_full: bool) -> None:
    """Remarks on the format of a property that holds are shown only to those who ask."""
    shown = [each for each in result.diagnostics if in_full or each.severity is not Severity.INFORMATION]
    for diagnostic in shown:
        show_diagnostic(diagnostic, given.shown_path)
    if not result.verdicts:
        say((given.name, "bold"), ": nothing to check" if result.status is Status.OK else ": no verdict")
        return
    say((given.name, "bold"))
    show_verdicts(result.analysis.unit, result.verdicts, result.reasons)
    if in_full:
        show_older_format(result.analysis, result.verdicts)
    elif len(shown) < len(result.diagnostics):
        say(("  What holds need not be in format. To see why it is not, add --all.", "dim"))
    say()
