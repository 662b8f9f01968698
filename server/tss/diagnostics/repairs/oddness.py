"""How unlike a sound rule, and unlike the rules round it, a sketch is.

A slip leaves traces: a variable that nothing determines, one that is used only once, a premise of a shape
that no other rule has. Each has a weight. The sum only orders guesses, and `benchmarks/fixes.py` measures how
well.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

from tss.core.formulas import LABEL, SOURCE, TARGET
from tss.diagnostics.repairs.sketch import Form, Line, Sketch
from tss.syntax.names import undecorated

_UNDETERMINED = 3.0
_USED_ONCE = 1.5
_UNUSED_SOURCE = 0.6
"""Many a sound rule drops a part of its source, as the rules for a choice do."""
_MATCHED_TWICE = 2.0
_COPIED = 1.0
_PRIMED_SOURCE = 1.0
_REDEFINED = 0.5
_STANDS_STILL = 2.0
_OUT_OF_ORDER = 0.6
_UNFAMILIAR = 0.35
"""This is for each trait of a line that no other rule has."""


class Habits:
    """What the other rules of a file look like."""

    def __init__(self, others: Sequence[Sketch]) -> None:
        self.lines = [line for sketch in others for line in sketch]
        self._traits = {trait for line in self.lines for trait in _traits(line)}
        self._builds = {_build(sketch) for sketch in others}
        self._strangeness: dict[Line, float] = {}

    def oddness(self, sketch: Sketch) -> float:
        return (
            _UNDETERMINED * len(undetermined(sketch))
            + _of_single_uses(sketch)
            + _of_repetitions(sketch)
            + _of_target(sketch)
            + _PRIMED_SOURCE * sum(name.endswith("'") for name in sketch[0].names_in(SOURCE))
            + sum(map(self._of_line, sketch))
            + _UNFAMILIAR * (_build(sketch) not in self._builds)
        )

    def _of_line(self, line: Line) -> float:
        if line not in self._strangeness:
            self._strangeness[line] = _UNFAMILIAR * sum(trait not in self._traits for trait in _traits(line))
        return self._strangeness[line]


def undetermined(sketch: Sketch) -> set[str]:
    """Gives the names whose values do not flow from the conclusion's inputs."""
    conclusion, *waiting = sketch
    known = set(conclusion.inputs())
    while ready := [line for line in waiting if _can_yield(line, known)]:
        known.update(name for line in ready for name in line.names)
        waiting = [line for line in waiting if line not in ready]
    # What a premise yields is not also to blame for where the premise starts.
    for line in waiting:
        if line.form is Form.STEP:
            known.update(set(line.names).difference(line.inputs()))
    return {name for line in sketch for name in line.names} - known


def _can_yield(line: Line, known: set[str]) -> bool:
    if line.form is Form.STEP:
        return known.issuperset(line.names_in(SOURCE))
    may_yield = line.form in (Form.DEFINITION, Form.PREDICATE)
    return may_yield and (len(line.names) == 1 or not known.isdisjoint(line.names))


def _of_single_uses(sketch: Sketch) -> float:
    counts, source = Counter([name for line in sketch for name in line.names]), sketch[0].inputs()
    return sum(_UNUSED_SOURCE if name in source else _USED_ONCE for name, n in counts.items() if n == 1)


def _of_repetitions(sketch: Sketch) -> float:
    """Sources and the targets of premises are patterns, which seldom share a variable."""
    conclusion, steps = sketch[0], [line for line in sketch if line.form is Form.STEP]
    matched = [*conclusion.names_in(SOURCE), *(name for step in steps for name in step.names_in(TARGET))]
    asked = [step.names_in(SOURCE) for step in steps]
    tests = [line.names for line in sketch if line.is_condition]
    copies = [conclusion.names_in(TARGET), conclusion.names_in(LABEL), asked, *asked, *tests]
    defined = [
        line.names[0]
        for line in sketch
        if line.is_condition and line.names and line.text.startswith(f"{line.names[0]} = ")
    ]
    redefined = sum(name in matched for name in defined)
    return _MATCHED_TWICE * _repeats(matched) + _REDEFINED * redefined + _COPIED * sum(map(_repeats, copies))


def _repeats(items: Sequence[Hashable]) -> int:
    return len(items) - len(set(items))


def _of_target(sketch: Sketch) -> float:
    """A target mostly has the parts of the source in their order, with what has moved in its new state."""
    conclusion = sketch[0]
    source, target = conclusion.names_in(SOURCE), conclusion.names_in(TARGET)
    earlier: dict[str, str] = {}
    for step in sketch:
        if step.form is Form.STEP and len(step.names_in(SOURCE)) == len(step.names_in(TARGET)):
            earlier.update(zip(step.names_in(TARGET), step.names_in(SOURCE), strict=True))
    stale = sum(old in target for new, old in earlier.items() if new != old)
    places = [source.index(old) for name in target if (old := earlier.get(name, name)) in source]
    stands_still = (
        bool(source) and source == target and _between(conclusion, SOURCE) == _between(conclusion, TARGET)
    )
    return _COPIED * stale + _OUT_OF_ORDER * (places != sorted(places)) + _STANDS_STILL * stands_still


def _between(line: Line, part: int) -> tuple[str, ...]:
    """Gives the text between the slots of a part."""
    return tuple([line.frame[n] for n, slot in enumerate(line.slots) if slot.part == part][1:])


def _build(sketch: Sketch) -> Hashable:
    """Rules that mirror each other are built of the same kinds of premise."""
    return tuple(sorted([line.frame for line in sketch[1:]]))


def _traits(line: Line) -> Iterator[Hashable]:
    source, target = line.names_in(SOURCE), line.names_in(TARGET)
    if line.form is Form.CONCLUSION:
        yield line.form, source
        yield line.form, source, _between(line, SOURCE)
        yield line.form, line.names_in(LABEL)
        yield line.form, _kinship((*source, *target))
    else:
        yield line.frame, line.names
        yield line.frame, _kinship(line.names)
        yield source, target
        yield _kinship((*source, *target))


def _kinship(names: Sequence[str]) -> Hashable:
    """Says how names are related: `x, x'` is like `e1, e1'`, and `x0, y0` is like `x1, y1`."""
    bare = [name.rstrip("'") for name in names]
    numbers = [name.removeprefix(undecorated(name)) or name for name in bare]
    return tuple(
        [
            (bare.index(b), numbers.index(n), name != b)
            for name, b, n in zip(names, bare, numbers, strict=True)
        ]
    )
