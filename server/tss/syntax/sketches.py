"""The terms of a rule or an equation as they are written, each with the sort that its place wants.

Sorts are not checked and binders stay plain operators, so a rule has a sketch before its operators have been
put into sorts.
"""

from __future__ import annotations

from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.conditions import Condition, terms_in
from tss.core.formulas import ANYTHING, BLANK, is_transition
from tss.core.sorts import TERM, Sort
from tss.core.terms import App, Term
from tss.syntax.cursor import Parsed
from tss.syntax.declarations import Declaration
from tss.syntax.equation_parser import EquationParser
from tss.syntax.problems import Invalid, Span
from tss.syntax.rule_parser import RuleParser, read_rule
from tss.syntax.scope import Scope
from tss.syntax.term_parser import TermParser


class Root(NamedTuple):
    """A term that stands in no other."""

    term: Term
    wanted: Sort = TERM
    formula: App | None = None
    """A term of a side condition or of an equation has none."""
    place: int = 0
    """This is its place among the formula's arguments, counted from the end as `SOURCE` is."""
    is_in_conclusion: bool = False

    @property
    def is_of_transition(self) -> bool:
        return self.formula is not None and is_transition(self.formula)


class Sketch(NamedTuple):
    roots: list[Root]
    conditions: list[Condition]
    parts: list[Parsed]
    """These are all the terms that were read, among them those of readings that were given up."""


class _Sketcher(TermParser):
    parts: list[Parsed]

    def with_binders(self, term: Term, span: Span, *, is_pattern: bool = False) -> Term:
        return term

    def atom(self) -> Parsed:
        self.parts.append(parsed := super().atom())
        return parsed

    def built(self, term: Term, span: Span, args: list[Parsed]) -> Parsed:
        self.parts.append(parsed := super().built(term, span, args))
        return parsed

    def settled(self, parsed: Parsed, wanted: Sort) -> Parsed:
        self.parts.append(parsed := super().settled(parsed, wanted))
        return parsed


class _RuleSketcher(_Sketcher, RuleParser):
    def _well_sorted(self, formula: App, spans: list[Span]) -> App:
        self.needs_lowering = False
        triples = zip(formula.args, self.scope.sorts_of(formula), spans, strict=True)
        args = [self.settled(Parsed(arg, span), sort).term for arg, sort, span in triples]
        return formula.with_children(tuple(args))


class _EquationSketcher(_Sketcher, EquationParser):
    pass


def sketch_of(declaration: Declaration, scope: Scope) -> Sketch | None:
    """Gives None for any other kind of declaration, and for one that cannot be read."""
    try:
        if declaration.keyword == "rule":
            return _of_rule(declaration, scope)
        return _of_equation(declaration, scope) if declaration.keyword == "define" else None
    except (Invalid, OutOfSteps):
        return None


def _of_rule(declaration: Declaration, scope: Scope) -> Sketch:
    parser = _RuleSketcher(scope, declaration.tree)
    parser.parts = []
    rule = read_rule(declaration, parser).rule
    formulas = [(rule.conclusion, True), *((premise.formula, False) for premise in rule.premises)]
    roots = [
        Root(term, sort, formula, n - len(formula.args), is_conclusion)
        for formula, is_conclusion in formulas
        for n, (term, sort) in enumerate(zip(formula.args, scope.sorts_of(formula), strict=True))
        if term is not BLANK and term is not ANYTHING
    ]
    conditions = [*rule.conditions, *(each for premise in rule.premises for each in premise.conditions)]
    return Sketch(roots + _in_conditions(conditions), conditions, parser.parts)


def _of_equation(declaration: Declaration, scope: Scope) -> Sketch:
    parser = _EquationSketcher(declaration, scope)
    parser.parts = []
    written = parser.equation()
    patterns, result, conditions = written.equation
    roots = [Root(App(written.function, patterns)), Root(result), *_in_conditions([*conditions])]
    return Sketch(roots, [*conditions], parser.parts)


def _in_conditions(conditions: list[Condition]) -> list[Root]:
    return [Root(term) for condition in conditions for term in terms_in(condition)]
