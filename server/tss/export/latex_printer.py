"""Terms, formulas and conditions in LaTeX's math mode, with one macro for each operator."""

from __future__ import annotations

import re
import unicodedata
from itertools import count

from tss.export.latex_characters import GREEK_NAMES, in_math, in_text
from tss.logic.conditions import Absent, Condition, Definition, Equation, Linear, Test
from tss.logic.rules import BLANK, DEFAULT, LABEL, SOURCE, TARGET, Premise, is_transition, name_of
from tss.logic.terms import NAT, TUPLE, App, Path, Sort, Term, Var, number_of
from tss.syntax.declarations import Kind
from tss.syntax.names import undecorated
from tss.syntax.patterns import HOLE, Mixfix
from tss.syntax.printer import Printer, as_power, is_spaced, needs_parentheses, sides_of
from tss.syntax.signature import Signature

_ARROWS = {
    r"\tssStep": r"[2]{\xrightarrow{#1}_{#2}}",
    r"\tssNoStep": r"[2]{\mathrel{\overset{#1}{\nrightarrow}}_{#2}}",
}
_SIGNS = {"<=": r"\leq", ">=": r"\geq", "!=": r"\neq"}
_DIGITS = ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"]
_TOKENS = {
    "||": r"\parallel",
    "|||": r"|\!|\!|",
    "|": r"\mid",
    "\\": r"\setminus",
    "->": r"\to",
    "=>": r"\Rightarrow",
    "<=": r"\leq",
    ">=": r"\geq",
    "[]": r"\square",
    "|~|": r"\sqcap",
    "|>": r"\rhd",
    "<|": r"\lhd",
    "|-": r"\vdash",
}
_MOST_ARGUMENTS = 9
_POWER = " power"


