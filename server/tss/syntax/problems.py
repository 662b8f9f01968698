"""Located errors in a declaration, and the limits of the language."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Literal, NamedTuple, TypeAlias

MAX_FILE_BYTES = 4 * 1024 * 1024
TOO_LARGE = f"a file may be up to {MAX_FILE_BYTES // 2**20} MB"
MAX_DEPTH = 1_000
MAX_DIGITS = 100
MAX_EXPONENT = 1_000
MAX_SORTS = 500
MAX_PRODUCTIONS = 5_000
MAX_PIECES = 100
MAX_CASES = 64
"""A chain such as `0 < i < n` beside an `or` multiplies the conditions, up to this many."""
TOO_DEEP = f"a term may be up to {MAX_DEPTH:,} deep"

Code: TypeAlias = Literal[
    "syntax",
    "undeclared-name",
    "duplicate-name",
    "wrong-arity",
    "wrong-index",
    "ambiguous-term",
    "ill-sorted",
    "label-mismatch",
    "import-error",
    "limit-exceeded",
]
"""Each code has its page of the manual, and its fixes, in a file of `tss.diagnostics`."""


class Span(NamedTuple):
    """Offsets in characters, from the start of a declaration unless said otherwise; `end` is exclusive."""

    start: int
    end: int

    def shifted(self, offset: int) -> Span:
        return Span(self.start + offset, self.end + offset)

    def touches(self, offset: int) -> bool:
        return self.start <= offset <= self.end


class Correction(NamedTuple):
    """A replacement that would remove a problem."""

    title: str
    span: Span
    text: str
    safe: bool = False
    """There is only one thing that the author can have meant."""


def change_to(text: str, span: Span, *, safe: bool = False) -> Correction:
    return Correction(f"Change to `{text}`", span, text, safe)


class Role(Enum):
    """How an undeclared name or symbol is used, which shows what it could be declared as."""

    ATOM = "atom"
    PARAMETER = "parameter"
    NAT_PARAMETER = "nat parameter"
    OPERATOR = "operator"
    PREDICATE = "predicate"
    FUNCTION = "function"
    CONDITION = "condition"
    SET = "set"
    RELATION = "relation"
    PREFIX = "prefix"
    INFIX = "infix"


class Undeclared(NamedTuple):
    """A name that could be declared, and how it is used."""

    name: str
    role: Role
    arity: int = 0


@dataclass(frozen=True)
class Problem:
    code: Code
    message: str
    span: Span
    help: str = ""
    corrections: tuple[Correction, ...] = ()
    undeclared: Undeclared | None = None
    overindented: tuple[Span, ...] = ()
    """These are the keywords of the declarations that are indented into this one."""


class Invalid(Exception):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.message)
        self.problem = problem
        self.reached = (
            problem.span.start if problem.code in ("syntax", "undeclared-name") else problem.span.end
        )
        """The text was understood up to this offset."""


class LimitExceeded(Invalid):
    """The text is past a limit of the language, so the parser tries no other reading of it."""

    def __init__(self, message: str, span: Span) -> None:
        super().__init__(Problem("limit-exceeded", message, span))


def invalid(code: Code, message: str, span: Span, *corrections: Correction, help: str = "") -> Invalid:
    return Invalid(Problem(code, message, span, help=help, corrections=corrections))


def furthest(*errors: Invalid) -> Invalid:
    """Of the errors of several readings, gives that of the one which got furthest. The first wins a tie."""
    return max(errors, key=lambda e: (isinstance(e, LimitExceeded), e.reached))


def undeclared(what: str, use: Undeclared, span: Span, guess: str | None) -> Problem:
    message = f"`{use.name}` is not {what}"
    if guess is None:
        return Problem("undeclared-name", message, span, undeclared=use)
    message += f"; did you mean `{guess}`?"
    return Problem("undeclared-name", message, span, corrections=(change_to(guess, span),), undeclared=use)
