"""Tries each safe fix, all of them together, and `fmt`. None may change a file's steps or its verdicts."""

from contextlib import suppress

from tests.soundness.enumerator import Enumerator, TooMuchWork, meanings_for
from tests.soundness.samples import (
    OTHERS,
    STATISTICS,
    analyse,
    growing_terms,
    marks,
    reader_for,
    relations_with_rules,
)
from tss.diagnostics.collect import check_diagnostics
from tss.diagnostics.edits import apply_edits
from tss.ide.fix_all import fix_all
from tss.ide.formatting import formatted

_MOST_FIXES = 3


def rewritings(files, analysis):
    """What each is called, with the files after it."""
    fixes = [fix for diagnostic in check_diagnostics(analysis) for fix in diagnostic.fixes() if fix.safe]
    for fix in fixes[:_MOST_FIXES]:
        edits = {name: [change for change in fix.edits if change.location.file.key == name] for name in files}
        STATISTICS["safe fixes"] += 1
        yield fix.title, {name: apply_edits(text, edits[name]) for name, text in files.items()}
    if len(fixes) > 1:
        yield "--fix", files | {"main": fix_all(reader_for(files), files["main"])[0]}
    yield "fmt", files | {"main": formatted(reader_for(files), files["main"])}


def changes_of_meaning(files, analysis):
    complaints, before, steps = [], marks(analysis), _steps(analysis.unit)
    for name, changed in rewritings(files, analysis):
        if changed["main"] is None:
            complaints.append(f"{name} refuses the file")
            continue
        other = analyse(changed)
        after = marks(other)
        # A fix may bring the rules into format, and so decide what was unknown.
        if any(after[key] != mark and (mark != "unknown" or name == "fmt") for key, mark in before.items()):
            complaints.append(f"{name} changes a verdict")
        if any(
            mine != theirs and None not in (mine, theirs)
            for mine, theirs in zip(steps, _steps(other.unit), strict=True)
        ):
            complaints.append(f"{name} changes the steps")
    return complaints


def _steps(unit):
    """Under each meaning; None where there are too many."""
    rules, found = unit.specification.rules, []
    symbols = [relation.symbol for relation in relations_with_rules(unit.specification)]
    goals = [(symbol, (term,)) for symbol in symbols for term in growing_terms(unit, 2)]
    for meaning in meanings_for(rules):
        found.append(None)
        with suppress(TooMuchWork):
            certain, possible = Enumerator(rules, 1, OTHERS, 4_000, meaning).run(goals)
            found[-1] = [(certain[goal], possible[goal]) for goal in goals]
    return found
