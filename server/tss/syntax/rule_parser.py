"""Rules, with the places where their parts are written, and single terms and formulas."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from operator import attrgetter

from tss.core.builtins import Undecided
from tss.core.conditions import Condition
from tss.core.evaluation import Evaluator
from tss.core.functions import is_call
from tss.core.lowering import lowered
from tss.core.rules import Premise, Rule
from tss.core.sorts import TERM, Sort
from tss.core.terms import App, Term, Var
from tss.core.traversal import rewrite
from tss.syntax.atom_parser import BOUND
from tss.syntax.condition_parser import parse_condition, parse_conditions
from tss.syntax.declarations import Declaration, Kind, parse_declaration
from tss.syntax.formula_parser import FormulaParser, FormulaPlace
from tss.syntax.lexer import ARROW, END, LINE_END, NEGATIVE_ARROW, SIGN, WORD, Token
from tss.syntax.missing_commas import check_no_comma_missing
from tss.syntax.overindented import check_nothing_overindented
from tss.syntax.printer import Printer
from tss.syntax.problems import Invalid, LimitExceeded, Problem, Span, furthest, invalid
from tss.syntax.rule_slips import check_layout
from tss.syntax.scope import NameInfo, Scope
from tss.syntax.term_parser import term_with_calls
from tss.syntax.tree import SyntaxTree
from tss.syntax.uses import Use

_FOR = frozenset(("for",))
_LOOK_AHEAD = 200


@dataclass(frozen=True, eq=False, slots=True)
class WrittenRule:
    rule: Rule
    premises: tuple[FormulaPlace, ...]
    conclusion: FormulaPlace
    conditions: tuple[Span, ...]
    """Those among the premises come first. The implicit ones, which the rule has last, have no span."""
    uses: tuple[Use, ...]
    looked_up: Mapping[str, NameInfo | None]
    labelling: frozenset[tuple[str, bool]]
    """The relations that the rule mentions, and whether with a label."""

    @property
    def has_where(self) -> bool:
        return bool(self.conditions) and self.conditions[-1].start > self.conclusion.span.start

    def place(self, premise: int | None) -> FormulaPlace:
        return self.conclusion if premise is None else self.premises[premise]


def parse_rule(declaration: Declaration, scope: Scope, tree: SyntaxTree | None = None) -> WrittenRule:
    """`tree` is that of the declaration, for a caller that needs it too."""
    tree = tree or SyntaxTree(declaration.text)
    try:
        return read_rule(declaration, RuleParser(scope, tree))
    except Invalid as error:
        check_nothing_overindented(tree, scope.sites, scope.tokens)
        check_no_comma_missing(
            declaration, error.problem, lambda text, line: _has_premises(text, line, scope)
        )
        check_layout(declaration, error.problem, lambda text: _problem_in(text, scope))
        raise


def _problem_in(text: str, scope: Scope) -> Problem | None:
    declaration = parse_declaration(text)
    if declaration.problem:
        return declaration.problem
    try:
        read_rule(declaration, RuleParser(scope, declaration.tree))
    except Invalid as error:
        return error.problem
    return None


def _has_premises(text: str, line: Span, scope: Scope) -> bool:
    parser = RuleParser(scope, SyntaxTree(text))
    parser.start(scope.lexer.tokens(text, [line], premises=True))
    try:
        parser.premises((line,))
    except Invalid:
        return False
    return True


def read_rule(declaration: Declaration, parser: RuleParser) -> WrittenRule:
    """Unlike `parse_rule`, it does not look for the slip behind an error."""
    text, scope = declaration.text, parser.scope
    premises: list[tuple[Premise, FormulaPlace]] = []
    if declaration.premise_lines:
        parser.start(scope.lexer.tokens(text, declaration.premise_lines, premises=True))
        premises = parser.premises(declaration.premise_lines)
    parser.start(scope.lexer.tokens(text, declaration.conclusion_lines))
    conclusion, place, conditions = parser.conclusion(has_bar=declaration.bar is not None)
    name, conditions = declaration.subject.name, parser.conditions_above + conditions
    rule = Rule(name, tuple([p for p, _ in premises]), conclusion, tuple([c for c, _ in conditions]))
    places, spans = tuple([p for _, p in premises]), tuple([span for _, span in conditions])
    return WrittenRule(
        lowered(rule, scope.sorts_of, scope.grammar) if parser.needs_lowering else rule,
        premises=places,
        conclusion=place,
        conditions=spans,
        uses=parser.noted(),
        looked_up=parser.looked_up,
        labelling=frozenset(parser.labelling),
    )


def parse_term(text: str, scope: Scope, wanted: Sort = TERM) -> Term:
    """Closed calls, such as `{x ↦ 1}`, are evaluated. `wanted` chooses among readings, and is not checked."""
    return _evaluated(term_with_calls(text, scope, wanted), scope, Span(0, len(text)))


def parse_formula(text: str, scope: Scope) -> App:
    parser = RuleParser(scope, SyntaxTree(text))
    parser.start(scope.lexer.tokens(text, [Span(0, len(text))]))
    premise, place = parser.formula()
    parser.finish("the end of the formula")
    args = [_evaluated(arg, scope, place.span) for arg in premise.formula.args]
    return premise.formula.with_children(tuple(args))


def _evaluated(term: Term, scope: Scope, span: Span) -> Term:
    def value(part: Term) -> Term | None:
        if part.plain:
            return part
        if not is_call(part) or not part.closed:
            return None
        try:
            if (found := Evaluator().value(part)) is not None:
                return found
            reason = "is undefined"
        except Undecided:
            reason = "rests on an abstract function or condition"
        raise invalid("syntax", f"`{Printer(scope).term(part)}` {reason}, so it has no value", span)

    return rewrite(term, value)


class RuleParser(FormulaParser):
    def __init__(self, scope: Scope, tree: SyntaxTree) -> None:
        super().__init__(scope, tree)
        self.conditions_above: list[tuple[Condition, Span]] = []
        self._as_conditions: list[Token] = []
        """These are the tokens that the premises have when they are split as side conditions are."""

    def premises(self, lines: tuple[Span, ...]) -> list[tuple[Premise, FormulaPlace]]:
        found = []
        while self.next.kind != END:
            found += self._premise_or_condition(lines)
            if self.next.text == "where":
                message = "`where` follows the conclusion; among the premises, a side condition needs none"
                raise invalid("syntax", message, self.next.span)
            if not self.accept(",") and self.next.kind not in (LINE_END, END):
                raise self.unexpected("`,` or the end of the line")
            self.skip_line_ends()
        return found

    def _premise_or_condition(self, lines: tuple[Span, ...]) -> list[tuple[Premise, FormulaPlace]]:
        """What can be a formula is one. Failing as one is slow, so a plain condition is spared that."""
        start, may_be_formula = self.at, self._may_be_formula()
        failure = None if may_be_formula else self._condition(lines)
        if not may_be_formula and failure is None:
            return []
        try:
            return [self._premise()]
        except LimitExceeded:
            raise
        except Invalid as error:
            self.go_back_to(start)
            if (failure := failure or self._condition(lines)) is None:
                return []
            if error.problem.code in ("ill-sorted", "ambiguous-term", "label-mismatch"):
                raise
            is_at_sign = (
                self._as_conditions[_position(self._as_conditions, failure.problem.span.start)].kind == SIGN
            )
            prefers_condition = is_at_sign and not may_be_formula
            raise (furthest(failure, error) if prefers_condition else furthest(error, failure)) from None

    def _may_be_formula(self) -> bool:
        notations = self.scope.notations
        for number in range(self.at, self.at + _LOOK_AHEAD):
            token = self.tokens[number]
            if token.kind in (ARROW, NEGATIVE_ARROW) or (
                notations.keys and notations.key(token) in notations.keys
            ):
                break
            if token.kind in (END, LINE_END):
                words = [each.text for each in self.tokens[self.at : self.at + 3] if each.kind == WORD]
                return any((entry := self.lookup(word)) and entry.kind is Kind.PREDICATE for word in words)
        return True

    def _condition(self, lines: tuple[Span, ...]) -> Invalid | None:
        """Reads a side condition among the premises. If there is none, it stays put and gives the error."""
        tokens, start = self.tokens, self.at
        if not self._as_conditions:
            self._as_conditions = self.scope.lexer.tokens(self.text, lines, conditions=True)
        self.start(self._as_conditions)
        self.at = _position(self.tokens, tokens[start].start)
        try:
            found = parse_condition(self)
            if self.next.kind not in (LINE_END, END) and self.next.text not in (",", "where"):
                raise self.unexpected("`,` or the end of the line")
            start = _position(tokens, self.next.start)
            self.conditions_above += found
            return None
        except Invalid as error:
            return error
        finally:
            self.start(tokens)
            self.at = start

    def conclusion(self, *, has_bar: bool) -> tuple[App, FormulaPlace, list[tuple[Condition, Span]]]:
        premise, place = self._premise(is_conclusion=True)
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

    def _premise(self, *, is_conclusion: bool = False) -> tuple[Premise, FormulaPlace]:
        binder = self._binder() if self.next.text == "{" else None
        if binder is None:
            return self.formula(is_conclusion=is_conclusion)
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
        return self.formula(is_conclusion=is_conclusion)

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
        scope = self.scope
        if "{" in scope.starting or "{" in scope.notations.root.children or scope.has_collections:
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


def _position(tokens: list[Token], offset: int) -> int:
    """Finds the first token that begins at the offset or after it, or else the last."""
    return min(bisect_left(tokens, offset, key=attrgetter("start")), len(tokens) - 1)
