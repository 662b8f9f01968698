"""Aligned displays, and where to break their lines.

TeX does not break a display, so widths are estimated, in characters of the text that was written.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

LINE_WIDTH = 84
_LEAST_ROOM = 30
_MOST_ROWS_KEPT_TOGETHER = 8


class Sized(NamedTuple):
    latex: str
    width: int


def in_lines(items: Iterable[Sized], room: int, gap: int) -> list[list[str]]:
    """Fills lines in order. Each has at least one item, and `gap` is the width of what separates two."""
    lines: list[list[str]] = []
    left = 0
    for latex, width in items:
        if not lines or width > left:
            lines.append([])
            left = max(room, _LEAST_ROOM)
        lines[-1].append(latex)
        left -= width + gap
    return lines


def aligned(groups: Sequence[Sequence[str]], pairs: int, *, gap: str = "") -> str:
    """Sets rows in so many pairs of columns, with `gap` between groups. It may run over several pages."""
    if not groups:
        return ""
    between = f" \\\\[{gap}]\n" if gap else " \\\\\n"
    body = between.join(map(_rows, groups))
    return (
        f"\\begingroup\\allowdisplaybreaks\n\\begin{{alignat*}}{{{pairs}}}\n"
        f"{body}\n\\end{{alignat*}}\n\\endgroup"
    )


def _rows(rows: Sequence[str]) -> str:
    """A short group stays on one page."""
    end = r"\\*" if len(rows) <= _MOST_ROWS_KEPT_TOGETHER else r"\\"
    return f" {end}\n".join(f"  {row}" for row in rows)
