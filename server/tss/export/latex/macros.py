"""The macros of one export: their names, and the lines that define them."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

from tss.syntax.declarations import Kind
from tss.syntax.scope import Scope

STEP, NO_STEP = r"\tssStep", r"\tssNoStep"

# `\providecommand` alone would keep the `\tssF` of an earlier export, whatever it meant there. So
# `\tssprepare` first undefines a macro that an export defined, which it knows by a copy that `\tssfinish`
# keeps. It also sets aside, until `\tssfinish`, an author's macro that has another number of parameters.
# The names of operators' macros have a capital after `tss`, so they cannot clash with these.
_SHARING = r"""\makeatletter % Lets several exports share a paper.
\def\tssfinish{}\def\tssprepare#1{\expandafter\tss@prepare\csname tss@\string#1\endcsname#1}
\def\tss@prepare#1#2#3{\ifx#1#2\let#2\relax\fi\ifdefined#2\else\let#2\relax\fi
  \ifx#2\relax\g@addto@macro\tssfinish{\let#1#2}\fi
  \@expandtwoargs\in@{\string:\string##1}{\meaning#2}\ifin@
  \@expandtwoargs\in@{\string###3\string-\string>}{\meaning#2}\ifin@\else
  \let#1#2\let#2\relax\g@addto@macro\tssfinish{\let#2#1\let#1\relax}\fi\fi}
\makeatother"""
_PREPARED_IN_A_LINE = 4

_DIGITS = ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"]
_SYMBOL_NAMES = {
    "+": "Plus",
    "-": "Minus",
    "*": "Star",
    "/": "Slash",
    "|": "Bar",
    ".": "Dot",
    "!": "Bang",
    "?": "Query",
    "\\": "Backslash",
    "~": "Tilde",
    ";": "Semi",
    ":": "Colon",
    "=": "Equals",
    "<": "Less",
    ">": "Greater",
    ",": "Comma",
    "&": "And",
    "^": "Hat",
    "@": "At",
}
_KINDS = (Kind.OPERATOR, Kind.CONSTANT, Kind.MEMBER, Kind.PREDICATE, Kind.FUNCTION, Kind.CONDITION)


class _Definition(NamedTuple):
    arity: int
    body: str


class Macros:
    """Names depend on the whole file and not on which rules are exported, so that overrides stay valid."""

    def __init__(self, scope: Scope, rule_names: Iterable[str]) -> None:
        self._taken = {STEP, NO_STEP}
        self._used: dict[str, _Definition] = {}
        entries = scope.names.values()
        self.of_symbol = {e.name: self._new_name(e.name) for e in entries if e.kind in _KINDS}
        self.of_symbol |= {s: self._new_name(" ".join(op.tokens)) for s, op in scope.mixfix.items()}
        self.of_power = {e.name: self._new_name(f"{e.name} power") for e in entries if e.arity == 1}
        self.rule_style = self._new_name("rule")
        self.of_rule = {name: self._new_name(f"rule {name}") for name in rule_names}

    def _new_name(self, text: str) -> str:
        """Macro names may hold only letters."""
        base = r"\tss" + "".join(_spelt(piece) for piece in re.findall(r"[A-Za-z]+|\S", text))
        name = next(name for n in count() if (name := base + _spelt_number(n)) not in self._taken)
        self._taken.add(name)
        return name

    def call(self, macro: str, body: str, *args: str) -> str:
        """A use of the macro, which is thereby among those that are defined."""
        self._used[macro] = _Definition(len(args), body)
        return macro + ("".join(f"{{{arg}}}" for arg in args) or "{}")

    def definitions(self) -> list[str]:
        """Of the macros used so far. A definition that the author has made earlier wins."""
        return [
            rf"\providecommand{{{name}}}{f'[{arity}]' if arity else ''}{{{body}}}"
            for name, (arity, body) in self._used.items()
        ]

    def around(self, body: str) -> str:
        """The body with its definitions, for a paper that may hold other exports."""
        if not self._used:
            return body
        prepared = [rf"\tssprepare{name}{arity}" for name, (arity, _) in self._used.items()]
        starts = range(0, len(prepared), _PREPARED_IN_A_LINE)
        lines = [" ".join(prepared[start : start + _PREPARED_IN_A_LINE]) for start in starts]
        return "\n".join([_SHARING, *lines, *self.definitions(), "", body, r"\tssfinish"])


def _spelt(piece: str) -> str:
    if piece.isascii() and piece.isalnum():
        return _DIGITS[int(piece)] if piece.isdigit() else piece[0].upper() + piece[1:]
    words = re.findall("[A-Z]+", unicodedata.name(piece, "SIGN"))
    return _SYMBOL_NAMES.get(piece) or "".join(words[-2:]).title()


def _spelt_number(n: int) -> str:
    return "".join(_DIGITS[int(digit)] for digit in str(n + 1)) if n else ""