class LatexPrinter(Printer):
    def __init__(self, signature: Signature) -> None:
        super().__init__(signature)
        self._plain = Printer(signature)
        self._macros = _macro_names(signature)
        self._used: dict[str, str] = {}

    def definitions(self) -> list[str]:
        """Of the macros used so far. A definition that the author has made earlier wins."""
        return [rf"\providecommand{{{name}}}{body}" for name, body in self._used.items()]

    def sign(self, text: str) -> str:
        return f" {in_math(text)} " if text.strip() != ":" else r"\colon "

    def name(self, text: str) -> str:
        return rf"\text{{\textsc{{{in_text(text)}}}}}"

    def sort(self, sort: Sort) -> str:
        return r"\mathbb{N}" if sort == NAT else _word(sort.name, "mathit")

    def term(self, term: Term) -> str:
        return self._term(term, (), frozenset(self._plain.extra_parentheses(term)), None, None)

    def _term(
        self, term: Term, path: Path, forced: frozenset[Path], before: Mixfix | None, after: Mixfix | None
    ) -> str:
        if isinstance(term, Var):
            return _word(term.name, "mathit", self.term(term.subscript) if term.subscript else None)
        mixfix = self.signature.mixfix.get(term.symbol)
        if path in forced or (mixfix and needs_parentheses(mixfix, before, after)):
            return f"({self._term(term, path, forced - {path}, None, None)})"
        if found := as_power(term):
            symbol, exponent, arg, steps = found
            power = "+".join(
                part if part.isdigit() else _word(part, "mathit") for part in exponent.split("+")
            )
            inner = self._term(arg, (*path, *[0] * steps), forced, None, None)
            macro = self._macros[symbol + _POWER]
            self._used[macro] = f"[2]{{{{{_word(symbol, 'mathsf')}}}^{{#1}}(#2)}}"
            return f"{macro}{{{power}}}{{{inner}}}"
        assert isinstance(term, App)
        if term.sort and term.symbol not in term.sort.named:
            return term.symbol if term.sort == NAT else f"{{{self.sort(term.sort)}}}_{{{number_of(term)}}}"
        sides: list[tuple[Mixfix | None, Mixfix | None]] = [(None, None)] * len(term.args)
        if mixfix and mixfix.open_left:
            sides[0] = (before, mixfix)
        if mixfix and mixfix.open_right:
            sides[-1] = (mixfix, after)
        args = [self._term(arg, (*path, n), forced, *sides[n]) for n, arg in enumerate(term.args)]
        return f"({', '.join(args)})" if term.symbol == TUPLE else self._applied(term.symbol, args, mixfix)

    def _applied(self, symbol: str, args: list[str], mixfix: Mixfix | None = None) -> str:
        def layout(values: list[str]) -> str:
            if mixfix:
                return _mixfix(mixfix, values)
            return _word(symbol, "mathsf") + (f"({', '.join(values)})" if values else "")

        macro = self._macros.get(symbol)
        if macro is None or len(args) > _MOST_ARGUMENTS:
            return layout(args)
        self._used[macro] = (
            f"[{len(args)}]" * bool(args) + f"{{{layout([f'#{n + 1}' for n in range(len(args))])}}}"
        )
        return macro + ("".join(f"{{{arg}}}" for arg in args) or "{}")

    def call(self, name: str, args: tuple[Term, ...]) -> str:
        return _word(name, "mathsf") + (f"({self.terms(args)})" if args else "")

    def _declared_call(self, name: str, args: tuple[Term, ...], positive: bool) -> str:
        return r"\neg " * (not positive) + self._applied(name, [self.term(arg) for arg in args])

    def formula(self, formula: App, *, positive: bool = True) -> str:
        if not is_transition(formula):
            return self._declared_call(name_of(formula), formula.args, positive)
        macro = r"\tssStep" if positive else r"\tssNoStep"
        self._used[macro] = _ARROWS[macro]
        label = "" if formula.args[LABEL] is BLANK else self.term(formula.args[LABEL])
        relation = "" if name_of(formula) == DEFAULT else self.relation(formula)
        target = f" {self.term(formula.args[TARGET])}" if positive else ""
        return f"{self.term(formula.args[SOURCE])} {macro}{{{label}}}{{{relation}}}{target}"

    def comprehension(self, body: str, premise: Premise) -> str:
        parts = [self.ranges(premise.bound), *map(self.condition, premise.conditions)]
        return body + r" \;\mid\; " + r",\ ".join(parts)

    def ranges(self, parameters: tuple[Var, ...]) -> str:
        by_sort: dict[Sort, list[Term]] = {}
        for parameter in sorted(parameters, key=lambda v: v.name):
            if parameter.sort:
                by_sort.setdefault(parameter.sort, []).append(parameter)
        return r",\ ".join(
            rf"{self.terms(tuple(group))} \in {self.sort(sort)}" for sort, group in by_sort.items()
        )

    def conditions(self, conditions: tuple[Condition, ...]) -> str:
        return r",\ ".join(map(self.condition, conditions))

    def condition(self, condition: Condition) -> str:
        match condition:
            case Linear():
                left, sign, right = sides_of(condition)
                return f"{self.sum(left, '')} {_SIGNS.get(sign, sign)} {self.sum(right, '')}"
            case Equation(left_term, right_term, positive):
                return f"{self.term(left_term)} {'=' if positive else _SIGNS['!=']} {self.term(right_term)}"
            case Definition(result, call):
                return f"{self.term(result)} = {self._declared_call(call.symbol, call.args, True)}"
            case Test(call, positive):
                return self._declared_call(call.symbol, call.args, positive)
            case Absent():
                return super().condition(condition)


