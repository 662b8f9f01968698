"""Explanations as blocks, which become terminal text, Markdown or LaTeX.

Everything that comes from the user's file is marked with `code`, so that each renderer can keep it as text.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

_OPEN, _CLOSE = "\x02", "\x03"
_MARKED = re.compile(f"{_OPEN}(.*?){_CLOSE}", re.DOTALL)
_WIDEST_LINE_OF_PREMISES = 72


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str


class Items(NamedTuple):
    items: Sequence[str]


class Verbatim(NamedTuple):
    text: str
    language: str = "tss"


class DrawnRule(NamedTuple):
    name: str
    premises: Sequence[str]
    conclusion: str
    conditions: str


class Tree(NamedTuple):
    conclusion: str
    rule: str
    """Empty for a negative premise, which no rule proves."""
    premises: Sequence[Tree]


class Table(NamedTuple):
    rows: Sequence[Sequence[str]]
    """The first is the header."""


Block: TypeAlias = Heading | Paragraph | Items | Verbatim | DrawnRule | Tree | Table


def code(text: str) -> str:
    return f"{_OPEN}{text}{_CLOSE}"


def pieces(text: str) -> Iterator[tuple[str, bool]]:
    """Gives the runs of a text, each with whether it is code."""
    return ((piece, bool(n % 2)) for n, piece in enumerate(_MARKED.split(text)) if piece)


def plain(text: str) -> str:
    return _MARKED.sub(r"`\1`", text)


def listing(items: Iterable[str], most: int = 6) -> str:
    """Writes "a, b and c". Of too many items, the last are counted instead."""
    shown = list(items)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1} more"]
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith(("…", f"…{_CLOSE}")) else ".")


def drawn(block: Verbatim | DrawnRule | Tree) -> list[str]:
    """Gives the lines of a block that needs a fixed-width font."""
    if isinstance(block, Verbatim):
        return block.text.split("\n")
    if isinstance(block, Tree):
        return list(_branches(block))
    one_line = ",  ".join(block.premises)
    premises = [one_line] if 0 < len(one_line) <= _WIDEST_LINE_OF_PREMISES else list(block.premises)
    bar = "─" * max(map(len, (*premises, block.conclusion)))
    where = [f"where {block.conditions}"] if block.conditions else []
    return [*premises, f"{bar} {block.name}".rstrip(), block.conclusion, *where]


def _branches(root: Tree) -> Iterator[str]:
    # Each tree waits with what goes before its first line, and before the lines of its premises.
    waiting = [(root, "", "")]
    while waiting:
        tree, first, rest = waiting.pop()
        yield f"{first}{tree.conclusion}   [{tree.rule}]" if tree.rule else f"{first}{tree.conclusion}"
        for n, premise in enumerate(reversed(tree.premises)):
            fork, trunk = ("├─ ", "│  ") if n else ("└─ ", "   ")
            waiting.append((premise, rest + fork, rest + trunk))


def as_markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(_markdown_block, blocks))


def _markdown_block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"**{_markdown(block.text)}**"
    if isinstance(block, Paragraph):
        return _markdown(block.text)
    if isinstance(block, Items):
        return "\n".join(f"- {_markdown(item)}" for item in block.items)
    if isinstance(block, Table):
        rows = [[_markdown(cell).replace("|", "\\|") for cell in row] for row in block.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * width for width in widths])
        return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in rows)
    text = "\n".join(drawn(block))
    fence = _backticks(text, 3)
    return f"{fence}{block.language if isinstance(block, Verbatim) else 'tss'}\n{text}\n{fence}"


def _markdown(text: str) -> str:
    def span(found: re.Match[str]) -> str:
        fence = _backticks(found[1], 1)
        return f"{fence} {found[1]} {fence}" if len(fence) > 1 else f"`{found[1]}`"

    return _MARKED.sub(span, text)


def _backticks(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])


def as_text(blocks: Iterable[Block]) -> str:
    return "\n\n".join("\n".join(text_lines(block)) for block in blocks)


def text_lines(block: Block) -> list[str]:
    if isinstance(block, Heading | Paragraph):
        return [plain(block.text)]
    if isinstance(block, Items):
        return [f"- {plain(item)}" for item in block.items]
    if isinstance(block, Table):
        rows = [[plain(cell) for cell in row] for row in block.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return [f"    {line}" for line in drawn(block)]
