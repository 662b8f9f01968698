"""Terms, formulas and conditions in LaTeX's math mode, with one macro for each operator."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from tss.core.builtins import TRUE
from tss.core.collections import EMPTY, FINITE_SET, MAP
from tss.core.conditions import Computed, Condition, Definition, Denial, Equation, Linear, Test
from tss.core.formulas import ANYTHING, BLANK, DEFAULT, LABEL, SOURCE, TARGET, is_transition
from tss.core.functions import CONTEXT_HOLE, TESTS, Builtin, FreeNames, OfSort, Substitute
from tss.core.rules import Premise
from tss.core.sorts import INT, NAT, Sort
from tss.core.symbols import TUPLE
from tss.core.terms import App, Member, Term, Var
from tss.core.traversal import Path
from tss.core.wildcards import is_wildcard
from tss.export.latex.built_ins import AFTER_AN_OPERAND, SET_OPERATIONS, SIGNS, Fixed, filled_layout
from tss.export.latex.characters import in_math, in_text
from tss.export.latex.judgements import JudgementSetter
from tss.export.latex.macros import Macros
from tss.export.latex.patterns import filled_pattern
from tss.export.latex.spellings import Spellings
from tss.syntax.built_in_layout import built_in_layout, with_calls_shown
from tss.syntax.declarations import Kind
from tss.syntax.judgements import Judgement
from tss.syntax.patterns import HOLE, Grouping, Mixfix, grouping
from tss.syntax.printer import Printer, as_power, needs_parentheses, sides_of
from tss.syntax.unit import Unit

COMMA = r",\ "
"""This stands between conditions."""
_LONG_ARROWS = {"→": r"\longrightarrow", "←": r"\longleftarrow"}
"""The arrow of a dyadic formula must stand out from a calculus's own, as in `e ⟶ T → T`."""
_COMPARISONS = ("=", "!=", "≠", "∈", "∉", "⊆", "or")


