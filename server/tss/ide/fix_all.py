"""Applies every safe fix."""

from collections.abc import Iterator

from tss.analysis.verdicts import Analysis
from tss.diagnostics.collect import check_diagnostics
from tss.diagnostics.edits import Edit, apply_edits
from tss.diagnostics.invalid import syntax_diagnostics
from tss.diagnostics.model import Diagnostic
from tss.syntax.reader import Reader
from tss.syntax.unit import Unit

_ROUNDS = 50
WITH_SAFE_FIXES = ("syntax", "non-uniform-source", "non-uniform-target")


def fix_all(reader: Reader, text: str) -> tuple[str, int]:
    """Gives the mended text and the number of fixes. One fix may uncover the next, so this goes in rounds."""
    history = {text: 0}
    for _ in range(_ROUNDS):
        groups = _one_for_each_declaration(reader.read(text))
        mended = apply_edits(text, (change for group in groups for change in group))
        if mended in history:
            # Nothing is left; or the fixes undo each other, and then they are not worth making.
            return mended, history[mended]
        history[mended], text = history[text] + len(groups), mended
    return text, history[text]


def _stages(unit: Unit) -> Iterator[list[Diagnostic]]:
    """The checks are slow, so they run only when no syntax error has a safe fix."""
    yield syntax_diagnostics(unit)
    yield check_diagnostics(Analysis(unit))


def _one_for_each_declaration(unit: Unit) -> list[tuple[Edit, ...]]:
    for stage in _stages(unit):
        chosen: dict[int, tuple[Edit, ...]] = {}
        for diagnostic in (d for d in stage if d.code in WITH_SAFE_FIXES):
            for fix in diagnostic.fixes():
                first_edit = fix.edits[0]
                placed = unit.file.at(first_edit.location.span.start)
                is_here = all(change.location.file is unit.file for change in fix.edits)
                if fix.safe and placed and is_here:
                    chosen.setdefault(placed.start, fix.edits)
        if chosen:
            return list(chosen.values())
    return []
