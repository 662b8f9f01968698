"""Terms, formulas and conditions in `.tss` syntax, with the fewest parentheses."""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

from tss.core.builtins import TRUE
from tss.core.cancellation import checkpoint
from tss.core.conditions import (
    Computed,
    Condition,
    Definition,
    Denial,
    Equation,
    Linear,
    Sum,
    Test,
)
from tss.core.formulas import ANYTHING, BLANK, DEFAULT, LABEL, SOURCE, TARGET, is_transition
from tss.core.functions import TESTS, Builtin, OfSort, is_arithmetic, is_call
from tss.core.rules import Premise
from tss.core.sorts import INT, is_numeric
from tss.core.symbols import TUPLE
from tss.core.terms import App, Member, Pow, Term, Var, numeral, tuple_of
from tss.core.traversal import Path, subterms
from tss.core.wildcards import is_wildcard
from tss.solver.unify import unify
from tss.syntax.bound_names import with_bound_names
from tss.syntax.built_in_layout import Layout, built_in_layout, with_calls_shown
from tss.syntax.judgements import Judgement
from tss.syntax.lexer import SIGNS
from tss.syntax.name_hints import NameHints
from tss.syntax.parentheses import Groups, Opener, needed_groups, writable
from tss.syntax.patterns import HOLE, Grouping, Mixfix, grouping
from tss.syntax.problems import MAX_EXPONENT, Invalid
from tss.syntax.scope import Scope
from tss.syntax.term_parser import term_as_written

