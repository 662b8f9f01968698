"""How productions and judgements are spaced. Rules follow them, so a file is spaced as its grammar is."""

import re
from collections.abc import Iterator
from itertools import pairwise

from tss.syntax.calculus import WrittenJudgement
from tss.syntax.declarations import Declaration
from tss.syntax.lexical import QUOTED
from tss.syntax.patterns import Mixfix
from tss.syntax.problems import Span
from tss.syntax.scope import Scope
from tss.syntax.vocabulary import Item

_PUNCTUATION = frozenset(",;()[]{}⟨⟩⟦⟧")
_GAP = re.compile(rf"(?P<quoted>{QUOTED})|\s*(?P<comma>,)\s*|(?<=\()\s+|\s+(?=\))|(?P<space>\s+)")


def judgement_named(scope: Scope, name: str) -> tuple[Declaration, WrittenJudgement] | None:
    for site in (scope.relation_sites.get(name), scope.sites.get(name)):
        if site and (written := scope.calculus.judgements.get(site.declaration)):
            return site.declaration, written
    return None


def production_gaps(scope: Scope, mixfix: Mixfix) -> list[bool] | None:
    """Tells whether a space follows each part but the last. It gives None for a pattern in quotes."""
    declaration, declared = scope.sites[mixfix.symbol]
    for read in scope.calculus.productions.get(declaration, ()):
        if read.declared is declared:
            return [_is_apart(declaration, a.text, a.span, b.text, b.span) for a, b in pairwise(read.items)]
    return None


def judgement_gaps(declaration: Declaration, written: WrittenJudgement) -> list[bool]:
    """Tells whether a space follows each token and part but the last."""
    texts, spans = written.judgement.layout, _layout_spans(written)
    wide = {n for n, _ in _wide_gaps(written)}
    return [
        n in wide or _is_apart(declaration, texts[n], spans[n], texts[n + 1], spans[n + 1])
        for n in range(len(spans) - 1)
    ]


def _is_apart(declaration: Declaration, left: str, left_span: Span, right: str, right_span: Span) -> bool:
    if left == "(" or right in (",", ")"):
        return False
    return left == "," or any(map(str.isspace, declaration.text[left_span.end : right_span.start]))


def _layout_spans(written: WrittenJudgement) -> list[Span]:
    parts = iter(written.parts)
    return [each.span if isinstance(each, Item) else next(parts) for each in written.shape.layout]


def _wide_gaps(written: WrittenJudgement) -> Iterator[tuple[int, int]]:
    """An infix token stands apart from every part but a label. Gives each such gap's number and offset."""
    layout = written.shape.layout
    places = [n for n, each in enumerate(layout) if not isinstance(each, Item)]
    for n, span, role in zip(places, written.parts, written.judgement.roles, strict=True):
        for neighbour, offset in ((n - 1, span.start), (n + 1, span.end)):
            is_infix = 0 < neighbour < len(layout) - 1
            if is_infix and role != "label" and written.judgement.layout[neighbour] not in _PUNCTUATION:
                yield min(n, neighbour), offset


def notation_lines(declaration: Declaration, scope: Scope) -> dict[int, str]:
    """Gives each line of a `sort` or a `judgement` as it should be, by the offset where it starts now.

    Within a production, what touches goes on touching: a space there could part a token or an index.
    """
    text = declaration.text
    padded_at: set[int] = set()
    dropped: set[int] = set()
    if written := scope.calculus.judgements.get(declaration):
        padded_at = {_outside_quotes(text, offset) for _, offset in _wide_gaps(written)}
        if declaration.head:
            colon = text.index(":", declaration.head.span.end)
            dropped.update(range(declaration.head.span.end, colon))
            padded_at.add(colon + 1)
    for production in declaration.productions:
        padded_at.update((declaration.subject.span.end, *production.span))
        if production.attributes_span:
            start, end = production.attributes_span
            inside = text[start + 1 : end - 1]
            dropped.update(range(start + 1, end - 1 - len(inside.lstrip())))
            dropped.update(range(start + 1 + len(inside.rstrip()), end - 1))
            padded_at.add(end)
    lines = {}
    for start, end in (line.span for line in declaration.tree.lines):
        padded = "".join(" " * (at in padded_at) + text[at] for at in range(start, end) if at not in dropped)
        lines[start] = _GAP.sub(_tidy_gap, padded).strip()
    return lines


def _outside_quotes(text: str, offset: int) -> int:
    """The span of a group leaves out the quotes round its first and last tokens."""
    around = next(
        (found for found in re.finditer(QUOTED, text) if found.start() < offset < found.end()), None
    )
    if around is None:
        return offset
    return around.start() if offset == around.start() + 1 else around.end()


def _tidy_gap(found: re.Match[str]) -> str:
    return found["quoted"] or (", " if found["comma"] else " " if found["space"] else "")
