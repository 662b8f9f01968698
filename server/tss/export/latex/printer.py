"""Terms, formulas and conditions in LaTeX's math mode, with one macro for each operator."""

from __future__ import annotations

from tss.core.conditions import Computed, Condition, Definition, Denial, Equation, Linear, Test
from tss.core.formulas import BLANK, DEFAULT, LABEL, SOURCE, TARGET, is_transition
from tss.core.rules import Premise
from tss.core.sorts import NAT, Sort
from tss.core.symbols import TUPLE
from tss.core.terms import App, Member, Term, Var
from tss.core.traversal import Path
from tss.export.latex.characters import in_math, in_text
from tss.export.latex.macros import NO_STEP, STEP, Macros
from tss.export.latex.patterns import filled_pattern
from tss.export.latex.spellings import Spellings
from tss.syntax.patterns import Mixfix
from tss.syntax.printer import Printer, as_power, needs_parentheses, sides_of
from tss.syntax.unit import Unit

_ARROWS = {STEP: r"\xrightarrow{#1}_{#2}", NO_STEP: r"\mathrel{\overset{#1}{\nrightarrow}}_{#2}"}
_SIGNS = {"<=": r"\leq", ">=": r"\geq", "!=": r"\neq"}
_MOST_ARGUMENTS = 9
"""TeX allows a macro no more than this."""


class LatexPrinter(Printer):
    """Prints for one export, and gathers in `macros` what that export must define."""

    def __init__(self, unit: Unit) -> None:
        scope = unit.scope
        super().__init__(scope)
        self._plain = unit.printer
        self.macros = Macros(scope, unit.rules)
        variables = {use.variable.name for rule in unit.written.values() for use in rule.uses if use.variable}
        self._spellings = Spellings([*scope.names, *scope.relations, *scope.tokens, *variables], scope.sorts)

    def sign(self, text: str) -> str:
        return f" {in_math(text)} " if text.strip() != ":" else r"\colon "

    def name(self, text: str) -> str:
        return rf"\text{{{self.rule_name(text)}}}"

    def rule_name(self, name: str) -> str:
        """Sets a name in text mode. Each rule has a macro, and one more gives them all their style."""
        styled = self.macros.call(self.macros.rule_style, r"\textsc{#1}", in_text(name))
        macro = self.macros.of_rule.get(name)
        return self.macros.call(macro, styled).removesuffix("{}") if macro else styled

    def sort(self, sort: Sort) -> str:
        return r"\mathbb{N}" if sort is NAT else self._spellings.word(sort.name, "mathit")

    def term(self, term: Term) -> str:
        return self._term(term, path=(), forced=frozenset(self._plain.extra_parentheses(term)))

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
        if isinstance(term, Var):
            subscript = self.term(term.subscript) if term.subscript else None
            return self._spellings.word(term.name, "mathit", subscript)
        mixfix = self.scope.mixfix.get(term.name)
        if path in forced or (mixfix and needs_parentheses(mixfix, before, after)):
            return f"({self._term(term, path, forced - {path})})"
        if found := as_power(term):
            symbol, exponent, arg, levels_down = found
            return self._power(symbol, exponent, self._term(arg, path + (0,) * levels_down, forced))
        if isinstance(term, Member) and not term.is_named:
            return term.name if term.sort is NAT else f"{{{self.sort(term.sort)}}}_{{{term.number}}}"
        args = []
        for n, arg in enumerate(term.children):
            left = right = None
            if mixfix and mixfix.open_right and n == len(term.children) - 1:
                left, right = mixfix, after
            elif mixfix and mixfix.open_left and n == 0:
                left, right = before, mixfix
            args.append(self._term(arg, (*path, n), forced, before=left, after=right))
        return f"({', '.join(args)})" if term.name == TUPLE else self._applied(term.name, args, mixfix)

    def _power(self, symbol: str, exponent: str, arg: str) -> str:
        summands = [
            summand if summand.isdigit() else self._spellings.word(summand, "mathit")
            for summand in exponent.split("+")
        ]
        body = f"{{{self._spellings.word(symbol, 'mathsf')}}}^{{#1}}(#2)"
        return self.macros.call(self.macros.of_power[symbol], body, "+".join(summands), arg)

    def _applied(self, symbol: str, args: list[str], mixfix: Mixfix | None = None) -> str:
        def layout(values: list[str]) -> str:
            if mixfix:
                may_use_angles = "⟨" not in self.scope.tokens
                return filled_pattern(mixfix, values, self._spellings, may_use_angles=may_use_angles)
            return self._spellings.word(symbol, "mathsf") + (f"({', '.join(values)})" if values else "")

        macro = self.macros.of_symbol.get(symbol)
        if macro is None or len(args) > _MOST_ARGUMENTS:
            return layout(args)
        return self.macros.call(macro, layout([f"#{n + 1}" for n in range(len(args))]), *args)

    def call(self, name: str, args: tuple[Term, ...]) -> str:
        return self._spellings.word(name, "mathsf") + (f"({self.terms(args)})" if args else "")

    def _declared_call(self, call: App, *, positive: bool = True) -> str:
        """Prints a predicate, an abstract function or an abstract condition, each of which has a macro."""
        shown = self._applied(call.name, [self.term(arg) for arg in call.args])
        return shown if positive else rf"\neg {shown}"

    def formula(self, formula: App, *, positive: bool = True) -> str:
        if not is_transition(formula):
            return self._declared_call(formula, positive=positive)
        macro = STEP if positive else NO_STEP
        label = "" if formula.args[LABEL] is BLANK else self.term(formula.args[LABEL])
        relation = "" if formula.name == DEFAULT else self.relation(formula)
        target = f" {self.term(formula.args[TARGET])}" if positive else ""
        arrow = self.macros.call(macro, _ARROWS[macro], label, relation)
        return f"{self.term(formula.args[SOURCE])} {arrow}{target}"

    def comprehension(self, body: str, premise: Premise) -> str:
        parts = [self.ranges(premise.bound), *map(self.condition, premise.conditions)]
        return body + r" \;\mid\; " + r",\ ".join(parts)

    def ranges(self, parameters: tuple[Var, ...]) -> str:
        by_sort: dict[Sort, list[Term]] = {}
        for parameter in sorted(parameters, key=lambda v: v.name):
            if parameter.is_parameter:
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
                return f"{self.sum(left, times='')} {_SIGNS.get(sign, sign)} {self.sum(right, times='')}"
            case Equation(left_term, right_term, positive):
                return f"{self.term(left_term)} {'=' if positive else _SIGNS['!=']} {self.term(right_term)}"
            case Definition(result, call):
                return f"{self.term(result)} = {self._declared_call(call)}"
            case Test(call, positive):
                return self._declared_call(call, positive=positive)
            case Computed(alternatives):
                return r" \lor ".join(map(self.condition, alternatives))
            case Denial():
                return super().condition(condition)
