"""Formulas: transitions, predicates, and those in a judgement's notation. Their sorts are checked here."""

from __future__ import annotations

from typing import NamedTuple

from tss.core.formulas import ANYTHING, BLANK, DEFAULT, SOURCE, predication, transition
from tss.core.functions import calls_in, is_call
from tss.core.rules import Premise
from tss.core.signature import is_of_sort
from tss.core.sorts import TERM, ConstantSet
from tss.core.symbols import RelationSymbol
from tss.core.terms import App, Term
from tss.core.wildcards import is_wildcard, with_sorted_wildcards
from tss.syntax.condition_parser import accept_not, declared_call
from tss.syntax.cursor import Parsed
from tss.syntax.declarations import Kind
from tss.syntax.lexer import ARROW, NEGATIVE_ARROW, OPEN_LABEL, SUFFIX, WORD
from tss.syntax.notation_parser import Match, NotationParser
from tss.syntax.problems import Invalid, LimitExceeded, Role, Span, Undeclared, invalid, undeclared
from tss.syntax.scope import Scope
from tss.syntax.sort_errors import check_sorts
from tss.syntax.term_parser import NO_STOPS, TermParser
from tss.syntax.tree import SyntaxTree


class FormulaPlace(NamedTuple):
    span: Span
    """This includes the braces of a premise set."""
    parts: tuple[Span, ...] = ()
    """These are the source, label and target. One that is not written has the span of the arrow."""
    arrow: Span | None = None
    """In a judgement's own notation, this is all that stands between the source and the target."""