_TIGHT = frozenset(".!?")
_OPENING = frozenset("([{⟨⌈⌊⟦")
_CLOSING = frozenset(")]}⟩⌉⌋⟧,")
_CONNECTIVES = frozenset(("or", "∈", "in", "∉", "notin", "⊆"))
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
    def __init__(self, scope: Scope, hints: NameHints | None = None) -> None:
        self.scope = scope
        self.hints = hints or NameHints()
        self._sharing: dict[str, bool] = {}

    def term(self, term: Term) -> str:
        return self.join(self.pieces(term))

    def sign(self, text: str) -> str:
        """Prints punctuation that is not the file's. Other printers set it, and names, in their own way."""
        return text

    def name(self, text: str) -> str:
        return text

    def as_written(self, term: Term) -> Term:
        """Gives the term with its calls put back, and its binders as plain operators that have names."""
        return with_bound_names(with_calls_shown(term), self.scope, self.hints)

    def pieces(self, term: Term) -> list[str]:
        term = self.as_written(term)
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
            return term_as_written(self.join(self._layout(term, forced)), self.scope)
        except Invalid:
            return None

    def _shares_tokens(self, name: str) -> bool:
        """Tells whether the symbol is spelt with a token that could also be read as something else."""
        if name not in self._sharing:
            mixfix, tokens = self.scope.mixfix.get(name), self.scope.tokens
            built_in = self.scope.built_in_tokens
            self._sharing[name] = name in tokens or any(
                len(tokens[token]) > 1 or token in "()" or token in built_in or self.scope.lookup(token)
                for token in (mixfix.tokens if mixfix else ())
            )
        return self._sharing[name]

    def mixfix_of(self, term: Term) -> Mixfix | None:
        """Gives the pattern of the operator or function at the root, if it has one."""
        if not isinstance(term, App):
            return None
        if isinstance(term.symbol, Builtin):
            return self.scope.set_operators.get(term.symbol)
        return self.scope.mixfix.get(term.name)

    @property
    def _minus(self) -> str:
        return next(iter(self.scope.minus_signs), "-")

    def _would_continue(self, piece: str) -> bool:
        """Tells whether a term that begins like this would not be read as standing beside the one before."""
        return (piece in self.scope.continuing and piece != "(") or (piece[0] in "-−" and piece[1:].isdigit())

    def _is_open_binder(self, term: Term) -> bool:
        """The parser can do without the parentheses of `f (λx.e)`, but papers write them."""
        return term.name in self.scope.grammar.binders and bool(
            (op := self.mixfix_of(term)) and op.open_right
        )

    def _layout(self, term: Term, forced: Groups) -> list[str]:
        out: list[str] = []

        def write(term: Term, path: Path, before: Mixfix | None = None, after: Mixfix | None = None) -> None:
            if term.size > _SLOW_TO_PRINT:
                checkpoint()
            mixfix = self.mixfix_of(term)
            if path in forced or (mixfix and needs_parentheses(mixfix, before, after)):
                out.extend(("(", HOLE, _SPACE) if forced.get(path) is Opener.MARKED else ("(",))
                write_bare(term, path, mixfix, before=None, after=None)
                out.append(")")
            else:
                write_bare(term, path, mixfix, before, after)

        def write_operand(term: Term, path: Path) -> None:
            mixfix = self.mixfix_of(term)
            if path not in forced and mixfix and (mixfix.open_left or mixfix.open_right):
                out.append("(")
                write(term, path)
                out.append(")")
            else:
                write(term, path)

        def write_built_in(term: Term, path: Path, layout: Layout) -> None:
            for piece in layout:
                if isinstance(piece, str):
                    out.append(piece)
                else:
                    arg, arg_path = term.children[piece.number], (*path, piece.number) if forced else ()
                    (write_operand if piece.is_operand else write)(arg, arg_path)

        def write_bare(
            term: Term, path: Path, op: Mixfix | None, before: Mixfix | None, after: Mixfix | None
        ) -> None:
            if isinstance(term, Var):
                out.append(variable_name(term))
            elif isinstance(term, Member):
                out.append(self._minus + term.name[1:] if term.sort is INT else term.name)
            elif found := as_power(term):
                symbol, exponent, arg, steps = found
                out.extend((f"{symbol}^{{{exponent}}}", "("))
                write(arg, (*path, *[0] * steps) if forced else ())
                out.append(")")
            elif isinstance(term, App) and op:
                holes = count()
                for n, part in enumerate(op.parts):
                    if n and _is_spaced_as_written(op, n):
                        out.append(_SPACE)
                    if part != HOLE:
                        out.append(part)
                        continue
                    hole = next(holes)
                    arg, arg_path = term.args[hole], (*path, hole) if forced else ()
                    start = len(out)
                    if n == 0:
                        write(arg, arg_path, before=before, after=op)
                    elif n == len(op.parts) - 1:
                        write(arg, arg_path, before=op, after=after)
                    else:
                        (write_operand if op.parts[n + 1] == HOLE else write)(arg, arg_path)
                    if (
                        n
                        and op.parts[n - 1] == HOLE
                        and (
                            self._would_continue(out[start])
                            or (out[start] != "(" and self._is_open_binder(arg))
                        )
                    ):
                        out[start:] = ["(", *out[start:], ")"]
            elif (
                isinstance(term, App)
                and not isinstance(term.symbol, str)
                and (layout := built_in_layout(term, self.scope))
            ):
                write_built_in(term, path, layout)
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
        for piece in self._with_greek_joined(pieces) if self.scope.is_calculus else pieces:
            if (
                (_is_wordy(previous[-1]) and _is_wordy(piece[0]))
                or merges(previous, piece)
                or (piece[0] in "^{" and _is_wordy(previous[-1]) and (piece[0] == "^" or previous[-1] == "_"))
            ):
                out.append(_SPACE)
            out.append(piece)
            previous = piece
        return "".join(out)

    def _with_greek_joined(self, pieces: list[str]) -> list[str]:
        """Writes `λx` for `λ x`, wherever that is split again."""
        out: list[str] = []
        for piece in pieces:
            is_after_letter = len(out) > 1 and out[-1] == _SPACE and self._begins_a_term(out, len(out) - 2)
            if is_after_letter and self.scope.lexer.splits(out[-2] + piece.partition("(")[0]):
                out[-2:] = [out[-2] + piece]
            else:
                out.append(piece)
        return out

    def _begins_a_term(self, pieces: list[str], at: int) -> bool:
        """Tells whether that piece is a letter that an operator begins with, or has after a bracket."""
        piece = pieces[at]
        is_in_bracket = at > 0 and pieces[at - 1] in _OPENING and piece in self.scope.tokens
        return len(piece) == 1 and (piece in self.scope.starting or is_in_bracket)

    def terms(self, terms: tuple[Term, ...]) -> str:
        if len(terms) > 1 and self.scope.rivals_commas:
            return self.term(tuple_of(terms))[1:-1]
        return ", ".join(map(self.term, terms))

    def call(self, name: str, args: tuple[Term, ...]) -> str:
        return f"{name}({self.terms(args)})" if args else name

    def relation(self, formula: App) -> str:
        return self.call(formula.name, formula.args[:SOURCE])

    def formula(self, formula: App, *, positive: bool = True) -> str:
        judgement = self.scope.judgements.get(formula.symbol)
        if judgement and (shown := self._in_notation(formula, judgement, positive=positive)):
            return shown
        if not is_transition(formula):
            return ("" if positive else "not ") + self.call(formula.name, formula.args)
        head = "-->" if positive else "-/->"
        label = formula.args[LABEL]
        arrow = head if label is BLANK else self.join(["--", *self.pieces(label), head])
        suffix = "" if formula.name == DEFAULT and not formula.args[:SOURCE] else f"_{self.relation(formula)}"
        target = f" {self.term(formula.args[TARGET])}" if positive else ""
        return f"{self.term(formula.args[SOURCE])} {arrow}{suffix}{target}"

    def _in_notation(self, formula: App, judgement: Judgement, *, positive: bool) -> str | None:
        parts = None if judgement.is_arrow else judgement.parts(formula)
        has_own_not = "not" in self.scope.tokens or self.scope.lookup("not") is not None
        if parts is None or (judgement.is_predicate and not positive and has_own_not):
            return None
        if not positive and not judgement.is_predicate:
            parts[-1] = ANYTHING
        rivals = self.scope.notations.spellings(judgement.layout).intersection(self.scope.continuing)
        remaining, out = iter(parts), [] if positive else ["not"]
        for n, token in enumerate(judgement.layout):
            if out and _is_spaced_in_notation(token, is_label=_is_beside_a_tight_label(judgement, n)):
                out.append(_SPACE)
            pieces = self.pieces(next(remaining)) if token == HOLE else [token]
            if token == HOLE and (not rivals.isdisjoint(pieces) or (not out and pieces[0] == "not")):
                pieces = ["(", *pieces, ")"]
            out += pieces
        return self.join(out)

    def premise(self, premise: Premise) -> str:
        return self.quantified(self.formula(premise.formula, positive=premise.positive), premise)

    def quantified(self, body: str, premise: Premise) -> str:
        return (
            f"{self.sign('{ ')}{self.comprehension(body, premise)}{self.sign(' }')}"
            if premise.bound
            else body
        )

    def comprehension(self, body: str, premise: Premise) -> str:
        conditions = self.conditions(premise.conditions)
        bound = tuple(variable for variable in premise.bound if not variable.stands_for)
        return f"{body} for {self.terms(bound)}{f' where {conditions}' if conditions else ''}"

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
        """Those that lowering added are left out."""
        shown = (condition for condition in conditions if not _is_implicit(condition))
        return ", ".join(map(self.condition, shown))

    def condition(self, condition: Condition) -> str:
        match condition:
            case Linear():
                left, sign, right = sides_of(condition)
                return f"{self.sum(left, ' * ')} {sign} {self.sum(right, ' * ')}"
            case Equation():
                return self._equation(condition)
            case Definition(result, call):
                if _is_test(call) and result is TRUE:
                    return self._test(call)
                return self._equation(Equation(result, call))
            case Test(call, positive):
                return ("" if positive else "not ") + self._test(call)
            case Computed(alternatives):
                return " or ".join(map(self.condition, alternatives))
            case Denial(formula, conditions, local):
                shown = self.formula(formula, positive=False) if formula else self._required(conditions)
                bound = tuple(v for v in local if v.is_parameter)
                return self.quantified(
                    shown, Premise(BLANK, positive=False, bound=bound, conditions=conditions)
                )

    def _required(self, denied: tuple[Condition, ...]) -> str:
        """Says what a denial without a formula requires: calls to be defined, or else the impossible."""
        required = [
            c
            for inner in denied
            if isinstance(inner, Denial) and _is_implicit(inner)
            for c in inner.conditions
        ]
        shown = (
            f"{self.term(each.right)} is defined" if isinstance(each, Equation) else self.condition(each)
            for condition in required
            if isinstance(condition, Computed)
            for each in condition.alternatives
        )
        return ", ".join(shown) or "false"

    def _test(self, call: App) -> str:
        if not _is_test(call):
            return self.call(call.name, call.args)
        layout = built_in_layout(call, self.scope) or ()
        return "".join(
            each if isinstance(each, str) else self._side(call.args[each.number]) for each in layout
        )

    def _side(self, term: Term) -> str:
        """Prints a side of a condition, in parentheses if an operator in it is spelt like a connective."""
        shown = self.pieces(term)
        is_open = not is_arithmetic(term) and self._holds_a_connective(shown)
        return self.join(["(", *shown, ")"] if is_open else shown)

    def _holds_a_connective(self, pieces: list[str]) -> bool:
        own = _CONNECTIVES.intersection(self.scope.continuing) if self.scope.is_calculus else frozenset()
        return not own.isdisjoint(pieces)

    def _equation(self, equation: Equation) -> str:
        """With `"_ + _"` declared, `n + m != 1 + 1` would be read as arithmetic, so it is taken apart."""
        left, right, sign = equation.left, equation.right, "=" if equation.positive else "!="
        parts = [
            p for side in (left, right) for p in subterms(side, lambda t: () if is_call(t) else t.children)
        ]
        if not all(map(_is_operand, (left, right))) and all(map(self._may_be_arithmetic, parts)):
            has_calls = any(map(is_call, parts))
            binding = {} if has_calls else next((found for found, _ in unify([(left, right)])), {})
            if len(binding) > 1:
                left, right = tuple_of(binding), tuple_of(binding.values())
            elif self.scope.juxtaposition or (self.scope.is_calculus and self.pieces(left)[0] in SIGNS):
                left, right = tuple_of((left, numeral(0))), tuple_of((right, numeral(0)))
            else:
                return f"({HOLE} {self.term(left)}) {sign} {self.term(right)}"
        shown = self.pieces(left)
        if any(SIGNS.get(piece) in ("=", "!=") for piece in shown) or self._holds_a_connective(shown):
            shown = ["(", *shown, ")"]
        return f"{self.join(shown)} {sign} {self._side(right)}"

    def _may_be_arithmetic(self, term: Term) -> bool:
        mixfix = self.mixfix_of(term)
        if mixfix is None or is_call(term):
            return _is_operand(term)
        words = ("div", "mod") if self.scope.is_calculus else ()
        return bool(mixfix.tokens) and all(t in SIGNS or t in "()" or t in words for t in mixfix.tokens)


