"""Terms, formulas and conditions in `.tss` syntax, with the fewest parentheses."""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

from tss.core.cancellation import checkpoint
from tss.core.conditions import Computed, Condition, Definition, Denial, Equation, Linear, Sum, Test
from tss.core.formulas import BLANK, DEFAULT, LABEL, SOURCE, TARGET, is_transition
from tss.core.rules import Premise
from tss.core.sorts import NAT
from tss.core.symbols import TUPLE
from tss.core.terms import App, Pow, Term, Var, tuple_of
from tss.core.traversal import Path, subterms
from tss.solver.unify import unify
from tss.syntax.lexer import SIGNS
from tss.syntax.parentheses import Groups, Opener, needed_groups, writable
from tss.syntax.patterns import HOLE, Grouping, Mixfix, grouping
from tss.syntax.problems import MAX_EXPONENT, Invalid
from tss.syntax.rule_parser import parse_term
from tss.syntax.scope import Scope

_TIGHT = frozenset(".!?")
_OPENING = frozenset("([{⟨⌈⌊⟦")
_CLOSING = frozenset(")]}⟩⌉⌋⟧,")
_SLOW_TO_PRINT = 1_000
_LONGEST_RUN = 6
"""An operator that is applied more often than this in a row is printed as a power."""
_SPACE = " "


class WrittenPower(NamedTuple):
    symbol: str
    exponent: str
    arg: Term
    steps: int
    """The argument lies this deep in the term."""


