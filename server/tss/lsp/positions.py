"""Between offsets in characters and the client's lines and columns."""

from bisect import bisect_right

from lsprotocol import types

from tss.syntax.problems import Span
from tss.syntax.text import Lines

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    """Counts columns in the units of the encoding that was agreed with the client."""

    def __init__(self, encoding: str = "utf-16") -> None:
        self.encoding = encoding
        self._codec, self._bytes_per_unit = _CODECS[encoding]

    def length(self, text: str) -> int:
        return (
            len(text)
            if text.isascii()
            else len(text.encode(self._codec, "surrogatepass")) // self._bytes_per_unit
        )

    def offset(self, lines: Lines, position: types.Position) -> int:
        """Moves a position that is past an end back to it, and one inside a character to its start."""
        if position.line >= len(lines.starts):
            return len(lines.text)
        line = lines.line(position.line)
        column = min(position.character, len(line))
        if not line.isascii():
            # This finds the longest start of the line that is no longer than the client's column.
            starts = range(column + 1)
            column = bisect_right(starts, position.character, key=lambda n: self.length(line[:n])) - 1
        return lines.starts[position.line] + column

    def span(self, lines: Lines, range_: types.Range) -> Span:
        return Span(*sorted((self.offset(lines, range_.start), self.offset(lines, range_.end))))

    def position(self, lines: Lines, offset: int) -> types.Position:
        line, column = lines.position(offset)
        return types.Position(line, self.length(lines.text[offset - column : offset]))

    def range(self, lines: Lines, span: Span) -> types.Range:
        return types.Range(self.position(lines, span.start), self.position(lines, span.end))
