"""Finds the files that may have been written before `sort`, `judgement` and `define` were keywords.

In such a file, a line that begins with one of these words continues the declaration above. Cutting it there
always makes an error: either the part above is unfinished, or the part below holds a rule's bar. So a file
that is valid under all the keywords need not be read again.
"""

import re
from collections.abc import Iterator

from tss.syntax.declarations import parse_declaration
from tss.syntax.split import NEW_KEYWORD, content_length, declaration_starts
from tss.syntax.unit import SourceFile, Unit

_NEW_KEYWORD = re.compile(NEW_KEYWORD)


def files_that_may_be_old(unit: Unit) -> Iterator[frozenset[str]]:
    """Gives the sets of keys that are worth a second reading. A new file may import an old one."""
    if not unit.errors:
        return
    doubtful = frozenset(file.key for file in unit.files if _may_be_old(file))
    invalid = doubtful.intersection(error.placed.file.key for error in unit.errors)
    yield from (keys for keys in dict.fromkeys([doubtful, invalid]) if keys)


def is_better(old: Unit, usual: Unit) -> bool:
    """An old file that has an error is still old, if it declares the words that would be keywords."""
    if not old.errors:
        return True
    words = {found[0] for file in usual.files for start in file.starts if (found := _keyword_at(file, start))}
    are_declared = all(word in old.scope.sites or word in old.scope.tokens for word in words)
    return are_declared and len(old.errors) < len(usual.errors)


def _keyword_at(file: SourceFile, start: int) -> re.Match[str] | None:
    return _NEW_KEYWORD.match(file.text, start)


def _may_be_old(file: SourceFile) -> bool:
    """The first line that begins with a new keyword must be part of a well-formed declaration."""
    first = next((n for n, start in enumerate(file.starts) if _keyword_at(file, start)), None)
    if not first:
        return False
    text = file.text
    starts = declaration_starts(text, 0, len(text), None, old_keywords=True)
    end = next((start.offset for start in starts if start.offset > file.starts[first]), len(text))
    chunk = text[file.starts[first - 1] : end]
    return parse_declaration(chunk[: content_length(chunk)]).problem is None