def _is_operand(term: Term) -> bool:
    return is_call(term) or is_numeric(term.sort)


def _is_test(call: App) -> bool:
    return call.symbol in TESTS or isinstance(call.symbol, OfSort)


def _is_implicit(condition: Condition) -> bool:
    """Lowering adds a denial of a denial, for the calls and sorts in a premise set."""
    if isinstance(condition, Denial):
        return condition.formula is None and any(map(_is_implicit, condition.conditions))
    return isinstance(condition, Computed) and condition.is_implicit


def _is_beside_a_tight_label(judgement: Judgement, n: int) -> bool:
    """Tells whether the gap before piece `n` of the layout is one that closes up round the label."""
    if judgement.has_tight_label:
        label = [place for place, token in enumerate(judgement.layout) if token == HOLE][-2]
        return n in (label, label + 1)
    return "--" in judgement.layout[max(n - 2, 0) : n]


def _is_spaced_in_notation(token: str, *, is_label: bool) -> bool:
    is_suffix = token != HOLE and token[0] == HOLE
    return not (is_suffix or is_label or token in (",", ";"))


def needs_parentheses(mixfix: Mixfix, before: Mixfix | None, after: Mixfix | None) -> bool:
    """Whether an operator would lose an operand to the one that stands open before it, or after it."""
    if before and mixfix.open_left and grouping(before, mixfix) is not Grouping.RIGHT:
        return True
    return bool(after and mixfix.open_right and grouping(mixfix, after) is not Grouping.LEFT)


