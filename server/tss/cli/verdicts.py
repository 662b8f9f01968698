"""Prints the verdicts for `tss check`."""

from collections.abc import Sequence

from tss.analysis.verdicts import Analysis, Verdict
from tss.cli.terminal import USUAL_COLUMNS, columns, marked, say, say_wrapped
from tss.explain.blocks import sentence
from tss.explain.meanings import meaning
from tss.explain.overview import NOT_CHECKED, headline
from tss.export.json_reports import fokkink_vu_json
from tss.syntax.unit import Unit

_STYLES = {"holds": "bold green", "fails": "bold red", "unknown": "bold yellow"}


def show_verdicts(unit: Unit, verdicts: Sequence[Verdict], reasons: Sequence[str]) -> None:
    """Those that are checked come first, and only they have colour. Each property's meaning is given once."""
    explained = set()
    has_reached_others = False
    for verdict, reason in sorted(zip(verdicts, reasons, strict=True), key=lambda pair: not pair[0].checked):
        if not verdict.checked and not has_reached_others:
            has_reached_others = True
            say()
            _line(f"{NOT_CHECKED}:", "dim")
        _line(headline(verdict, unit), _STYLES[verdict.outcome] if verdict.checked else "")
        if verdict.prop not in explained:
            explained.add(verdict.prop)
            _line(f"It asks for {meaning(verdict.prop)}.", "dim", indent=4)
        _line(sentence(reason), "" if verdict.checked else "dim", indent=4)


def show_older_format(analysis: Analysis, verdicts: Sequence[Verdict]) -> None:
    rows = fokkink_vu_json(analysis, verdicts)
    for is_met, words in ((True, "met"), (False, "not met")):
        if names := [row["relation"] for row in rows if row["met"] is is_met]:
            _line(f"For comparison, the older Fokkink–Vu format is {words}: {', '.join(names)}", "dim")


def _line(text: str, style: str, indent: int = 2) -> None:
    say_wrapped(*marked(text, style), first=" " * indent, rest="    ", width=columns() or USUAL_COLUMNS)
