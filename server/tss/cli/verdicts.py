"""Prints the table of verdicts for `tss check`."""

import sys
from collections.abc import Sequence

from tss.analysis.verdicts import Analysis, Verdict
from tss.cli.terminal import console, is_coloured, marked, say
from tss.explain.blocks import Table, text_lines
from tss.explain.pages import MARKS, standing
from tss.export.json_reports import fokkink_vu_json

_STYLES = {"holds": "green", "fails": "red", "unknown": "yellow"}
_HEADER = ("Relation", "Property", "Format", "Verdict", "Reason")


def show_verdicts(analysis: Analysis, verdicts: Sequence[Verdict], reasons: Sequence[str]) -> None:
    """If some of the properties are not checked, those that are get a star."""
    has_stars = not all(verdict.checked for verdict in verdicts)
    rows = [
        (
            verdict.relation.name,
            f"{verdict.prop.name} *" if has_stars and verdict.checked else verdict.prop.name,
            standing(verdict),
            verdict.outcome,
            reason,
        )
        for verdict, reason in zip(verdicts, reasons, strict=True)
    ]
    if is_coloured(sys.stdout) and "utf" in sys.stdout.encoding.lower():
        _draw(rows)
    else:
        for line in text_lines(Table([_HEADER, *rows])):
            say(f"  {line}")
    if has_stars:
        say(("  * checked", "dim"))
    fokkink_vu = fokkink_vu_json(analysis, verdicts)
    if met := [row["relation"] for row in fokkink_vu if row["met"]]:
        say((f"  Fokkink–Vu format met: {', '.join(met)}", "dim"))
    if unmet := [row["relation"] for row in fokkink_vu if not row["met"]]:
        say((f"  Fokkink–Vu format not met: {', '.join(unmet)}", "dim"))


def _draw(rows: Sequence[Sequence[str]]) -> None:
    from rich import box, table
    from rich.text import Text

    drawn = table.Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0, 0, 1))
    for title in _HEADER:
        drawn.add_column(title, no_wrap=title != "Reason", overflow="fold")
    for *cells, outcome, why in rows:
        verdict = Text(f"{MARKS[outcome]} {outcome}", _STYLES[outcome])
        drawn.add_row(*map(Text, cells), verdict, Text.assemble(*marked(why)))
    console().print(drawn)
