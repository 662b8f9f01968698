"""The small changes that may undo a slip in a rule: another name in one place, or one line more."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice, pairwise, product
from typing import NamedTuple

from tss.core.cancellation import checkpoint
from tss.core.formulas import SOURCE, TARGET
from tss.core.sorts import Sort, is_numeric
from tss.core.subsorts import is_subsort
from tss.diagnostics.edits import Fix
from tss.diagnostics.repairs.oddness import Habits, undetermined
from tss.diagnostics.repairs.sketch import Form, Line, Sketch
from tss.diagnostics.sites import RuleSite
from tss.syntax.names import undecorated

_MOST_RENAMINGS = 300
_MOST_ADDITIONS = 300
_MOST_FILLINGS = 500
"""Of the ways to fill the slots of one model, this many are looked at."""
_MOST_OUTSIDERS = 4
"""This many names that only other rules use are tried in each slot."""

# The rarer a slip, the more oddness its repair must take away.
_LOST_PRIME = 0.3
_STRAY_PRIME = 2.0
_WRONG_LETTER = 1.0
_WRONG_DECORATION = 0.6
_WRONG_SORT = 0.6
_LOST_LINE = 0.5
_LOST_SUM = -1.0
"""This makes up for its looking like no other line: the rule's own source is its model."""

_LEAST_MERIT = -0.5
_LEAST_MERIT_OF_NARROWING = -2.5
"""A rule that lacks a condition, or has too wide a sort, need not look odd."""


class Guess(NamedTuple):
    merit: float
    """This is the oddness that it takes away, less the rarity of the slip that it supposes."""
    fix: Callable[[], Fix]


class _Change(NamedTuple):
    sketch: Sketch
    rarity: float
    fix: Callable[[], Fix]
    narrows: bool


def guesses(site: RuleSite, sketch: Sketch, habits: Habits, sorts: Mapping[str, Sort]) -> Iterator[Guess]:
    """`sorts` has the names of this rule and of those round it."""
    before = habits.oddness(sketch)
    renamings = islice(_renamings(site, sketch, habits, sorts), _MOST_RENAMINGS)
    additions = islice(_additions(site, sketch, habits, sorts), _MOST_ADDITIONS)
    for change in (*renamings, *additions):
        checkpoint()
        merit = round(before - habits.oddness(change.sketch) - change.rarity, 6)
        if merit >= (_LEAST_MERIT_OF_NARROWING if change.narrows else _LEAST_MERIT):
            yield Guess(merit, change.fix)


def _names(lines: Sequence[Line]) -> Counter[str]:
    return Counter([name for line in lines for name in line.names])


def _renamings(
    site: RuleSite, sketch: Sketch, habits: Habits, sorts: Mapping[str, Sort]
) -> Iterator[_Change]:
    own, loose = _names(sketch), undetermined(sketch)
    outsiders = [name for name, _ in _names(habits.lines).most_common() if name not in own]
    # The most suspect names come first, in case the rule is too large to try all.
    for old in sorted(own, key=lambda name: (name not in loose, own[name])):
        places = [(i, n) for i, line in enumerate(sketch) for n, name in enumerate(line.names) if name == old]
        may_widen = old not in loose
        fitting = [
            new
            for new in (*own, *outsiders)
            if new != old
            and (is_subsort(sorts[new], sorts[old]) or (may_widen and is_subsort(sorts[old], sorts[new])))
        ]
        for new in fitting[: sum(name in own for name in fitting) + _MOST_OUTSIDERS]:
            # Where a line has a name twice, the second is more often the slip.
            groups = (
                [[place] for place in sorted(places, key=lambda p: (p[0], -p[1]))]
                if new in own or len(places) > 1
                else []
            )
            if sorts[new] != sorts[old] and new not in own:
                groups.append(places)
            for group in groups:
                changed = tuple(
                    line.with_names({n: new for i, n in group if i == number})
                    if any(i == number for i, _ in group)
                    else line
                    for number, line in enumerate(sketch)
                )
                fix = partial(_renaming, site, changed, group, old, new, is_everywhere=group == places)
                yield _Change(
                    changed,
                    _rarity(old, new) + _WRONG_SORT * (sorts[old] != sorts[new]),
                    fix,
                    narrows=group == places and not is_subsort(sorts[old], sorts[new]),
                )