class FormulaParser(TermParser):
    def __init__(self, scope: Scope, tree: SyntaxTree) -> None:
        super().__init__(scope, tree)
        self.labelling: set[tuple[str, bool]] = set()
        self.needs_lowering = bool(scope.grammar.binders)
        """Some formula may hold a call or a binder, or has instances that do not fit its judgement."""

    def formula(
        self, stops: frozenset[str] = NO_STOPS, *, is_conclusion: bool = False
    ) -> tuple[Premise, FormulaPlace]:
        if not self.scope.notations.keys:
            return self._plain_formula(stops)
        start, notation = self.next.start, NotationParser(self, stops, is_conclusion=is_conclusion)
        if match := notation.match():
            return self._in_notation(match, Span(start, self.previous_end))
        try:
            return self._plain_formula(stops)
        except Invalid as error:
            is_final = isinstance(error, LimitExceeded) or error.problem.code in (
                "ill-sorted",
                "label-mismatch",
            )
            raise (error if is_final else notation.error(error)) from None

    def _in_notation(self, match: Match, span: Span) -> tuple[Premise, FormulaPlace]:
        judgement, spans = match.judgement, [part.span for part in match.parts]
        formula = judgement.formula([part.term for part in match.parts])
        before, rest = spans[: judgement.index_parts], spans[judgement.index_parts :]
        indices = [Span(before[0].start, before[-1].end)] if before else []
        if judgement.is_predicate:
            return Premise(self._well_sorted(formula, [*indices, *rest]), match.positive), FormulaPlace(span)
        between = [token for token in match.tokens if token.start >= rest[0].end]
        if match.positive:
            between = [token for token in between if token.end <= rest[-1].start]
        arrow = Span(between[0].start, between[-1].end)
        parts = (rest[0], rest[1] if judgement.is_labelled else arrow, rest[-1] if match.positive else arrow)
        self.labelling.add((judgement.name, judgement.is_labelled))
        formula = self._well_sorted(formula, [*indices, *parts])
        return Premise(formula, match.positive), FormulaPlace(span, parts, arrow)

    def _well_sorted(self, formula: App, spans: list[Span]) -> App:
        """There is a span for each argument. The sorts wanted of them choose among their readings."""
        if self.has_readings:
            triples = zip(formula.args, self.scope.sorts_of(formula), spans, strict=True)
            args = [self.settled(Parsed(arg, span), sort).term for arg, sort, span in triples]
            formula = formula.with_children(tuple(args))
        if self.scope.is_calculus and not check_sorts(formula, spans, self.scope, self.fitting):
            self.needs_lowering = True
        if not formula.plain and any(calls_in(formula)):
            self.needs_lowering = True
        if self.wildcards:
            pairs = zip(formula.args, self.scope.sorts_of(formula), strict=True)
            formula = formula.with_children(
                tuple([with_sorted_wildcards(arg, [sort]) for arg, sort in pairs])
            )
        if self.scope.has_binders:
            formula = formula.with_children(tuple(map(self.with_binders, formula.args, spans)))
        return formula

    def _plain_formula(self, stops: frozenset[str]) -> tuple[Premise, FormulaPlace]:
        start = self.next.start
        negated = accept_not(self, Kind.PREDICATE)
        if call := declared_call(self, Kind.PREDICATE):
            span = Span(start, self.previous_end)
            formula = self._well_sorted(predication(call.name, call.args), [span] * len(call.args))
            return Premise(formula, positive=not negated), FormulaPlace(span)
        source = self.unsettled_term()
        arrow_start, label = self.next.start, None
        if self.next.kind == OPEN_LABEL:
            self.at += 1
            label = self.unsettled_term()
        if self.next.kind not in (ARROW, NEGATIVE_ARROW):
            if negated:
                raise _misplaced_not(source.span)
            raise self.unexpected("`-->` or `-/->` after the label" if label else "an arrow")
        positive = self.take().kind == ARROW
        relation, indices = self._relation()
        arrow = Span(arrow_start, self.previous_end)
        if self.scope.judgements:
            self._check_shape(relation, len(indices), arrow, has_label=label is not None)
        target = None
        if positive:
            self.skip_line_ends()
            target = self.unsettled_term(stops)
        if negated:
            if target is None or not is_wildcard(target.term):
                raise _misplaced_not(source.span)
            positive, target = False, None
        self.labelling.add((relation, label is not None))
        formula = transition(
            relation,
            tuple([index.term for index in indices]),
            source.term,
            label.term if label else BLANK,
            target.term if target else ANYTHING,
        )
        parts = (source.span, label.span if label else arrow, target.span if target else arrow)
        formula = self._well_sorted(formula, [*[index.span for index in indices], *parts])
        return Premise(formula, positive), FormulaPlace(Span(start, self.previous_end), parts, arrow)

    def _check_shape(self, relation: str, indices: int, arrow: Span, *, has_label: bool) -> None:
        """A relation that has a judgement may also be written with a plain arrow."""
        judgement = self.scope.judgements.get(RelationSymbol(relation))
        if judgement is None:
            return
        advice = f"its judgement is `{' '.join(judgement.layout)}`"
        if len(judgement.sorts[:SOURCE]) != indices:
            raise invalid("wrong-arity", f"the relation `{relation}` needs its index", arrow, help=advice)
        if judgement.is_labelled != has_label:
            state = "a label here, but none" if has_label else "no label here, but has one"
            message = f"the relation `{relation}` has {state} in its judgement"
            raise invalid("label-mismatch", message, arrow, help=advice)

    def _relation(self) -> tuple[str, list[Parsed]]:
        if self.next.kind != SUFFIX:
            return DEFAULT, []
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
            return entry.name, []
        indices = self.applied(token, entry)
        for index, sort in zip(indices, entry.sorts, strict=True):
            if isinstance(sort, ConstantSet) and not self._may_be_index(index.term, sort):
                message = (
                    f"`{entry.name}` is indexed by `{sort.name}`: expected a member or parameter of that set"
                )
                raise invalid("wrong-index", message, index.span)
        return entry.name, indices

    def _may_be_index(self, term: Term, sort: ConstantSet) -> bool:
        """A variable of a sort that holds members will do, but a plain one is more likely a slip."""
        is_open = is_call(term) or is_wildcard(term) or term.sort is not TERM
        return is_of_sort(term, sort) or (is_open and self.fitting.fits(term, sort))

    def _check_no_index(self, name: str, end: int) -> None:
        """`-->_tau(x, y)` has a tuple as its target, but `-->_tau(c) y` has an index too many."""
        if self.next.text == "(" and self.next.start == end:
            start = self.at
            self.unsettled_term()
            if self.next.kind == WORD and self.next.text not in ("where", "for"):
                message = f"`{name}` is not a family, and takes no index"
                raise invalid("wrong-arity", message, Span(end, self.previous_end))
            self.at = start


def _misplaced_not(span: Span) -> Invalid:
    message = "expected a predicate after `not`; a negative transition is written `t --l-/->`"
    return invalid("syntax", message, span)
