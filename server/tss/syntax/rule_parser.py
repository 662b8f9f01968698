"""Formulas and rules, with the places where their parts are written."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from tss.core.conditions import Condition
from tss.core.formulas import ANYTHING, BLANK, DEFAULT, predication, transition
from tss.core.rules import Premise, Rule
from tss.core.signature import is_of_sort
from tss.core.terms import App, Term, Var
from tss.syntax.atom_parser import BOUND
from tss.syntax.condition_parser import abstract_call, accept_not, parse_conditions
from tss.syntax.cursor import Use
from tss.syntax.declarations import Declaration, Kind
from tss.syntax.lexer import ARROW, END, LINE_END, NEGATIVE_ARROW, OPEN_LABEL, SUFFIX, WORD
from tss.syntax.overindented import check_nothing_overindented
from tss.syntax.problems import Invalid, Role, Span, Undeclared, invalid, undeclared
from tss.syntax.scope import NameInfo, Scope
from tss.syntax.term_parser import TermParser
from tss.syntax.tree import SyntaxTree

_FOR = frozenset(("for",))


class FormulaPlace(NamedTuple):
    span: Span
    """This includes the braces of a premise set."""
    parts: tuple[Span, ...] = ()
    """These are the source, label and target. One that is not written has the span of the arrow."""
    arrow: Span | None = None


@dataclass(frozen=True, eq=False, slots=True)
class WrittenRule:
    rule: Rule
    premises: tuple[FormulaPlace, ...]
    conclusion: FormulaPlace
    conditions: tuple[Span, ...]
    uses: tuple[Use, ...]
    looked_up: Mapping[str, NameInfo | None]
    labelling: frozenset[tuple[str, bool]]
    """The relations that the rule mentions, and whether with a label."""

    def place(self, premise: int | None) -> FormulaPlace:
        return self.conclusion if premise is None else self.premises[premise]


def parse_rule(declaration: Declaration, scope: Scope) -> WrittenRule:
    try:
        return _parse_rule(declaration, scope)
    except Invalid:
        check_nothing_overindented(declaration.tree, scope.sites, scope.tokens)
        raise


def _parse_rule(declaration: Declaration, scope: Scope) -> WrittenRule:
    text = declaration.text
    parser = _RuleParser(scope, declaration.tree)
    premises: list[tuple[Premise, FormulaPlace]] = []
    if declaration.premise_lines:
        parser.start(scope.lexer.tokens(text, declaration.premise_lines, premises=True))
        premises = parser.premises()
    parser.start(scope.lexer.tokens(text, declaration.conclusion_lines))
    conclusion, place, conditions = parser.conclusion(has_bar=declaration.bar is not None)
    name = declaration.subject.name
    rule = Rule(name, tuple([p for p, _ in premises]), conclusion, tuple([c for c, _ in conditions]))
    places, spans = tuple([p for _, p in premises]), tuple([span for _, span in conditions])
    return WrittenRule(
        rule,
        premises=places,
        conclusion=place,
        conditions=spans,
        uses=parser.noted(),
        looked_up=parser.looked_up,
        labelling=frozenset(parser.labelling),
    )


def parse_term(text: str, scope: Scope) -> Term:
    parser = _on_one_line(text, scope)
    term = parser.term().term
    parser.finish("the end of the term")
    return term


def parse_formula(text: str, scope: Scope) -> App:
    parser = _on_one_line(text, scope)
    premise, _ = parser.formula()
    parser.finish("the end of the formula")
    return premise.formula


def _on_one_line(text: str, scope: Scope) -> _RuleParser:
    parser = _RuleParser(scope, SyntaxTree(text))
    parser.start(scope.lexer.tokens(text, [Span(0, len(text))]))
    return parser


class _RuleParser(TermParser):
    def __init__(self, scope: Scope, tree: SyntaxTree) -> None:
        super().__init__(scope, tree)
        self.labelling: set[tuple[str, bool]] = set()

    def finish(self, expected: str) -> None:
        self.skip_line_ends()
        if self.next.kind != END:
            raise self.unexpected(expected)

    def premises(self) -> list[tuple[Premise, FormulaPlace]]:
        found = []
        while self.next.kind != END:
            found.append(self._premise())
            if self.next.text == "where":
                raise invalid("syntax", "side conditions follow the conclusion", self.next.span)
            if not self.accept(",") and self.next.kind not in (LINE_END, END):
                raise self.unexpected("`,` or the end of the line")
            self.skip_line_ends()
        return found

    def conclusion(self, *, has_bar: bool) -> tuple[App, FormulaPlace, list[tuple[Condition, Span]]]:
        premise, place = self._premise()
        ends_line = self.next.kind == LINE_END
        self.skip_line_ends()
        conditions = parse_conditions(self) if self.accept("where") else []
        if self.next.kind != END and not has_bar and not conditions and (ends_line or self.next.text == ","):
            self.check_for_typo()
            message = "expected a bar of three or more dashes between the premises and the conclusion"
            raise invalid("syntax", message, self.next.span)
        self.finish("`,` or the end of the rule" if conditions else "`where` or the end of the rule")
        if premise.bound or not premise.positive:
            raise invalid("syntax", "a conclusion is one positive formula", place.span)
        return premise.formula, place, conditions

    def _premise(self) -> tuple[Premise, FormulaPlace]:
        binder = self._binder() if self.next.text == "{" else None
        if binder is None:
            return self.formula()
        start = self.at
        try:
            return self._premise_set(binder)
        except Invalid:
            if "{" not in self.scope.starting:
                raise
            self.at = start
        finally:
            self.bound = {}
            self.forget_attempts()
        return self.formula()

    def _binder(self) -> int | None:
        """Finds the `for` of a premise set that begins here, which is the first one that names follow."""
        depth = 0
        for n in range(self.at, len(self.tokens) - 1):
            token = self.tokens[n]
            depth += token.braces_opened
            if token.text == "for" and token.kind == WORD and self.tokens[n + 1].kind == WORD:
                if self.tokens[n + 2].text in (",", "where", "}") or "for" not in self.scope.tokens:
                    return n
            elif depth <= 0 and "}" not in self.scope.tokens:
                break
        if "{" in self.scope.starting:
            return None
        message = "expected `for` and a parameter in this premise set, as in `{ x --j--> y for j }`"
        raise invalid("syntax", message, self.next.span)

    def _premise_set(self, binder: int) -> tuple[Premise, FormulaPlace]:
        opening = self.at
        self.at = binder + 1
        while True:
            token = self.next
            parameter = self.parameter("a parameter")
            self.bound[token.text] = Var(parameter.name, parameter.sort, copy=BOUND)
            # It is read a second time, so that it is noted as the bound parameter.
            self.at -= 1
            self.parameter("a parameter")
            if not self.accept(","):
                break
        after_names, self.at = self.at, opening + 1
        self.forget_attempts()
        premise, place = self.formula(_FOR)
        if self.at != binder:
            raise self.unexpected("`for`")
        self.at = after_names
        conditions = tuple(c for c, _ in parse_conditions(self)) if self.accept("where") else ()
        if self.next.kind == LINE_END and any(token.text == "}" for token in self.tokens[self.at :]):
            message = "expected `}`: a premise set stands on one line"
            raise invalid("syntax", message, self.tokens[self.at - 1].span)
        self.expect("}", "`,` or `}`" if conditions else "`where` or `}`")
        span = Span(self.tokens[opening].start, self.previous_end)
        bound = tuple(self.bound.values())
        return Premise(premise.formula, premise.positive, bound, conditions), place._replace(span=span)

    def formula(self, stops: frozenset[str] = frozenset()) -> tuple[Premise, FormulaPlace]:
        start = self.next.start
        negated = accept_not(self, Kind.PREDICATE)
        if call := abstract_call(self, Kind.PREDICATE):
            formula = predication(call.name, call.args)
            return Premise(formula, positive=not negated), FormulaPlace(Span(start, self.previous_end))
        source = self.term()
        if negated:
            message = "expected a predicate after `not`; a negative transition is written `t --l-/->`"
            raise invalid("syntax", message, source.span)
        arrow_start, label = self.next.start, None
        if self.next.kind == OPEN_LABEL:
            self.at += 1
            label = self.term()
        if self.next.kind not in (ARROW, NEGATIVE_ARROW):
            raise self.unexpected("`-->` or `-/->` after the label" if label else "an arrow")
        positive = self.take().kind == ARROW
        relation, indices = self._relation()
        self.labelling.add((relation, label is not None))
        arrow = Span(arrow_start, self.previous_end)
        target = None
        if positive:
            self.skip_line_ends()
            target = self.term(stops)
        formula = transition(
            relation,
            indices,
            source.term,
            label.term if label else BLANK,
            target.term if target else ANYTHING,
        )
        parts = (source.span, label.span if label else arrow, target.span if target else arrow)
        return Premise(formula, positive), FormulaPlace(Span(start, self.previous_end), parts, arrow)

    def _relation(self) -> tuple[str, tuple[Term, ...]]:
        if self.next.kind != SUFFIX:
            return DEFAULT, ()
        token = self.take()
        entry = self.scope.relations.get(token.text)
        if entry is None:
            has_index = self.next.text == "(" and self.next.start == token.end
            use = Undeclared(token.text, Role.RELATION, arity=1 if has_index else 0)
            guess = self.scope.relation_speller.nearest(token.text)
            raise Invalid(undeclared("a declared relation", use, token.span, guess))
        if not entry.arity:
            self.note(token, Kind.RELATION, entry.name)
            self._check_no_index(token.text, token.end)
            return entry.name, ()
        indices = self.applied(token, entry)
        for index, sort in zip(indices, entry.sorts, strict=True):
            if not is_of_sort(index.term, sort):
                message = (
                    f"`{entry.name}` is indexed by `{sort.name}`: expected a member or parameter of that set"
                )
                raise invalid("wrong-index", message, index.span)
        return entry.name, tuple([index.term for index in indices])

    def _check_no_index(self, name: str, end: int) -> None:
        """`-->_tau(x, y)` has a tuple as its target, but `-->_tau(c) y` has an index too many."""
        if self.next.text == "(" and self.next.start == end:
            start = self.at
            self.term()
            if self.next.kind == WORD and self.next.text not in ("where", "for"):
                message = f"`{name}` is not a family, and takes no index"
                raise invalid("wrong-arity", message, Span(end, self.previous_end))
            self.at = start
