"""Plants in a correct file the slips that people make, one at a time, and tells whether a fix undoes one."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import permutations
from typing import NamedTuple

from tss.syntax.problems import Span
from tss.syntax.rule_parser import WrittenRule
from tss.syntax.unit import Placed, Unit

KINDS = (
    "Dropped prime",
    "Wrong letter",
    "Dropped premise",
    "Missing side condition",
    "Missing bar",
    "Missing declaration",
)
PRIME, LETTER, PREMISE, CONDITION, BAR, DECLARATION = KINDS


class Slip(NamedTuple):
    kind: str
    text: str
    """This is the whole file, with the slip in it."""


def slips(unit: Unit) -> list[Slip]:
    found: list[Slip] = []
    sorts = {use.variable.name: use.variable.sort for w in unit.written.values() for use in _variables(w)}
    for placed in unit.file.placed():
        if written := unit.written.get(placed.declaration):
            changes = [*_misspelt(written, sorts), *_left_out(placed, written)]
        elif placed.declaration.keyword in ("var", "param", "set", "const"):
            changes = [(DECLARATION, Span(0, len(placed.declaration.text)), "")]
        else:
            continue
        for kind, span, new in changes:
            start, end = span.shifted(placed.start)
            found.append(Slip(kind, unit.file.text[:start] + new + unit.file.text[end:]))
    return list(dict.fromkeys(found))


def _variables(written: WrittenRule) -> list:
    return [use for use in written.uses if use.variable and use.variable.name[0] != "_"]


def _misspelt(written: WrittenRule, sorts: dict) -> Iterator[tuple[str, Span, str]]:
    """A wrong letter gives another name of the same sort that the file uses, with as many primes."""
    for use in _variables(written):
        name = use.variable.name
        if name.endswith("'"):
            yield PRIME, use.span, name[:-1]
        for other, sort in sorts.items():
            if other != name and sort == use.variable.sort and other.count("'") == name.count("'"):
                yield LETTER, use.span, other


def _left_out(placed: Placed, written: WrittenRule) -> Iterator[tuple[str, Span, str]]:
    text, bar = placed.declaration.text, placed.declaration.bar
    lines = [(PREMISE, place.span) for place in written.premises]
    lines += [(CONDITION, span) for span in dict.fromkeys(written.conditions)]
    above = [span for _, span in lines if span.start < written.conclusion.span.start]
    for kind, span in lines:
        before, after = text[: span.start], text[span.end :]
        if above == [span]:
            yield kind, Span(span.start, written.conclusion.span.start), ""
        elif comma := re.match(r"\s*,\s*", after):
            yield kind, Span(span.start, span.end + comma.end()), ""
        else:
            yield kind, Span(re.search(r"(,|\s*\bwhere)?\s*\Z", before).start(), span.end), ""
    if bar:
        yield BAR, Span(len(text[: bar.start].rstrip()), bar.end), ""


def is_restored(original: Unit, fixed: Unit) -> bool:
    """Each rule must be as it was, but for spaces, the order of its lines, and a one-to-one renaming."""
    return not fixed.errors and _meaning(original) == _meaning(fixed)


def _meaning(unit: Unit) -> Hashable:
    sets = {name: repr(getattr(sort, "size", None)) for name, sort in unit.scope.sorts.items()}
    rules = Counter(_canonical(declaration.text, written) for declaration, written in unit.written.items())
    return sets, rules, [(check.relation, check.prop) for check in unit.checks]


def _canonical(text: str, written: WrittenRule) -> str:
    uses = sorted({use.span: use.variable for use in _variables(written)}.items())

    def spelt(spans: tuple[Span, ...]) -> str:
        numbers: dict[str, int] = {}
        pieces = []
        for start, end in spans:
            done = start
            for span, variable in uses:
                if start <= span.start < end:
                    number = numbers.setdefault(variable.name, len(numbers))
                    pieces += [text[done : span.start], f"<{number}:{variable.sort.name}>"]
                    done = span.end
            pieces += [text[done:end], ";"]
        return _respelt("".join("".join(pieces).split()))

    lines = [*(place.span for place in written.premises), *dict.fromkeys(written.conditions)]
    return min(spelt((written.conclusion.span, *order)) for order in permutations(lines))


def _respelt(rule: str) -> str:
    """`a != b` says the same as `b != a`, and `x ♯ e` the same as `x ∉ fn(e)`."""
    rule = re.sub(r"♯(<[^>]*>);", r"∉fn(\1);", rule).replace("fv(", "fn(").replace("≠", "!=")
    return re.sub(r"(?<=;)(<[^>]*>)!=(<[^>]*>)(?=;)", lambda found: "!=".join(sorted(found.groups())), rule)