def variable_name(variable: Var) -> str:
    subscript = variable.subscript
    if is_wildcard(variable):
        return HOLE
    if subscript is None:
        return variable.name
    return f"{variable.name}_{{{subscript.name}}}"


def as_power(term: Term) -> WrittenPower | None:
    """Recognises `g^{i+1}(x)`, and a long run of one operator."""
    if isinstance(term, Var) or not isinstance(term.symbol, str) or " " in term.name:
        return None
    symbol, run = term.name, 0
    while isinstance(term, App) and term.symbol == symbol and len(term.args) == 1 and run < MAX_EXPONENT:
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


def _is_spaced_as_written(mixfix: Mixfix, n: int) -> bool:
    """Follows the operator's production, if it has one. Holes and words always stand apart."""
    left, right = mixfix.parts[n - 1 : n + 1]
    if not mixfix.gaps or "," in (left, right) or (_is_wordy(left[-1]) and _is_wordy(right[0])):
        return is_spaced(mixfix, n)
    return mixfix.gaps[n - 1]


def is_spaced(mixfix: Mixfix, n: int) -> bool:
    """Whether a space goes before part `n` of the pattern."""
    parts = mixfix.parts
    left, right = parts[n - 1], parts[n]
    if left == right == HOLE:
        return True
    if left in _TIGHT or right in _TIGHT or left in _OPENING or right in _CLOSING or right in _OPENING:
        return False
    if HOLE not in (left, right) and left[0].isalpha() != right[0].isalpha() and left != ",":
        return False
    symbol_first = n == 1 and left != HOLE and not left[0].isalpha()
    symbol_last = n == len(parts) - 1 and right != HOLE and not right[0].isalpha()
    return not (symbol_first or symbol_last)