def _word(name: str, font: str, subscript: str | None = None) -> str:
    """`x1'` as x′ with a subscript, and `tau` as τ."""
    stem, bare = undecorated(name), name.rstrip("'")
    number = unicodedata.normalize("NFKC", bare[len(stem) :].lstrip("_"))
    is_letter = len(stem) == 1 and (font == "mathit" or not stem.isascii())
    shown = (
        rf"\{stem}" if stem in GREEK_NAMES else in_math(stem) if is_letter else rf"\{font}{{{in_math(stem)}}}"
    )
    below = ",".join(filter(None, (number, subscript)))
    decoration = name[len(bare) :] + (f"_{{{below}}}" if below else "")
    is_command = stem in GREEK_NAMES or (is_letter and not stem.isascii())
    return (f"{{{shown}}}" if is_command else shown) + decoration


def _mixfix(mixfix: Mixfix, args: list[str]) -> str:
    values, out = iter(args), []
    last = len(mixfix.parts) - 1
    for n, part in enumerate(mixfix.parts):
        spaced = (n > 0 and is_spaced(mixfix, n), n < last and is_spaced(mixfix, n + 1))
        if part == HOLE:
            out.append(next(values))
        elif part[0].isalpha():
            out.append(
                r"\;" * spaced[0] + _word(part, "mathbf" if any(spaced) else "mathsf") + r"\;" * spaced[1]
            )
        elif (n, part) in ((0, "<"), (last, ">")) and mixfix.parts[0] + mixfix.parts[-1] == "<>":
            out.append(r"\langle " if part == "<" else r"\rangle ")
        elif part in "(),":
            out.append(part)
        elif n == last == 1 and set(part) == {"'"} and mixfix.open_left:
            out = [f"{{{out[0]}}}{part}"]
        elif n == last == 1 and part in "*+" and mixfix.open_left:
            out = [f"{{{out[0]}}}^{{{part}}}"]
        else:
            symbol = (
                _TOKENS[part]
                if part in _TOKENS and all(spaced)
                else "".join(f"{{{in_math(c)}}}" for c in part)
            )
            out.append(
                rf" \mathbin{{{symbol}}} " if all(spaced) else f"{{{symbol}}}" if len(part) > 1 else symbol
            )
    return "".join(out)


_SYMBOL_NAMES = dict(
    zip(
        "+-*/|.!?\\~;:=<>,&^@",
        [
            "Plus",
            "Minus",
            "Star",
            "Slash",
            "Bar",
            "Dot",
            "Bang",
            "Query",
            "Backslash",
            "Tilde",
            "Semi",
            "Colon",
            "Equals",
            "Less",
            "Greater",
            "Comma",
            "And",
            "Hat",
            "At",
        ],
        strict=True,
    )
)


def _macro_names(signature: Signature) -> dict[str, str]:
    """Macro names may hold only letters."""
    kinds = (Kind.OPERATOR, Kind.CONSTANT, Kind.MEMBER, Kind.PREDICATE, Kind.FUNCTION, Kind.CONDITION)
    spelt = {name: name for name, entry in signature.names.items() if entry.kind in kinds}
    spelt |= {symbol: " ".join(mixfix.tokens) for symbol, mixfix in signature.mixfix.items()}
    spelt |= {name + _POWER: name + _POWER for name, entry in signature.names.items() if entry.arity == 1}
    names: dict[str, str] = {}
    taken = set(_ARROWS)
    for symbol, text in spelt.items():
        base = r"\tss" + "".join(_spelt(piece) for piece in re.findall(r"[A-Za-z]+|\S", text))
        names[symbol] = next(name for n in count() if (name := base + _spelt_number(n)) not in taken)
        taken.add(names[symbol])
    return names


def _spelt(piece: str) -> str:
    if piece.isascii() and piece.isalnum():
        return _DIGITS[int(piece)] if piece.isdigit() else piece[0].upper() + piece[1:]
    words = re.findall("[A-Z]+", unicodedata.name(piece, "SIGN"))
    return _SYMBOL_NAMES.get(piece) or "".join(words[-2:]).title()


def _spelt_number(n: int) -> str:
    return "".join(_DIGITS[int(digit)] for digit in str(n + 1)) if n else ""
