"""Writing to the terminal: colour where there is one, and plain signs where it lacks Unicode."""

from __future__ import annotations

import codecs
import os
import re
import sys
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, TextIO

from tss.cli.wrapping import CODE_STYLE, Styled, wrapped
from tss.explain.blocks import Block, Heading, Items, Paragraph, pieces, text_lines

if TYPE_CHECKING:
    from rich.console import Console

USUAL_COLUMNS = 80
_WIDEST_PROSE = 100
_LEAST_ROOM = 20

_ASCII = {
    "→": "->",
    "←": "<-",
    "↑": "^",
    "↓": "v",
    "⟨": "<",
    "⟩": ">",
    "↦": "|->",
    "∅": "{}",
    "η": "eta",
    "ψ": "psi",
    "π": "pi",
    "…": "...",
    "─": "-",
    "│": "|",
    "├": "+",
    "└": "`",
    "✓": "+",
    "✗": "x",
    "‖": "|",
    "–": "-",
    "·": ".",
    "⊢": "|-",
    "₀": "_0",
    "ₙ": "_n",
    "₊": "+",
    "₁": "1",
}
# Control codes, marks that change the direction of writing, and bytes that were not UTF-8.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def _plain_signs(error: UnicodeError) -> tuple[str, int]:
    """Spells in ASCII the characters that an encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    signs = error.object[error.start : error.end]
    return "".join(_ASCII.get(c) or c.encode("ascii", "backslashreplace").decode() for c in signs), error.end


_PLAIN_SIGNS = "tss"
codecs.register_error(_PLAIN_SIGNS, _plain_signs)


def visible(text: str) -> str:
    """Replaces control codes, which a file must not be able to send to the terminal."""
    return _UNSAFE.sub("\ufffd", text)


def width_of(text: str) -> int:
    """Counts the columns that the text takes when `say` prints it."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(visible(text))


def is_coloured(stream: TextIO) -> bool:
    return not os.environ.get("NO_COLOR") and (bool(os.environ.get("FORCE_COLOR")) or stream.isatty())


@cache
def console(*, stderr: bool = False) -> Console:
    from rich.console import Console

    return Console(stderr=stderr, highlight=False, markup=False, emoji=False)


def say(*parts: Styled | str, stderr: bool = False) -> None:
    """Prints one line. Piped output does without rich's console, which is slow to load."""
    stream = sys.stderr if stderr else sys.stdout
    encoding = stream.encoding or "utf-8"
    styled = [
        (visible(text).encode(encoding, _PLAIN_SIGNS).decode(encoding), style)
        for text, style in map(_styled, parts)
    ]
    if is_coloured(stream):
        from rich.text import Text

        console(stderr=stderr).print(Text.assemble(*styled), soft_wrap=True)
    else:
        stream.write("".join(text for text, _ in styled) + "\n")


def columns(*, stderr: bool = False) -> int | None:
    """Gives the width of prose. A pipe has none unless COLUMNS is set, so grep sees whole messages."""
    if re.fullmatch("[1-9][0-9]{0,5}", asked := os.environ.get("COLUMNS", "")):
        return int(asked)
    try:
        found = os.get_terminal_size((sys.stderr if stderr else sys.stdout).fileno()).columns
    except (OSError, ValueError):
        return None
    return min(found or USUAL_COLUMNS, _WIDEST_PROSE)


def say_wrapped(
    *parts: Styled | str,
    first: Styled | str = "",
    rest: Styled | str = "",
    width: int | None = None,
    stderr: bool = False,
) -> None:
    """Prints prose. `first` goes before its first line, and `rest` before the others."""
    width = width or columns(stderr=stderr)
    if width is None:
        say(first, *parts, stderr=stderr)
        return
    room = max(width - max(width_of(_styled(margin)[0]) for margin in (first, rest)), _LEAST_ROOM)
    for number, line in enumerate(wrapped([_styled(part) for part in parts], room, width_of)):
        say(rest if number else first, *line, stderr=stderr)


def _styled(part: Styled | str) -> Styled:
    return (part, "") if isinstance(part, str) else part


def complain(message: str) -> None:
    say_wrapped(("error", "bold red"), f": {message}", stderr=True)


def emit(data: bytes) -> None:
    """Writes output for programs, which is the same whatever the terminal."""
    sys.stdout.flush()
    sys.stdout.buffer.write(data)


def marked(text: str, style: str = "") -> list[Styled]:
    """Colours the code in a text, or else puts it between backticks."""
    quote = "" if is_coloured(sys.stdout) else "`"
    return [
        (f"{quote}{piece}{quote}", f"{style} {CODE_STYLE}") if is_code else (piece, style)
        for piece, is_code in pieces(text)
    ]


def show(blocks: Iterable[Block]) -> None:
    for number, block in enumerate(blocks):
        if number > 0:
            say()
        if isinstance(block, Heading):
            say_wrapped(*marked(block.text, "bold"))
        elif isinstance(block, Paragraph):
            say_wrapped(*marked(block.text))
        elif isinstance(block, Items):
            for item in block.items:
                say_wrapped(*marked(item), first="- ", rest="  ")
        else:
            for line in text_lines(block):
                say(line)
