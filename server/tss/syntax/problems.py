"""Located errors in a declaration, and the limits of the language."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

MAX_FILE_BYTES = 4 * 1024 * 1024
TOO_LARGE = f"a file may be up to {MAX_FILE_BYTES // 2**20} MB"
MAX_DEPTH = 1_000
MAX_DIGITS = 100
MAX_EXPONENT = 1_000


class Span(NamedTuple):
    """Offsets in characters, from the start of a declaration unless said otherwise; `end` is exclusive."""

    start: int
    end: int

    def shifted(self, offset: int) -> Span:
        return Span(self.start + offset, self.end + offset)

    def touches(self, offset: int) -> bool:
        return self.start <= offset <= self.end


class Mend(NamedTuple):
    """A replacement that would remove a problem."""

    title: str
    span: Span
    text: str
    safe: bool = False
    """There is only one thing that the author can have meant."""


class Undeclared(NamedTuple):
    """A name that could be declared, and how it is used."""

    name: str
    role: str
    arity: int = 0


@dataclass(frozen=True)
class Problem:
    code: str
    message: str
    span: Span
    help: str = ""
    mends: tuple[Mend, ...] = ()
    undeclared: Undeclared | None = None
    swallowed: tuple[Span, ...] = ()
    """The keywords of the declarations that are indented into this one."""


class Invalid(Exception):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.message)
        self.problem = problem


def invalid(code: str, message: str, span: Span, *mends: Mend, help: str = "") -> Invalid:
    return Invalid(Problem(code, message, span, help, mends))


def undeclared(what: str, use: Undeclared, span: Span, guess: str | None) -> Problem:
    message = f"`{use.name}` is not {what}"
    if guess is None:
        return Problem("undeclared-name", message, span, undeclared=use)
    mend = Mend(f"Change to `{guess}`", span, guess)
    return Problem("undeclared-name", f"{message}; did you mean `{guess}`?", span, "", (mend,), use)
