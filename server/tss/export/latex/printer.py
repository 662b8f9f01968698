"""Terms, formulas and conditions in LaTeX's math mode, with one macro for each operator."""

from __future__ import annotations

from tss.core.conditions import Condition, Definition, Denial, Equation, Linear, Test
from tss.core.formulas import BLANK, DEFAULT, LABEL, SOURCE, TARGET, is_transition
from tss.core.rules import Premise
from tss.core.sorts import NAT, Sort
from tss.core.symbols import TUPLE
from tss.core.terms import App, Member, Term, Var
from tss.core.traversal import Path
from tss.export.latex.characters import in_math, in_text
from tss.export.latex.macros import NO_STEP, STEP, Macros
from tss.export.latex.spellings import Spellings
from tss.syntax.patterns import HOLE, Mixfix
from tss.syntax.printer import Printer, as_power, is_spaced, needs_parentheses, sides_of
from tss.syntax.unit import Unit

_ARROWS = {STEP: r"\xrightarrow{#1}_{#2}", NO_STEP: r"\mathrel{\overset{#1}{\nrightarrow}}_{#2}"}
_SIGNS = {"<=": r"\leq", ">=": r"\geq", "!=": r"\neq"}
_MOST_ARGUMENTS = 9


class LatexPrinter(Printer):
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
        """For text mode. Each rule has a macro, and one more gives them all their style."""
        styled = self.macros.call(self.macros.rule_style, r"\textsc{#1}", in_text(name))
        macro = self.macros.of_rule.get(name)
        return self.macros.call(macro, styled).removesuffix("{}") if macro else styled

    def sort(self, sort: Sort) -> str:
        return r"\mathbb{N}" if sort is NAT else self._spellings.word(sort.name, "mathit")

    def term(self, term: Term) -> str:
        return self._term(term, (), frozenset(self._plain.extra_parentheses(term)), None, None)

    def _term(
        self, term: Term, path: Path, forced: frozenset[Path], before: Mixfix | None, after: Mixfix | None
    ) -> str:
        if isinstance(term, Var):
            return self._spellings.word(
                term.name, "mathit", self.term(term.subscript) if term.subscript else None
            )
        mixfix = self.scope.mixfix.get(term.name)
        if path in forced or (mixfix and needs_parentheses(mixfix, before, after)):
            return f"({self._term(term, path, forced - {path}, None, None)})"
        if found := as_power(term):
            symbol, exponent, arg, steps = found
            power = "+".join(
                part if part.isdigit() else self._spellings.word(part, "mathit")
                for part in exponent.split("+")
            )
            inner = self._term(arg, (*path, *[0] * steps), forced, None, None)
            body = f"{{{self._spellings.word(symbol, 'mathsf')}}}^{{#1}}(#2)"
            return self.macros.call(self.macros.of_power[symbol], body, power, inner)
        assert isinstance(term, App)
        if isinstance(term, Member) and not term.is_named:
            return term.name if term.sort is NAT else f"{{{self.sort(term.sort)}}}_{{{term.number}}}"
        sides: list[tuple[Mixfix | None, Mixfix | None]] = [(None, None)] * len(term.args)
        if mixfix and mixfix.open_left:
            sides[0] = (before, mixfix)
        if mixfix and mixfix.open_right:
            sides[-1] = (mixfix, after)
        args = [
            self._term(arg, (*path, n), forced, sides[n][0], sides[n][1]) for n, arg in enumerate(term.args)
        ]
        return f"({', '.join(args)})" if term.name == TUPLE else self._applied(term.name, args, mixfix)

    def _applied(self, symbol: str, args: list[str], mixfix: Mixfix | None = None) -> str:
        def layout(values: list[str]) -> str:
            if mixfix:
                return self._mixfix(mixfix, values)
            return self._spellings.word(symbol, "mathsf") + (f"({', '.join(values)})" if values else "")

        macro = self.macros.of_symbol.get(symbol)
        if macro is None or len(args) > _MOST_ARGUMENTS:
            return layout(args)
        return self.macros.call(macro, layout([f"#{n + 1}" for n in range(len(args))]), *args)

    def call(self, name: str, args: tuple[Term, ...]) -> str:
        return self._spellings.word(name, "mathsf") + (f"({self.terms(args)})" if args else "")

    def _declared_call(self, name: str, args: tuple[Term, ...], positive: bool) -> str:
        return r"\neg " * (not positive) + self._applied(name, [self.term(arg) for arg in args])

    def formula(self, formula: App, *, positive: bool = True) -> str:
        if not is_transition(formula):
            return self._declared_call(formula.name, formula.args, positive)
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
                return f"{self.sum(left, '')} {_SIGNS.get(sign, sign)} {self.sum(right, '')}"
            case Equation(left_term, right_term, positive):
                return f"{self.term(left_term)} {'=' if positive else _SIGNS['!=']} {self.term(right_term)}"
            case Definition(result, call):
                return f"{self.term(result)} = {self._declared_call(call.name, call.args, True)}"
            case Test(call, positive):
                return self._declared_call(call.name, call.args, positive)
            case Denial():
                return super().condition(condition)

    def _mixfix(self, mixfix: Mixfix, args: list[str]) -> str:
        values, out = iter(args), []
        last = len(mixfix.parts) - 1
        is_angled = mixfix.parts[0] + mixfix.parts[-1] == "<>" and "⟨" not in self.scope.tokens
        for n, part in enumerate(mixfix.parts):
            spaced = (n > 0 and is_spaced(mixfix, n), n < last and is_spaced(mixfix, n + 1))
            if part == HOLE:
                out.append(next(values))
            elif part[0].isalpha():
                out.append(
                    r"\;" * spaced[0]
                    + self._spellings.word(part, "mathbf" if any(spaced) else "mathsf")
                    + r"\;" * spaced[1]
                )
            elif (n, part) in ((0, "<"), (last, ">")) and is_angled:
                out.append(r"\langle " if part == "<" else r"\rangle ")
            elif part in "(),":
                out.append(part)
            elif n == last == 1 and set(part) == {"'"} and mixfix.open_left:
                out = [f"{{{out[0]}}}{part}"]
            elif n == last == 1 and part in "*+" and mixfix.open_left:
                out = [f"{{{out[0]}}}^{{{part}}}"]
            else:
                symbol = self._spellings.symbol(part, is_infix=all(spaced))
                out.append(
                    rf" \mathbin{{{symbol}}} "
                    if all(spaced)
                    else f"{{{symbol}}}"
                    if len(part) > 1
                    else symbol
                )
        return "".join(out)
