"""Bytes to text and back, and offsets to lines and columns."""

import codecs
import re
from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple

LINE_END = re.compile(r"\r\n|\r|\n")
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class Unreadable(Exception):
    """A file cannot be had as text. The message says why, without naming the file."""

    code = "unreadable"


class TooLarge(Unreadable):
    code = "limit-exceeded"


class Encoding(NamedTuple):
    codec: str = "utf-8"
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.codec, "surrogateescape")


def decode(data: bytes) -> tuple[str, Encoding]:
    """Bytes that are not UTF-8 become lone surrogates, which a comment may hold and `encode` restores."""
    encoding = next((Encoding(codec, mark) for mark, codec in _MARKS if data.startswith(mark)), Encoding())
    errors = "surrogateescape" if encoding.codec == "utf-8" else "strict"
    try:
        text = data[len(encoding.mark) :].decode(encoding.codec, errors)
    except UnicodeDecodeError as error:
        name = encoding.codec.removesuffix("-le").removesuffix("-be").upper()
        raise Unreadable(f"it is marked as {name}, but byte {error.start} is not; save it as UTF-8") from None
    if "\0" in text:
        raise Unreadable("it is binary, or UTF-16 without a byte-order mark; save it as UTF-8")
    return text, encoding


def line_end_of(text: str) -> str:
    found = LINE_END.search(text)
    return found[0] if found else "\n"


class Lines:
    """Only CR, LF and CRLF end a line, as in the language server protocol. Everything counts from 0."""

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def starts(self) -> list[int]:
        return [0, *(found.end() for found in LINE_END.finditer(self.text))]

    def number(self, offset: int) -> int:
        return bisect_right(self.starts, offset) - 1

    def position(self, offset: int) -> tuple[int, int]:
        line = self.number(offset)
        return line, offset - self.starts[line]

    def line(self, number: int) -> str:
        """Gives the line without its line end."""
        end = self.starts[number + 1] if number + 1 < len(self.starts) else len(self.text)
        return self.text[self.starts[number] : end].rstrip("\r\n")

    def replaced(self, start: int, end: int, new: str) -> "Lines":
        """Gives the lines after an edit. Only those round it are scanned again."""
        lines = Lines(self.text[:start] + new + self.text[end:])
        starts, shift = self.starts, len(new) - (end - start)
        # A line more is taken on each side, because an edit may join a CR to an LF.
        first, last = max(bisect_right(starts, start) - 2, 0), bisect_right(starts, end + 1)
        stop = starts[last] + shift if last < len(starts) else len(lines.text)
        middle = [found.end() for found in LINE_END.finditer(lines.text, starts[first], stop)]
        lines.starts = starts[: first + 1] + middle + [offset + shift for offset in starts[last + 1 :]]
        return lines


def line_start(text: str, offset: int) -> int:
    newline = text.rfind("\n", 0, offset)
    return max(newline, text.rfind("\r", newline + 1, offset)) + 1