class LatexPrinter(Printer):
    """Prints for one export, and gathers in `macros` what that export must define."""

    def __init__(self, unit: Unit) -> None:
        scope = unit.scope
        super().__init__(scope)
        self.plain = unit.printer
        self.macros = Macros(scope, unit.rules)
        variables = {use.variable.name for rule in unit.written.values() for use in rule.uses if use.variable}
        tokens = {t for j in scope.judgements.values() if not j.is_arrow for t in j.layout if t[0] != HOLE}
        written = [*scope.names, *scope.relations, *scope.tokens, *tokens, *variables]
        self._spellings = Spellings(written, scope.sorts)
        self.judgements = JudgementSetter(self.macros, self._spellings, is_calculus=scope.is_calculus)

    def sign(self, text: str) -> str:
        if self.scope.is_calculus and text in _LONG_ARROWS:
            return f" {_LONG_ARROWS[text]} "
        return f" {in_math(text)} " if text.strip() != ":" else r"\colon "

    def name(self, text: str) -> str:
        return rf"\text{{{self.rule_name(text)}}}"

    def rule_name(self, name: str) -> str:
        """Sets a name in text mode. Each rule has a macro, and one more gives them all their style."""
        styled = self.macros.call(self.macros.rule_style, r"\textsc{#1}", in_text(name))
        macro = self.macros.of_rule.get(name)
        return self.macros.call(macro, styled).removesuffix("{}") if macro else styled

    def sort(self, sort: Sort) -> str:
        if sort is INT:
            return r"\mathbb{Z}"
        return r"\mathbb{N}" if sort is NAT else self.metavariable(sort.name)

    def metavariable(self, name: str) -> str:
        return self._spellings.word(name, "mathit")

    def term(self, term: Term) -> str:
        term = self.plain.as_written(term)
        return self._term(term, path=(), forced=frozenset(self.plain.extra_parentheses(term)))

    def term_beside(self, term: Term, tokens: Collection[str]) -> str:
        """Prints a term in parentheses if one of its operators could be taken for one of these tokens."""
        is_rival = (
            self.scope.is_calculus
            and self._is_open(with_calls_shown(term))
            and any(piece in tokens for piece in self.plain.pieces(term))
        )
        return f"({self.term(term)})" if is_rival else self.term(term)

    def _is_open(self, term: Term) -> bool:
        mixfix = self.mixfix_of(term)
        return mixfix is not None and (mixfix.open_left or mixfix.open_right)

    def _term(
        self,
        term: Term,
        path: Path,
        forced: frozenset[Path],
        before: Mixfix | None = None,
        after: Mixfix | None = None,
    ) -> str:
        """Prints the subterm at a path.

        The subterms at `forced` get parentheses whatever their level. `before` and `after` are the operators
        that stand open on either side of this one.
        """
        if is_wildcard(term) or term is ANYTHING:
            return self.macros.fixed(Fixed.ANY)
        if isinstance(term, Var):
            subscript = self.term(term.subscript) if term.subscript else None
            return self._spellings.word(term.name, "mathit", subscript)
        mixfix = self.mixfix_of(term)
        if path in forced or (mixfix and needs_parentheses(mixfix, before, after)):
            return f"({self._term(term, path, forced - {path})})"
        if found := as_power(term):
            symbol, exponent, arg, levels_down = found
            return self._power(symbol, exponent, self._term(arg, path + (0,) * levels_down, forced))
        if isinstance(term, Member) and term.sort is INT:
            return f"({term.name})" if before else f"{{{term.name}}}"
        if isinstance(term, Member) and not term.is_named:
            return term.name if term.sort is NAT else f"{{{self.sort(term.sort)}}}_{{{term.number}}}"
        if isinstance(term, Member) and self._is_parameter(term.name):
            # A bound name is spelt as a parameter, and should look like one.
            return self.metavariable(term.name)
        args = []
        for n, arg in enumerate(term.children):
            left = right = None
            if mixfix and mixfix.open_right and n == len(term.children) - 1:
                left, right = mixfix, after
            elif mixfix and mixfix.open_left and n == 0:
                left, right = before, mixfix
            groups = forced | {(*path, n)} if self._needs_group(term, n) else forced
            args.append(self._term(arg, (*path, n), groups, before=left, after=right))
        if (
            isinstance(term, App)
            and not isinstance(term.symbol, str)
            and (shown := self._built_in(term, args))
        ):
            return shown
        return self.applied(term.name, args)

    def _is_parameter(self, name: str) -> bool:
        entry = self.scope.lookup(name)
        return entry is not None and entry.kind is Kind.PARAMETER

    def _needs_group(self, term: Term, n: int) -> bool:
        """Tells whether argument `n` needs parentheses where levels have no say, as in `f (-x)`."""
        arg, mixfix = term.children[n], self.mixfix_of(term)
        if isinstance(term, App) and (term.symbol in AFTER_AN_OPERAND or isinstance(term.symbol, Substitute)):
            return n == 0 and self._is_open(arg)
        if not mixfix or not self.scope.is_calculus:
            return False
        parts = mixfix.parts
        place = [place for place, part in enumerate(parts) if part == HOLE][n]
        if _is_loose_between_words(mixfix, place, self.mixfix_of(arg)):
            return True
        if place == len(parts) - 1 and self._seems_to_leave_scope(mixfix, self.mixfix_of(arg)):
            return True
        if place and parts[place + 1 : place + 2] == (HOLE,) and self._is_open(arg):
            return True
        return place > 0 and parts[place - 1] == HOLE and self._begins_like_an_infix(arg)

    def _seems_to_leave_scope(self, outer: Mixfix, inner: Mixfix | None) -> bool:
        """Where `νa.P | Q` ends the scope at `P`, a reader would take `λa.P | Q` to do so too."""
        binders = self.scope.grammar.binders
        if outer.symbol not in binders or not inner or not inner.open_left:
            return False
        others = (other for symbol, other in self.scope.mixfix.items() if symbol in binders)
        return any(other.open_right and grouping(other, inner) is Grouping.LEFT for other in others)

    def _begins_like_an_infix(self, term: Term) -> bool:
        while (mixfix := self.mixfix_of(term)) and mixfix.open_left:
            term = term.children[0]
        if mixfix:
            return mixfix.parts[0] in self.scope.continuing and mixfix.parts[0] != "("
        return isinstance(term, Member) and term.sort is INT

    def _built_in(self, term: App, args: Sequence[str]) -> str | None:
        """Gives None for what the file itself declares."""
        symbol, fixed = term.symbol, self.macros.fixed
        if term is CONTEXT_HOLE or term is EMPTY:
            return fixed(Fixed.EMPTY if term is EMPTY else Fixed.HOLE)
        if symbol in (MAP, Builtin.MAP_OF):
            entries = [fixed(Fixed.ENTRY, *args[n : n + 2]) for n in range(0, len(args), 2)]
            return fixed(Fixed.MAP, ", ".join(entries))
        if symbol in (FINITE_SET, Builtin.SET_OF):
            return fixed(Fixed.SET, ", ".join(args))
        if isinstance(symbol, OfSort):
            return rf"{args[0]} \in {self.sort(symbol.sort)}"
        if isinstance(symbol, FreeNames):
            return fixed(Fixed.FREE_NAMES, *args)
        if isinstance(symbol, Substitute):
            return fixed(Fixed.SUBSTITUTE, *args)
        if not isinstance(symbol, Builtin):
            return None
        if symbol is Builtin.MINUS and len(args) == 1 and args[0].isdigit():
            return f"{{-{args[0]}}}"
        if symbol is Builtin.DOMAIN:
            return fixed(Fixed.DOM, *args)
        if symbol in AFTER_AN_OPERAND:
            return fixed(AFTER_AN_OPERAND[symbol], *args)
        if symbol in self.scope.set_operators:
            return fixed(SET_OPERATIONS[symbol], *args)
        return filled_layout(built_in_layout(term, self.scope) or (), args)

    def _power(self, symbol: str, exponent: str, arg: str) -> str:
        summands = [
            summand if summand.isdigit() else self._spellings.word(summand, "mathit")
            for summand in exponent.split("+")
        ]
        body = f"{{{self._spellings.word(symbol, 'mathsf')}}}^{{#1}}(#2)"
        return self.macros.call(self.macros.of_power[symbol], body, "+".join(summands), arg)

    def applied(self, symbol: str, args: Sequence[str]) -> str:
        """Sets a tuple, or one of the file's operators or functions, round arguments that are already set."""
        if symbol == TUPLE:
            return f"({', '.join(args)})"
        mixfix = self.scope.mixfix.get(symbol)

        def layout(values: Sequence[str]) -> str:
            if mixfix:
                return filled_pattern(mixfix, values, self._spellings, self.scope)
            return self._spellings.word(symbol, "mathsf") + (f"({', '.join(values)})" if values else "")

        return self.macros.laid_out(self.macros.of_symbol.get(symbol), layout, args)

    def call(self, name: str, args: tuple[Term, ...]) -> str:
        return self._spellings.word(name, "mathsf") + (f"({self.terms(args)})" if args else "")

    def _tested(self, call: App, *, positive: bool = True) -> str:
        """Prints a predicate, an abstract condition or a built-in test."""
        if call.symbol is Builtin.NOT_IN:
            name, names = map(with_calls_shown, call.args)
            if isinstance(names, App) and isinstance(names.symbol, FreeNames):
                return self.macros.fresh(self.term_beside(name, _COMPARISONS), self.term(names.args[0]))
        if _is_built_in_test(call):
            sides = [self.term_beside(arg, _COMPARISONS) for arg in call.args]
            return self._built_in(call, sides) or ""
        shown = self.applied(call.name, [self.term(arg) for arg in call.args])
        return shown if positive else rf"\neg {shown}"

    def formula(self, formula: App, *, positive: bool = True) -> str:
        judgement = self.scope.judgements.get(formula.symbol)
        if judgement and (shown := self._in_own_notation(formula, judgement, positive=positive)):
            return shown
        if not is_transition(formula):
            return self._tested(formula, positive=positive)
        label = "" if formula.args[LABEL] is BLANK else self.term(formula.args[LABEL])
        is_plain = formula.name == DEFAULT and not formula.args[:SOURCE]
        relation = "" if is_plain else self.relation(formula)
        target = f" {self.term(formula.args[TARGET])}" if positive else ""
        arrow = self.judgements.arrow(label, relation, positive=positive)
        return f"{self.term(formula.args[SOURCE])} {arrow}{target}"

    def _in_own_notation(self, formula: App, judgement: Judgement, *, positive: bool) -> str | None:
        parts = None if judgement.is_arrow else judgement.parts(formula)
        if parts is None:
            return None
        if not positive and not judgement.is_predicate:
            parts[-1] = ANYTHING
        tokens = set(judgement.layout) - {HOLE}
        shown = self.judgements.filled(judgement, [self.term_beside(part, tokens) for part in parts])
        return shown if positive else self.macros.fixed(Fixed.NOT, shown)

    def comprehension(self, body: str, premise: Premise) -> str:
        parts = filter(None, (self.ranges(premise.bound), self.conditions(premise.conditions)))
        return body + r" \;\mid\; " + COMMA.join(parts)

    def ranges(self, parameters: tuple[Var, ...]) -> str:
        by_sort: dict[Sort, list[Term]] = {}
        for parameter in sorted(parameters, key=lambda v: v.name):
            if parameter.is_parameter and not parameter.stands_for and not is_wildcard(parameter):
                by_sort.setdefault(parameter.sort, []).append(parameter)
        return COMMA.join(
            rf"{self.terms(tuple(group))} \in {self.sort(sort)}" for sort, group in by_sort.items()
        )

    def conditions(self, conditions: tuple[Condition, ...]) -> str:
        # The text printer knows which conditions lowering added, and gives nothing for those.
        if_written = super().conditions
        return COMMA.join(filter(None, [if_written((condition,)) for condition in conditions]))

    def condition(self, condition: Condition) -> str:
        match condition:
            case Linear():
                left, sign, right = sides_of(condition)
                return f"{self.sum(left, times='')} {SIGNS.get(sign, sign)} {self.sum(right, times='')}"
            case Equation(left_term, right_term, positive):
                sides = [self.term_beside(side, _COMPARISONS) for side in (left_term, right_term)]
                return f" {'=' if positive else SIGNS['!=']} ".join(sides)
            case Definition(result, call):
                is_test = _is_built_in_test(call) and result is TRUE
                return self._tested(call) if is_test else self.condition(Equation(result, call))
            case Test(call, positive):
                return self._tested(call, positive=positive)
            case Computed(alternatives):
                return r" \text{ or } ".join(map(self.condition, alternatives))
            case Denial():
                return super().condition(condition)


def _is_loose_between_words(outer: Mixfix, place: int, inner: Mixfix | None) -> bool:
    """The parser needs no parentheses in `if b then (c1 ; c2) else c3`, but a reader does."""
    if not inner or not inner.open_left or inner.level is None or outer.level is None:
        return False
    neighbours = outer.parts[max(place - 1, 0) : place + 2 : 2]
    return inner.level < outer.level and place > 0 and [t[0].isalpha() for t in neighbours] == [True, True]


def _is_built_in_test(call: App) -> bool:
    return call.symbol in TESTS or isinstance(call.symbol, OfSort)
