"""Text that is not part of the language.

Most fixes are the corrections that come with the error, from `syntax.typos` and its neighbours. The one here
is for declarations that are indented into the one above.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from tss.diagnostics.edits import Edit, Fix, indentation
from tss.diagnostics.model import ManualEntry
from tss.syntax.lexical import BLANK_SPACE
from tss.syntax.problems import Span
from tss.syntax.text import line_start
from tss.syntax.unit import Placed, Unit

ENTRY = ManualEntry(
    code="syntax",
    finds="Text that is not part of the language. The message says what "
    "was expected, or names the typing slip.",
    matters="The declaration is left out, and no relation that it might belong to gets a verdict.",
    example="const c\nrule Loop c --> c",
    fix="Slips with one plain reading have a safe fix: a missing colon, "
    "`Rule`, `//`, a dash from a word processor, a declaration indented into the one above.",
)

_INDENTATION = re.compile(rf"(?<=[\r\n]){BLANK_SPACE}+(?=\S)")


def outdent(unit: Unit, outer: Placed, keywords: Sequence[Span]) -> Fix:
    """Lines each up with the outer declaration. That is safe unless a keyword may be meant as a name."""
    text = outer.declaration.text
    words = [text[start:end] for start, end in keywords]
    is_name = any(word in unit.scope.sites or word in unit.scope.tokens for word in words)
    stands_alone = any(line.span in keywords for line in outer.declaration.tree.lines)
    bounds = pairwise([*(keyword.start for keyword in keywords), len(text)])
    edits = tuple(change for start, end in bounds for change in _moved_left(outer, start, end))
    what = f"this `{words[0]}`" if len(words) == 1 else f"these {len(words)} declarations"
    return Fix(f"Line {what} up with the declaration above", edits, safe=not is_name and not stands_alone)


def _moved_left(outer: Placed, start: int, end: int) -> Iterator[Edit]:
    """Its later lines move with its first, if they are indented further."""
    text, wanted = outer.declaration.text, indentation(outer.file.text, outer.start)
    first = Span(line_start(text, start), start)
    present = text[first.start : first.end]
    yield Edit(outer.locate(first), wanted)
    for found in _INDENTATION.finditer(text, start, end):
        if found[0].startswith(present) and found[0] != present:
            yield Edit(outer.locate(Span(found.start(), found.start() + len(present))), wanted)
