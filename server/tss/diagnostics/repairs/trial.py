"""What becomes of a file when a fix is applied."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tss.analysis.glance import Glance
from tss.core.budget import OutOfSteps
from tss.core.formulas import Relation
from tss.core.properties import Property
from tss.core.specification import Specification
from tss.diagnostics.edits import Edit, apply_edits
from tss.diagnostics.sites import RuleSite
from tss.rule_format.violations import NonUniform, Violation
from tss.syntax.declarations import parse_declaration
from tss.syntax.problems import Invalid
from tss.syntax.reader import Reader
from tss.syntax.rule_parser import WrittenRule, parse_rule
from tss.syntax.text import Unreadable
from tss.syntax.unit import Location, Unit


class Goal(NamedTuple):
    relation: Relation
    prop: Property


class Result(NamedTuple):
    unproved: frozenset[Goal]
    violations: tuple[Violation, ...]
    """Those that only ask for a renaming are left out."""
    junk: frozenset[str]
    """These are the names of the rules that are still junk."""


def trial(
    site: RuleSite, edits: Sequence[Edit], goals: Sequence[Goal], junk: frozenset[str]
) -> Result | None:
    """Gives None if the edits bring an error, or add to the rules that are `junk`."""
    specification = _edited(site, edits)
    if specification is None:
        return None
    glance = Glance(specification)
    edited = next(rule for rule in specification.rules if rule.name == site.rule.name)
    if edited.name not in junk and glance.is_junk(edited):
        return None
    here = (rule for rule in specification.rules if _is_in_first_file(site.unit, rule.name))
    junk_now = frozenset(rule.name for rule in here if glance.is_junk(rule))
    if not junk_now <= junk:
        return None
    unproved = [goal for goal in goals if not glance.holds(*goal)]
    # A rule that waits for an axiom harms no property yet, so only the format can judge it.
    judged = goals if edited.name in junk_now else unproved
    violations = [v for goal in judged for v in glance.violations(*goal) if not isinstance(v, NonUniform)]
    return Result(frozenset(unproved), tuple(violations), junk_now)


def _is_in_first_file(unit: Unit, name: str) -> bool:
    return name in unit.rules and unit.source_of(unit.rules[name])[0].file is unit.file


def is_inside(site: RuleSite, edits: Sequence[Edit]) -> bool:
    file, (start, end) = site.placed.locate()
    return all(place.file is file and start <= place.span.start <= end for place, _ in edits)


def rewritten(site: RuleSite, edits: Sequence[Edit]) -> tuple[WrittenRule, str] | None:
    """Reads the rule alone with edits that lie inside it, and gives its text too."""
    moved = [Edit(Location(file, span.shifted(-site.placed.start)), text) for (file, span), text in edits]
    declaration = parse_declaration(apply_edits(site.placed.declaration.text, moved))
    try:
        return None if declaration.problem else (parse_rule(declaration, site.unit.scope), declaration.text)
    except (Invalid, OutOfSteps):
        return None


def _edited(site: RuleSite, edits: Sequence[Edit]) -> Specification | None:
    unit = site.unit
    if not is_inside(site, edits) or len(site.copies()) > 1:
        again = _read_again(unit, edits)
        is_valid = len(again.errors) <= len(unit.errors) and site.rule.name in again.rules
        return again.specification if is_valid else None
    # The other rules keep their identity, and so all that is remembered of them.
    if (found := rewritten(site, edits)) is None:
        return None
    rules = [found[0].rule if rule.name == site.rule.name else rule for rule in unit.specification.rules]
    return replace(unit.specification, rules=tuple(rules))


def _read_again(unit: Unit, edits: Sequence[Edit]) -> Unit:
    texts = {
        file.key: apply_edits(file.text, [change for change in edits if change.location.file is file])
        for file in unit.files
    }

    def load(importer: str, path: str) -> tuple[str, str]:
        if (file := unit.imports.get((importer, path))) is None:
            raise Unreadable("it could not be read before the fix either")
        return file.key, texts[file.key]

    return Reader(unit.file.key, load).read(texts[unit.file.key])
