"""The macros of one export: their names, and the lines that define them."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from tss.export.latex.built_ins import Fixed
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
_MOST_ARGUMENTS = 9
"""TeX allows a macro no more than this."""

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
_KINDS_WITH_MACROS = (
    Kind.OPERATOR,
    Kind.CONSTANT,
    Kind.MEMBER,
    Kind.PREDICATE,
    Kind.FUNCTION,
    Kind.CONDITION,
)


class _Definition(NamedTuple):
    """What a macro expands to."""

    arity: int
    body: str


class Macros:
    """Names a macro for each symbol and rule, and records which of them are used.

    Names depend on the whole file and not on which rules are exported, so that overrides stay valid.
    """

    def __init__(self, scope: Scope, rule_names: Iterable[str]) -> None:
        self._taken = {STEP, NO_STEP}
        self._used: dict[str, _Definition] = {}
        entries = scope.names.values()
        self.of_symbol = {e.name: self._new_name(e.name) for e in entries if e.kind in _KINDS_WITH_MACROS}
        self.of_symbol |= {
            s: self._new_name(" ".join(op.tokens) or "apply") for s, op in scope.mixfix.items()
        }
        self.of_power = {e.name: self._new_name(f"{e.name} power") for e in entries if e.arity == 1}
        self.rule_style = self._new_name("rule")
        self.of_rule = {name: self._new_name(f"rule {name.replace('-', ' ')}") for name in rule_names}
        self.of_judgement = {s: self._new_name(f"judgement {j.name}") for s, j in scope.judgements.items()}
        # These come last, so that a file's own `empty` or `update` has the plain name.
        self._of_fixed = {each: self._new_name(each.name.lower().replace("_", " ")) for each in Fixed}
        self._fresh = self._new_name("fresh")

    def _new_name(self, text: str) -> str:
        """Makes a name of letters only, as TeX demands. One that is taken gets `Two`, `Three` and so on."""
        base = r"\tss" + "".join(_spelt(piece) for piece in re.findall(r"[A-Za-z]+|\S", text))
        name, number = base, 1
        while name in self._taken:
            number += 1
            name = base + "".join(map(_spelt, str(number)))
        self._taken.add(name)
        return name

    def call(self, macro: str, body: str, *args: str) -> str:
        """Writes a use of the macro, and records that it must be defined with this body."""
        self._used[macro] = _Definition(len(args), body)
        return macro + ("".join(f"{{{arg}}}" for arg in args) or "{}")

    def fixed(self, notation: Fixed, *args: str) -> str:
        return self.call(self._of_fixed[notation], notation.value, *args)

    def fresh(self, name: str, term: str) -> str:
        """Sets `x ∉ fn(t)` through the macro for `fn`, so that an author may change either."""
        return self.call(self._fresh, rf"#1 \notin {self.fixed(Fixed.FREE_NAMES, '#2')}", name, term)

    def laid_out(self, macro: str | None, layout: Callable[[Sequence[str]], str], args: Sequence[str]) -> str:
        """Writes a use of a macro whose body `layout` gives, or just the layout where there can be none."""
        if macro is None or len(args) > _MOST_ARGUMENTS:
            return layout(args)
        return self.call(macro, layout([f"#{n + 1}" for n in range(len(args))]), *args)

    def definitions(self) -> list[str]:
        """Defines the macros used so far. A definition that the author has made earlier wins."""
        return [
            rf"\providecommand{{{name}}}{f'[{arity}]' if arity else ''}{{{body}}}"
            for name, (arity, body) in self._used.items()
        ]

    def around(self, body: str) -> str:
        """Puts the definitions round the body, for a paper that may hold other exports."""
        if not self._used:
            return body
        prepared = [rf"\tssprepare{name}{arity}" for name, (arity, _) in self._used.items()]
        starts = range(0, len(prepared), _PREPARED_IN_A_LINE)
        lines = [" ".join(prepared[start : start + _PREPARED_IN_A_LINE]) for start in starts]
        return "\n".join([_SHARING, *lines, *self.definitions(), "", body, r"\tssfinish"])


def _spelt(piece: str) -> str:
    """Spells a word or a single character in letters, with a capital first."""
    if piece.isascii() and piece.isdigit():
        return _DIGITS[int(piece)]
    if piece.isascii() and piece.isalpha():
        return piece[0].upper() + piece[1:]
    if piece in _SYMBOL_NAMES:
        return _SYMBOL_NAMES[piece]
    # The last two words of a Unicode name say the most, as in GREEK SMALL LETTER TAU.
    words = re.findall("[A-Z]+", unicodedata.name(piece, "SIGN"))
    return "".join(words[-2:]).title()
