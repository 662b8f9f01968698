"""Edits to the `check` lines of a file."""

from tss.core.properties import Property
from tss.diagnostics.edits import Edit, edit, indentation, lines_after
from tss.syntax.unit import Location, Unit


def replace_check(unit: Unit, relation: str, location: Location | None, props: list[Property]) -> Edit:
    """Checks these properties of the relation in place of the one at the location; all else stays checked."""
    line = location and unit.file.at(location.span.start)
    on_line = [c for c in unit.checks if (c.location and unit.file.at(c.location.span.start)) == line]
    wanted: dict[Property, list[str]] = {}
    for check in on_line:
        if (check.relation, check.location) != (relation, location):
            wanted.setdefault(check.prop, []).append(check.relation)
    elsewhere = {c.prop for c in unit.checks if c.relation == relation and c not in on_line}
    for prop in [p for p in props if p not in elsewhere] or props[:1]:
        wanted.setdefault(prop, []).append(relation)
    lines = [check_line(unit, prop, relations) for prop, relations in wanted.items()]
    if line is None:
        return lines_after(list(unit.file.placed())[-1], ["", *lines])
    return edit(unit.file, *line.locate().span, f"\n{indentation(unit.file.text, line.start)}".join(lines))


def check_line(unit: Unit, prop: Property, relations: list[str]) -> str:
    names = dict.fromkeys(relations)
    return f"check {prop.name}" + (
        "" if len(names) == len(unit.specification.relations) else f" of {', '.join(names)}"
    )
