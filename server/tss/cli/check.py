"""`tss check`."""

from __future__ import annotations

import logging
import math
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tss.analysis.verdicts import Analysis, Verdict
from tss.cli.debugging import REPORT_IT
from tss.cli.excerpts import show_diagnostic
from tss.cli.inputs import STDIN, Input, read_inputs
from tss.cli.status import Failure
from tss.cli.terminal import complain, console, emit, is_coloured, marked, say
from tss.diagnostics.collect import in_order
from tss.diagnostics.internal_error import internal_error
from tss.diagnostics.invalid import syntax_diagnostics
from tss.diagnostics.model import Diagnostic
from tss.explain.blocks import Table, text_lines
from tss.explain.notation import Notation
from tss.explain.pages import MARKS
from tss.explain.reasons import reason
from tss.export.json_reports import Json, diagnostic_json, dumps, fokkink_vu_json, verdict_json
from tss.ide.fix_all import fix_all
from tss.ide.workspace import run_checks

_log = logging.getLogger(__name__)

_STYLES = {"holds": "green", "fails": "red", "unknown": "yellow"}


class Options(NamedTuple):
    everything: bool
    strict: bool
    as_json: bool
    fix: bool
    effort: int


class _Result(NamedTuple):
    analysis: Analysis
    diagnostics: list[Diagnostic]
    verdicts: list[Verdict]
    status: int


def check(paths: Sequence[str], options: Options) -> int:
    if options.fix and STDIN in paths:
        raise Failure("--fix rewrites files; for standard input use --diff")
    status, reports = 0, []
    for given in read_inputs(paths):
        if given.fault:
            status = 2
            reports.append(_unreadable(given))
            if not options.as_json:
                complain(given.complaint)
            continue
        result = _check(given, options)
        status = max(status, result.status)
        if options.as_json:
            reports.append(_report(given, result))
        else:
            _show(given, result)
    if options.as_json:
        emit(dumps({"version": 1, "files": reports}).encode() + b"\n")
    return status


def _check(given: Input, options: Options) -> _Result:
    reader = given.reader()
    if options.fix:
        text, count = fix_all(reader, given.text)
        if count:
            given.write(text)
            say(f"{given.name}: applied {count} safe fix{'es' * (count > 1)}", stderr=True)
    unit = reader.read(given.text)
    analysis, verdicts, found = run_checks(unit, options.effort)
    try:
        is_sound = not any(d.code == "internal-error" for d in found)
        shown = analysis.everything if options.everything and is_sound else verdicts
    except Exception as error:
        _log.exception("the check of %s failed", given.name)
        is_sound, shown, found = False, [], [internal_error(unit, error)]
    found = [replace(d, help=REPORT_IT) if d.code == "internal-error" else d for d in found]
    short = any(v.outcome != "holds" or (options.strict and not v.in_format) for v in verdicts)
    status = 2 if unit.errors or not is_sound else int(short)
    return _Result(analysis, in_order([*syntax_diagnostics(unit), *found]), shown, status)


def _unreadable(given: Input) -> Json:
    assert given.fault is not None
    place = {"line": 1, "column": 1}
    diagnostic = {"code": given.fault.code, "severity": "error", "message": given.complaint, "rule": None}
    return {
        "path": given.path,
        "diagnostics": [diagnostic | {"start": place, "end": place}],
        "verdicts": [],
        "fokkink_vu": [],
    }


def _report(given: Input, result: _Result) -> Json:
    return {
        "path": given.path,
        "diagnostics": [diagnostic_json(diagnostic) for diagnostic in result.diagnostics],
        "verdicts": [verdict_json(result.analysis, verdict, math.inf) for verdict in result.verdicts],
        "fokkink_vu": fokkink_vu_json(result.analysis, result.verdicts),
    }


def _show(given: Input, result: _Result) -> None:
    for diagnostic in result.diagnostics:
        show_diagnostic(diagnostic, given.shown_path)
    if not result.verdicts:
        say((given.name, "bold"), ": no verdict" if result.status else ": nothing to check")
        return
    say((given.name, "bold"))
    star = not all(verdict.checked for verdict in result.verdicts)
    header = ["Relation", "Property", "Format", "Verdict", "Reason"]
    rows = [
        [
            v.relation.name,
            v.prop.name + " *" * (star and v.checked),
            "in" if v.in_format else "out",
            v.outcome,
            reason(v, Notation(result.analysis.unit.printer)),
        ]
        for v in result.verdicts
    ]
    if is_coloured(sys.stdout) and "utf" in sys.stdout.encoding.lower():
        _draw(header, rows)
    else:
        for line in text_lines(Table([header, *rows])):
            say(f"  {line}")
    if star:
        say(("  * checked", "dim"))
    older = fokkink_vu_json(result.analysis, result.verdicts)
    for met in (True, False):
        if names := [row["relation"] for row in older if row["met"] is met]:
            say((f"  Fokkink–Vu format {'met' if met else 'not met'}: {', '.join(names)}", "dim"))
    say()


def _draw(header: list[str], rows: list[list[str]]) -> None:
    from rich import box, table
    from rich.text import Text

    drawn = table.Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0, 0, 1))
    for title in header:
        drawn.add_column(title, no_wrap=title != header[-1], overflow="fold")
    for *cells, outcome, why in rows:
        verdict = Text(f"{MARKS[outcome]} {outcome}", _STYLES[outcome])
        drawn.add_row(*map(Text, cells), verdict, Text.assemble(*marked(why)))
    console().print(drawn)