def _rarity(old: str, new: str) -> float:
    if new == f"{old}'":
        return _LOST_PRIME
    if old == f"{new}'":
        return _STRAY_PRIME
    primes_differ = old.count("'") != new.count("'")
    both_differ = undecorated(old) != undecorated(new) and _number(old) != _number(new)
    return _WRONG_LETTER + _WRONG_DECORATION * (primes_differ + both_differ)


def _number(name: str) -> str:
    return name.rstrip("'").removeprefix(undecorated(name))


def _renaming(
    site: RuleSite, changed: Sketch, places: list[tuple[int, int]], old: str, new: str, *, is_everywhere: bool
) -> Fix:
    result = "" if is_everywhere else f", giving `{changed[places[0][0]].text}`"
    edits = tuple(site.replace(changed[line].slots[slot].span, new) for line, slot in places)
    return Fix(f"Replace `{old}` with `{new}`{result}", edits)


def _additions(
    site: RuleSite, sketch: Sketch, habits: Habits, sorts: Mapping[str, Sort]
) -> Iterator[_Change]:
    """Each premise and condition of the rules round it is a model, to be filled with this rule's names."""
    own, loose = _names(sketch), undetermined(sketch)
    seen = {line.text for line in sketch}
    models = {line.text: line for line in (*sketch, *habits.lines) if line.form is not Form.CONCLUSION}
    for line in _sums(sketch[0], loose, sorts):
        yield _Change((*sketch, line), _LOST_SUM, partial(_addition, site, line), narrows=False)
    for model in models.values():
        for line in _fillings(model, list(own), loose, sorts):
            if line.text not in seen:
                seen.add(line.text)
                yield _Change(
                    (*sketch, line),
                    _LOST_LINE,
                    partial(_addition, site, line),
                    narrows=line.form is not Form.STEP,
                )


def _sums(conclusion: Line, loose: set[str], sorts: Mapping[str, Sort]) -> Iterator[Line]:
    """A rule from `n1 + n2` to an undetermined number `n` probably lacks `n = n1 + n2`."""
    numbers = [name for name in dict.fromkeys(conclusion.names) if is_numeric(sorts[name])]
    for n, (left, right) in enumerate(pairwise(conclusion.names), 1):
        sign, slot = conclusion.frame[n].strip(), conclusion.slots[n]
        if sign in ("+", "-", "*") and slot.part == SOURCE and left in numbers and right in numbers:
            frame, slots = ("", " = ", f" {sign} ", ""), (slot._replace(part=None),) * 3
            yield from (Line(Form.DEFINITION, frame, slots, (r, left, right)) for r in numbers if r in loose)


def _fillings(model: Line, own: list[str], loose: set[str], sorts: Mapping[str, Sort]) -> Iterator[Line]:
    """A step must start from what is known, and yield something that is not."""
    holes, is_step = list(dict.fromkeys(model.names)), model.form is Form.STEP
    if is_step and not loose:
        return

    def choices(hole: str) -> list[str]:
        fitting = [name for name in own if is_subsort(sorts[name], sorts[hole])]
        if is_step and hole in model.inputs():
            fitting = [name for name in fitting if name not in loose]
        elif is_step and hole in model.names_in(TARGET):
            fitting = [name for name in fitting if name in loose] or fitting
        if is_step and hole not in own and hole not in model.inputs():
            fitting.append(hole)
        return sorted(fitting, key=lambda name: name != hole)

    for names in islice(product(*map(choices, holes)), _MOST_FILLINGS):
        if len(set(names)) == len(names) and not (is_step and loose.isdisjoint(names)):
            yield model._replace(names=tuple([names[holes.index(name)] for name in model.names]))


def _addition(site: RuleSite, line: Line) -> Fix:
    if line.is_condition:
        return Fix(f"Add the condition `{line.text}`", (site.add_condition(line.text),))
    return Fix(f"Add the premise `{line.text}`", (site.add_premise(line.text),))
