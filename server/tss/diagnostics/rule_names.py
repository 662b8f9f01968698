"""Another name for a rule whose name is taken, which is most often a copy of the rule beside it."""

import re
from collections.abc import Iterator
from itertools import count

from tss.diagnostics.edits import Edit, Fix
from tss.syntax.unit import Placed, Unit

_TWINS = {"L": "R", "Left": "Right", "True": "False", "T": "F", "In": "Out", "Send": "Recv"}
_ENDING = re.compile(r"(?:[A-Z][a-z]*|(?<=[-_])[a-z]+)$")


def renamed(unit: Unit, placed: Placed) -> Fix:
    taken = {d.subject.name for file in unit.files for d in file.declarations if d.keyword == "rule"}
    subject = placed.declaration.subject
    name = next(name for name in _names_after(subject.name) if name not in taken)
    return Fix(f"Rename this rule to `{name}`", (Edit(placed.locate(subject.span), name),))


def _names_after(name: str) -> Iterator[str]:
    """`Sum-L` is followed by `Sum-R`, `App1` by `App2`, and `Step` by `Step2`."""
    if ending := _ENDING.search(name):
        twins = _TWINS | {second: first for first, second in _TWINS.items()}
        if twin := twins.get(ending[0].capitalize()):
            yield name[: ending.start()] + (twin.lower() if ending[0].islower() else twin)
    stem = name.rstrip("0123456789")
    last = name.removeprefix(stem)
    yield from (f"{stem}{number}" for number in count(int(last[-9:] or 1) + 1))