class Printer:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self._sharing: dict[str, bool] = {}

    def term(self, term: Term) -> str:
        return self.join(self.pieces(term))

    def sign(self, text: str) -> str:
        """Prints punctuation that is not the file's. Other printers set it, and names, in their own way."""
        return text

    def name(self, text: str) -> str:
        return text

    def pieces(self, term: Term) -> list[str]:
        return self._layout(term, self.extra_parentheses(term))

    def extra_parentheses(self, term: Term) -> Groups:
        """Levels settle most terms. Where patterns share tokens, the parser is asked which pairs it needs."""
        names = (t.name for t in subterms(term))
        may_lose_group = self.scope.rivals_groups and "(" in self._layout(term, {})
        if not may_lose_group and not any(map(self._shares_tokens, names)):
            return {}
        stand_in = writable(term, self.scope)
        return needed_groups(stand_in, self.scope, lambda forced: self._reads_as(stand_in, forced))

    def _reads_as(self, term: Term, forced: Groups) -> Term | None:
        try:
            return parse_term(self.join(self._layout(term, forced)), self.scope)
        except Invalid:
            return None

    def _shares_tokens(self, name: str) -> bool:
        """Tells whether the symbol is spelt with a token that could also be read as something else."""
        if name not in self._sharing:
            mixfix, tokens = self.scope.mixfix.get(name), self.scope.tokens
            self._sharing[name] = name in tokens or any(
                len(tokens[token]) > 1 or token in "()" or self.scope.lookup(token)
                for token in (mixfix.tokens if mixfix else ())
            )
        return self._sharing[name]

    def _layout(self, term: Term, forced: Groups) -> list[str]:
        out: list[str] = []

        def write(term: Term, path: Path, before: Mixfix | None = None, after: Mixfix | None = None) -> None:
            if term.size > _SLOW_TO_PRINT:
                checkpoint()
            mixfix = self.scope.mixfix.get(term.name) if isinstance(term, App) else None
            if path in forced or (mixfix and needs_parentheses(mixfix, before, after)):
                out.extend(("(", HOLE, _SPACE) if forced.get(path) is Opener.MARKED else ("(",))
                write_bare(term, path, mixfix, before=None, after=None)
                out.append(")")
            else:
                write_bare(term, path, mixfix, before, after)

        def write_bare(
            term: Term, path: Path, op: Mixfix | None, before: Mixfix | None, after: Mixfix | None
        ) -> None:
            if isinstance(term, Var):
                out.append(variable_name(term))
            elif found := as_power(term):
                symbol, exponent, arg, steps = found
                out.extend((f"{symbol}^{{{exponent}}}", "("))
                write(arg, (*path, *[0] * steps) if forced else ())
                out.append(")")
            elif isinstance(term, App) and op:
                holes = count()
                for n, part in enumerate(op.parts):
                    if n and is_spaced(op, n):
                        out.append(_SPACE)
                    if part != HOLE:
                        out.append(part)
                        continue
                    hole = next(holes)
                    arg, arg_path = term.args[hole], (*path, hole) if forced else ()
                    if n == 0:
                        write(arg, arg_path, before=before, after=op)
                    elif n == len(op.parts) - 1:
                        write(arg, arg_path, before=op, after=after)
                    else:
                        write(arg, arg_path)
            elif isinstance(term, App):
                if term.name != TUPLE:
                    out.append(term.name)
                if term.args or term.name == TUPLE:
                    out.append("(")
                    for n, arg in enumerate(term.args):
                        out.extend((",", _SPACE) if n else ())
                        write(arg, (*path, n) if forced else ())
                    out.append(")")

        write(term, ())
        return out

    def join(self, pieces: list[str]) -> str:
        """Adds a space only where two pieces would otherwise be read as one."""
        out, previous = [], _SPACE
        merges = self.scope.lexer.would_merge
        for piece in pieces:
            if (
                (_is_wordy(previous[-1]) and _is_wordy(piece[0]))
                or merges(previous, piece)
                or (piece[0] in "^{" and _is_wordy(previous[-1]) and (piece[0] == "^" or previous[-1] == "_"))
            ):
                out.append(_SPACE)
            out.append(piece)
            previous = piece
        return "".join(out)

    def terms(self, terms: tuple[Term, ...]) -> str:
        if len(terms) > 1 and self.scope.rivals_commas:
            return self.term(tuple_of(terms))[1:-1]
        return ", ".join(map(self.term, terms))

    def call(self, name: str, args: tuple[Term, ...]) -> str:
        return f"{name}({self.terms(args)})" if args else name

    def relation(self, formula: App) -> str:
        return self.call(formula.name, formula.args[:SOURCE])

    def formula(self, formula: App, *, positive: bool = True) -> str:
        if not is_transition(formula):
            return ("" if positive else "not ") + self.call(formula.name, formula.args)
        head = "-->" if positive else "-/->"
        label = formula.args[LABEL]
        arrow = head if label is BLANK else self.join(["--", *self.pieces(label), head])
        suffix = "" if formula.name == DEFAULT else f"_{self.relation(formula)}"
        target = f" {self.term(formula.args[TARGET])}" if positive else ""
        return f"{self.term(formula.args[SOURCE])} {arrow}{suffix}{target}"

    def premise(self, premise: Premise) -> str:
        return self.quantified(self.formula(premise.formula, positive=premise.positive), premise)

    def quantified(self, body: str, premise: Premise) -> str:
        return (
            f"{self.sign('{ ')}{self.comprehension(body, premise)}{self.sign(' }')}"
            if premise.bound
            else body
        )

    def comprehension(self, body: str, premise: Premise) -> str:
        where = f" where {self.conditions(premise.conditions)}" if premise.conditions else ""
        return f"{body} for {self.terms(premise.bound)}{where}"

    def sum(self, summands: Sum, times: str) -> str:
        text = ""
        for variable, k in summands:
            if k == 0:
                continue
            if text:
                text += " - " if k < 0 else " + "
            elif k < 0:
                text += "-"
            if variable is None:
                text += str(abs(k))
            else:
                text += self.term(variable) if abs(k) == 1 else f"{abs(k)}{times}{self.term(variable)}"
        return text or "0"

    def conditions(self, conditions: tuple[Condition, ...]) -> str:
        return ", ".join(map(self.condition, conditions))

    def condition(self, condition: Condition) -> str:
        match condition:
            case Linear():
                left, sign, right = sides_of(condition)
                return f"{self.sum(left, ' * ')} {sign} {self.sum(right, ' * ')}"
            case Equation():
                return self._equation(condition)
            case Definition(result, call):
                return f"{self.term(result)} = {self.call(call.name, call.args)}"
            case Test(call, positive):
                return ("" if positive else "not ") + self.call(call.name, call.args)
            case Computed(alternatives):
                return " or ".join(map(self.condition, alternatives))
            case Denial(formula, conditions, local):
                shown = self.formula(formula, positive=False) if formula else "false"
                bound = tuple(v for v in local if v.is_parameter)
                return self.quantified(
                    shown, Premise(BLANK, positive=False, bound=bound, conditions=conditions)
                )

    def _equation(self, equation: Equation) -> str:
        """With `"_ + _"` declared, `n + m != 1 + 1` would be read as arithmetic, so it is taken apart."""
        left, right, sign = equation.left, equation.right, "=" if equation.positive else "!="
        parts = (*subterms(left), *subterms(right))
        if len(parts) > 2 and all(map(self._may_be_arithmetic, parts)):
            binding = next((found for found, _ in unify([(left, right)])), {})
            if len(binding) < 2:
                return f"({HOLE} {self.term(left)}) {sign} {self.term(right)}"
            left, right = tuple_of(binding), tuple_of(binding.values())
        shown = self.pieces(left)
        if any(SIGNS.get(piece) in ("=", "!=") for piece in shown):
            shown = ["(", *shown, ")"]
        return f"{self.join(shown)} {sign} {self.term(right)}"

    def _may_be_arithmetic(self, term: Term) -> bool:
        if isinstance(term, Pow):
            return False
        mixfix = self.scope.mixfix.get(term.name) if isinstance(term, App) else None
        return all(token in SIGNS or token in "()" for token in mixfix.tokens) if mixfix else term.sort is NAT


