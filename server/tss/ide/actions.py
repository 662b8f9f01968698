"""What can be done at a place in a file."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from tss.core.properties import Property
from tss.core.rules import Rule
from tss.diagnostics.check_lines import check_line, replace_check
from tss.diagnostics.edits import Edit, Fix, lines_after
from tss.diagnostics.model import Diagnostic
from tss.syntax.problems import Span
from tss.syntax.unit import Location, SourceFile, Unit


def diagnostics_at(diagnostics: Iterable[Diagnostic], file: SourceFile, span: Span) -> list[Diagnostic]:
    """Gives those on the span's lines, the nearest first, since a cursor is seldom exactly on the mark."""
    first, last = (file.lines.number(offset) for offset in span)

    def is_near(diagnostic: Diagnostic) -> bool:
        start, end = diagnostic.location.span
        return file.lines.number(start) <= last and first <= file.lines.number(end)

    near = [d for d in diagnostics if is_near(d)]
    return sorted(near, key=lambda d: not d.location.span.touches(span.start))


def labelled(fix: Fix) -> str:
    if fix.safe:
        return f"{fix.title} (safe)"
    return f"{fix.title} (changes the meaning)" if fix.changes_meaning else fix.title


def quick_fixes(diagnostics: Iterable[Diagnostic]) -> list[tuple[Diagnostic, Fix]]:
    """Gives each fix once. The nearest that is preferred comes first, and no other stays preferred."""
    found: dict[tuple[Edit, ...], tuple[Diagnostic, Fix]] = {}
    for diagnostic in diagnostics:
        for fix in diagnostic.fixes():
            if fix.edits not in found or (fix.preferred and not found[fix.edits][1].preferred):
                found[fix.edits] = diagnostic, fix
    offers = sorted(found.values(), key=lambda offer: not offer[1].preferred)
    return [*offers[:1], *((diagnostic, replace(fix, preferred=False)) for diagnostic, fix in offers[1:])]


def rule_at(unit: Unit, offset: int) -> Rule | None:
    placed = unit.file.at(offset)
    written = placed and placed.locate().span.touches(offset) and unit.written.get(placed.declaration)
    return written.rule if written else None


def whole_text_edit(file: SourceFile, new: str) -> Iterator[Edit]:
    """Gives one edit of whole lines, from the first that differs to the last."""
    old_lines, new_lines = (re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text) for text in (file.text, new))
    if old_lines != new_lines:
        start = _in_common(old_lines, new_lines)
        end = _in_common(old_lines[start:][::-1], new_lines[start:][::-1])
        before, after = sum(map(len, old_lines[:start])), sum(map(len, old_lines[len(old_lines) - end :]))
        yield Edit(Location(file, Span(before, len(file.text) - after)), new[before : len(new) - after])


def _in_common(first: list[str], second: list[str]) -> int:
    """Counts the lines with which both begin."""
    differing = (n for n, (one, other) in enumerate(zip(first, second, strict=False)) if one != other)
    return next(differing, min(len(first), len(second)))


def choose_property(unit: Unit, relation: str, prop: Property) -> list[Edit]:
    """Checks the property in place of the first that is checked of the relation."""
    mine = [check for check in unit.checks if check.relation == relation]
    if any(check.prop is prop for check in mine):
        return []
    if mine:
        return [replace_check(unit, relation, mine[0].location, [prop])]
    return [lines_after(list(unit.file.placed())[-1], [check_line(unit, prop, [relation])])]
