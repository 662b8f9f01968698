"""One equation of a function: `define f(patterns) = term where conditions`."""

from __future__ import annotations

from tss.core.conditions import Computed
from tss.core.evaluation import in_order_of_evaluation
from tss.core.functions import Builtin, DefiningEquation
from tss.core.lowering import without_calls
from tss.core.terms import App, Pow, Term, Var, tuple_of
from tss.core.traversal import subterms
from tss.core.wildcards import is_wildcard
from tss.syntax.condition_parser import parse_conditions
from tss.syntax.declarations import Declaration
from tss.syntax.lexer import SIGN
from tss.syntax.problems import Invalid, Span, invalid
from tss.syntax.scope import Scope, WrittenEquation, with_article
from tss.syntax.term_parser import TermParser

_EQUALS = frozenset("=")


class EquationParser(TermParser):
    def __init__(self, declaration: Declaration, scope: Scope) -> None:
        super().__init__(scope, declaration.tree)
        self.start(scope.lexer.tokens(self.text, declaration.equation_lines, conditions=True))

    def arity_of_new_function(self) -> int | None:
        """Counts the patterns after the first word, or gives None if that begins a mixfix call."""
        is_variable = self.lookup(self.next.text) is not None and not self.opens_call(0)
        self.at = 1
        if is_variable or self.next.text not in ("(", "="):
            return None
        return len(self.arguments()) if self.next.text == "(" else 0

    def left_side(self) -> tuple[App, Span]:
        """Gives the call that is being defined."""
        term, span, _ = self.term(_EQUALS)
        if not isinstance(term, App) or self.scope.functions.get(term.name) != term.symbol:
            raise self._not_a_function(span, term)
        return term, span

    def _not_a_function(self, span: Span, term: Term) -> Invalid:
        entry = self.lookup(term.name)
        what = with_article(entry.kind) if entry else "an operator"
        if isinstance(term, App) and isinstance(term.symbol, Builtin):
            what = "built in"
        name = term.name.strip() if what != "built in" else self.text[span.start : span.end]
        advice = (
            'choose another name; a mixfix function is declared first, as in `function "_ ++ _" right 20`'
        )
        return invalid("syntax", f"`{name}` is {what}, and only a function has equations", span, help=advice)

    def equation(self) -> WrittenEquation:
        call, left = self.left_side()
        patterns = self._patterns(call, left)
        self.skip_line_ends()
        self.expect("=")
        self.skip_line_ends()
        result = self.term()
        self._check_no_arithmetic()
        self.skip_line_ends()
        found = parse_conditions(self, computed=True) if self.accept("where") else []
        self.finish("`,` or the end of the equation" if found else "`where` or the end of the equation")
        conditions = tuple(condition for condition, _ in found if isinstance(condition, Computed))
        equation = DefiningEquation(patterns, self.with_binders(result.term, result.span), conditions)
        if isinstance(unbound := in_order_of_evaluation(equation), Var):
            raise self._unbound(unbound, Span(result.span.start, len(self.text)))
        function = self.scope.functions[call.name]
        return WrittenEquation(function, equation, left, result.span, tuple(span for _, span in found))

    def _patterns(self, call: App, span: Span) -> tuple[Term, ...]:
        """A closed literal such as `{a, b}` is a value, and so may be a pattern."""
        # This comes first, so that no binder is left as an operator inside a literal.
        self.with_binders(call, span, is_pattern=True)
        patterns, calls = without_calls(tuple_of(call.args))
        if calls:
            advice = "write a variable there, and compare it with the call after `where`"
            raise invalid("syntax", "a pattern cannot hold a call", span, help=advice)
        if any(isinstance(part, Pow) for part in subterms(patterns)):
            advice = "define the function on one application at a time"
            raise invalid("syntax", "a pattern cannot hold a power with a parameter", span, help=advice)
        for variable in (use.variable for use in self.uses.values() if use.variable):
            self._check_no_subscript(variable)
        return self.with_binders(patterns, span, is_pattern=True).children

    def _check_no_subscript(self, variable: Var) -> None:
        if variable.subscript is not None:
            message = "a variable of an equation takes no subscript in braces"
            raise invalid("syntax", message, self._place_of(variable) or Span(0, len("define")))

    def _check_no_arithmetic(self) -> None:
        token = self.next
        if token.kind == SIGN or (token.text in ("div", "mod") and token.text not in self.scope.tokens):
            advice = "write a numeric parameter as the value, as in `= n where n = m + 1`"
            if token.text not in "+-*divmod":
                advice = "write one equation for each answer, as in `= true where m < n`"
            raise invalid(
                "syntax", "the value is a term, and terms hold no arithmetic", token.span, help=advice
            )

    def _place_of(self, variable: Var) -> Span | None:
        return next((use.span for use in self.noted() if use.variable is variable), None)

    def _unbound(self, variable: Var, otherwise: Span) -> Invalid:
        name = "_" if is_wildcard(variable) else variable.name
        message = f"`{name}` is not in the patterns, and no condition gives it a value"
        advice = "a function has one value: bind each new variable by `v = known`, outside any `or`"
        if variable.sort in self.scope.grammar.name_sets:
            advice += (
                f"; a binder that the patterns do not open takes a member, such as `{variable.sort.name}(0)`"
            )
        return invalid("syntax", message, self._place_of(variable) or otherwise, help=advice)