def needs_parentheses(mixfix: Mixfix, before: Mixfix | None, after: Mixfix | None) -> bool:
    """Whether an operator would lose an operand to the one that stands open before it, or after it."""
    if before and mixfix.open_left and grouping(before, mixfix) is not Grouping.RIGHT:
        return True
    return bool(after and mixfix.open_right and grouping(mixfix, after) is not Grouping.LEFT)


def variable_name(variable: Var) -> str:
    subscript = variable.subscript
    if subscript is None:
        return variable.name
    return f"{variable.name}_{{{subscript.name}}}"


def as_power(term: Term) -> WrittenPower | None:
    """Recognises `g^{i+1}(x)`, and a long run of one operator."""
    if isinstance(term, Var) or " " in term.name:
        return None
    symbol, run = term.name, 0
    while isinstance(term, App) and term.name == symbol and len(term.args) == 1 and run < MAX_EXPONENT:
        term, run = term.args[0], run + 1
    if isinstance(term, Pow) and term.name == symbol:
        exponent = variable_name(term.exponent) + (f"+{run}" if run else "")
        return WrittenPower(symbol, exponent, term.arg, steps=run + 1)
    return WrittenPower(symbol, str(run), term, steps=run) if run > _LONGEST_RUN else None


def sides_of(condition: Linear) -> tuple[Sum, str, Sum]:
    """Gives it as it was written, or else with no negative coefficient, and a parameter on the left."""
    if condition.written:
        return condition.written
    sign: str = condition.sign
    constant = condition.constant
    if sign == "<=" and constant > 0 and any(k > 0 for _, k in condition.terms):
        sign, constant = "<", constant - 1
    summands: Sum = (*condition.terms, (None, constant))
    left, right = (tuple((v, k * side) for v, k in summands if k * side > 0) for side in (1, -1))
    if not any(v for v, _ in left):
        return right, {"<=": ">=", "<": ">"}.get(sign, sign), left
    return left, sign, right


def _is_wordy(character: str) -> bool:
    return character.isalnum() or character in "_'" or "\u0300" <= character <= "\u036f"


def is_spaced(mixfix: Mixfix, n: int) -> bool:
    """Whether a space goes before part `n` of the pattern."""
    parts = mixfix.parts
    left, right = parts[n - 1], parts[n]
    if left in _TIGHT or right in _TIGHT or left in _OPENING or right in _CLOSING or right in _OPENING:
        return False
    if HOLE not in (left, right) and left[0].isalpha() != right[0].isalpha() and left != ",":
        return False
    symbol_first = n == 1 and left != HOLE and not left[0].isalpha()
    symbol_last = n == len(parts) - 1 and right != HOLE and not right[0].isalpha()
    return not (symbol_first or symbol_last)
