"""The second step of parsing: mixfix terms, by precedence, against the file's operators.

`atom_parser` reads what stands between the operators.
"""

from __future__ import annotations

from functools import cached_property

from tss.core.sorts import TERM, Sort
from tss.core.terms import App, Term
from tss.syntax.atom_parser import Attempts
from tss.syntax.cursor import Parsed
from tss.syntax.declarations import Kind
from tss.syntax.fitting import Fitting
from tss.syntax.lexer import NUMBER, WORD, Token
from tss.syntax.lexical import CONDITION_WORDS, CONTEXT_HOLES
from tss.syntax.name_parser import NameParser
from tss.syntax.patterns import HOLE, Grouping, Mixfix, grouping
from tss.syntax.problems import MAX_DEPTH, TOO_DEEP, Invalid, LimitExceeded, Span, invalid
from tss.syntax.readings import Operator, TooManyReadings, all_readings, ambiguous, holds_readings, settled
from tss.syntax.scope import SET_OPERATORS, Scope, Trie
from tss.syntax.token_errors import A_TERM
from tss.syntax.tree import SyntaxTree
from tss.syntax.typos import quoted
from tss.syntax.uses import Use

NO_STOPS: frozenset[str] = frozenset()
_MOST_NESTED = MAX_DEPTH + 2
_MOST_EXPECTED = 4
"""An error lists no more than this many of the tokens that could have come next."""

_Pending = list[tuple[Parsed | None, Operator]]
"""Each operator waits with its left operand, if it takes one."""


def term_as_written(text: str, scope: Scope, wanted: Sort = TERM) -> Term:
    """Reads a text that is one term. It leaves calls as they are, and binders as plain operators."""
    return TermParser(scope, SyntaxTree(text)).whole_text(wanted)


def term_with_calls(text: str, scope: Scope, wanted: Sort = TERM) -> Term:
    """Reads a text that is one term, with its binders as calls."""
    parser = TermParser(scope, SyntaxTree(text))
    return parser.with_binders(parser.whole_text(wanted), Span(0, len(text)))


class TermParser(NameParser):
    def __init__(self, scope: Scope, tree: SyntaxTree) -> None:
        super().__init__(scope, tree)
        # Whether a pattern has taken a `(` or a name for its first token, and whether it must give
        # them back where the text after it does not fit. See `_outermost`.
        self._has_taken_rival = False
        self._gives_way = False
        self._operators: Attempts[tuple[int, int], Operator] = {}
        self._limit = -1
        self._has_data = scope.has_collections or scope.has_contexts
        self.has_readings = False
        """Some term has been left with several readings."""

    @cached_property
    def fitting(self) -> Fitting:
        return Fitting(self.scope.grammar)

    def forget_attempts(self) -> None:
        super().forget_attempts()
        self._operators.clear()

    def term(self, stops: frozenset[str] = NO_STOPS, wanted: Sort = TERM) -> Parsed:
        """Reads as far as it can, but not over an operator that begins with one of `stops`."""
        if self.nesting:
            return self._nested(stops)
        parsed = self._outermost(stops)
        return self.settled(parsed, wanted) if self.has_readings else parsed

    def whole_text(self, wanted: Sort) -> Term:
        self.start(self.scope.lexer.tokens(self.text, [Span(0, len(self.text))]))
        term = self.term(wanted=wanted).term
        self.finish("the end of the term")
        return term

    def unsettled_term(self, stops: frozenset[str] = NO_STOPS, limit: int = -1) -> Parsed:
        """Reads a whole term, which must be `settled` later. No operator at the position `limit` is taken."""
        self._limit = limit
        try:
            return self._outermost(stops)
        finally:
            self._limit = -1

    def settled(self, parsed: Parsed, wanted: Sort) -> Parsed:
        """Chooses among the readings that levels have left."""
        if not holds_readings(parsed.term):
            return parsed
        term = settled(parsed.term, wanted, self.fitting)
        if term is None:
            raise self._no_reading(parsed.span, wanted)
        return parsed._replace(term=term)

    def _no_reading(self, span: Span, wanted: Sort = TERM) -> Invalid:
        shown = quoted(" ".join(self.text[span.start : span.end].split()))
        what = "well sorted" if wanted is TERM else f"of sort `{wanted.name}`"
        return invalid("ill-sorted", f"{shown} is not {what}, however its operators are grouped", span)

    def _outermost(self, stops: frozenset[str]) -> Parsed:
        """Patterns such as `( _ ) _` have the first claim on what could also be a group or a name.

        If that leaves no whole term, as in `x + (y + x)`, the text is read again, and they give way.
        """
        start, noted = self.at, len(self.uses)
        try:
            parsed = self._nested(stops)
            if not (self._has_taken_rival and self._is_left_over(stops)):
                return parsed
        except LimitExceeded:
            raise
        except Invalid:
            if not self._has_taken_rival:
                raise
        while len(self.uses) > noted:
            self.uses.popitem()
        self.at, self._gives_way = start, True
        self.forget_attempts()
        try:
            return self._nested(stops)
        finally:
            self._gives_way = False
            self.forget_attempts()

    def _nested(self, stops: frozenset[str]) -> Parsed:
        self.nesting += 1
        try:
            if self.nesting > _MOST_NESTED:
                raise LimitExceeded(TOO_DEEP, self.next.span)
            return self._sequence(stops)
        finally:
            self.nesting -= 1

    def _sequence(self, stops: frozenset[str]) -> Parsed:
        """An operator waits in `pending`, with its left operand, until one that binds looser follows."""
        pending: _Pending = []
        operand = self._operand(pending, stops)
        continuing, tokens, juxtaposition = self.scope.continuing, self.tokens, self.scope.juxtaposition
        while (tokens[self.at].text in continuing or juxtaposition) and (
            operator := self._next_operator(stops)
        ):
            while pending:
                side = grouping(pending[-1][1].mixfix, operator.mixfix)
                if side is None:
                    return self._by_sorts(pending, operand, operator, stops)
                if side is Grouping.RIGHT:
                    break
                operand = self._build(*pending.pop(), operand)
            if operator.mixfix.open_right:
                pending.append((operand, operator))
                operand = self._operand(pending, stops)
            else:
                operand = self._with_data(self._build(operand, operator, None), stops)
        while pending:
            operand = self._build(*pending.pop(), operand)
        return operand

    def _next_operator(self, stops: frozenset[str]) -> Operator | None:
        """Reads an operator that goes on from a term. One that is written comes before juxtaposition."""
        start, scope = self.at, self.scope
        text = self.tokens[start].text
        trie, juxtaposition = scope.continuing.get(text), scope.juxtaposition
        if text in stops or self._is_at_limit():
            return None
        if juxtaposition is None or not self._may_be_juxtaposed():
            return self._operator(trie) if trie else None
        if trie:
            try:
                return self._operator(trie)
            except LimitExceeded:
                raise
            except Invalid:
                self.at = start
        key = (start, id(juxtaposition))
        return self.attempt(self._operators, key, lambda: self._longest(juxtaposition, (), ()))

    def _is_at_limit(self) -> bool:
        return (self.at == self._limit and self.nesting <= 1) or self.tokens[self.at].start in self.slashes

    def _may_be_juxtaposed(self) -> bool:
        """After a term, the `-` of `-1` is an operator or the start of a label."""
        return self.opens_term(self.at) and not self.opens_negative_numeral()

    def _by_sorts(
        self, pending: _Pending, operand: Parsed, operator: Operator, stops: frozenset[str]
    ) -> Parsed:
        """Reads the rest of a term in which levels leave the last pending operator and this one unsettled."""
        left, earlier = pending[-1]
        items: list[Parsed | Operator] = [each for pair in pending for each in pair if each is not None]
        items.append(operand)
        following: Operator | None = operator
        error = None
        while following:
            items.append(following)
            if following.mixfix.open_right:
                prefixes: _Pending = []
                last = self._operand(prefixes, stops)
                items += [*(prefix for _, prefix in prefixes), last]
            error = error or self._ambiguous(left, earlier, operand, operator, items[-1].span.end)
            if not self.scope.grammar.sorts:
                raise error
            following = self._next_operator(stops)
        span = Span(items[0].span.start, items[-1].span.end)
        try:
            term = all_readings(items, self.text, self.fitting)
        except TooManyReadings:
            assert error is not None
            raise error from None
        if term is None:
            raise self._no_reading(span)
        self.has_readings = True
        operators = [item for item in items if isinstance(item, Operator)]
        for each in operators:
            self._note_tokens(each)
        return self.built(term, span, [Parsed(term, span, min(term.depth - 2, MAX_DEPTH))])

    def _operand(self, pending: _Pending, stops: frozenset[str]) -> Parsed:
        """Reads prefix operators onto `pending`, and then a term that is closed on both sides."""
        while trie := self.scope.starting.get(self.tokens[self.at].text):
            start, has_rival = self.at, self._opens_atom()
            if has_rival and not (
                trie.complete or HOLE in trie.children or self.ahead(1).text in trie.children
            ):
                break
            try:
                operator = self._operator(trie)
            except LimitExceeded:
                raise
            except Invalid:
                if not has_rival:
                    raise
                self.at = start
                break
            if has_rival:
                self._has_taken_rival = True
                if self._gives_way and not self._fits_after(operator.mixfix, stops):
                    self.at = start
                    break
            if not operator.mixfix.open_right:
                return self._with_data(self._build(None, operator, None), stops)
            pending.append((None, operator))
        if not self._has_data:
            return self.atom()
        return self.with_suffixes(self.data() if self.opens_data() else self.atom(), stops)

    def _with_data(self, operand: Parsed, stops: frozenset[str]) -> Parsed:
        return self.with_suffixes(operand, stops) if self._has_data else operand

    def own_operator_takes(self, operand: Term) -> bool:
        start, trie = self.at, self.scope.continuing.get(self.next.text)
        if trie is None:
            return False
        try:
            rows = self.fitting.rows(self._operator(trie).symbol)
        except LimitExceeded:
            raise
        except Invalid:
            return False
        finally:
            self.at = start
        return not rows or any(self.fitting.fits(operand, row[0]) for row in rows)

    def _opens_atom(self) -> bool:
        token = self.next
        if token.text == "(" or (token.kind == WORD and self.names_a_term(token.text)):
            return True
        return self._has_data and self.opens_data()

    def _fits_after(self, mixfix: Mixfix, stops: frozenset[str]) -> bool:
        """Whether the text goes on as it should after this pattern's last token."""
        return self._operand_follows() if mixfix.open_right else not self._is_stray_term(stops)

    def _operand_follows(self) -> bool:
        start = self.at
        try:
            while (trie := self.scope.starting.get(self.next.text)) and not self._opens_atom():
                if not self._operator(trie).mixfix.open_right:
                    return True
            return self._may_start_term()
        except LimitExceeded:
            raise
        except Invalid:
            return False
        finally:
            self.at = start

    def _is_left_over(self, stops: frozenset[str]) -> bool:
        """Whether the next token belongs in a term, although the outermost one has ended."""
        text = self.next.text
        is_stray_token = text in self.scope.tokens and text not in stops and text not in (",", ")", "}")
        return (is_stray_token and not self._is_at_limit()) or self._is_stray_term(stops)

    def _is_stray_term(self, stops: frozenset[str]) -> bool:
        """Whether a second term begins where one has just ended."""
        text = self.next.text
        return (
            text not in stops
            and text not in self.scope.continuing
            and not self.scope.juxtaposition
            and self._may_start_term()
        )

    def _operator(self, trie: Trie) -> Operator:
        key = (self.at, id(trie))
        return self.attempt(self._operators, key, lambda: self._longest(trie, (), (self.take(),)))

    def _longest(self, node: Trie, inner: tuple[Parsed, ...], tokens: tuple[Token, ...]) -> Operator:
        """Goes on with a pattern's next token, or else through a hole; failing both, the pattern ends."""
        start, hole = self.at, node.children.get(HOLE)
        errors: list[Invalid] = []
        if hole and HOLE in hole.children and self._may_start_term():
            try:
                longer = self._before_hole(hole.children[HOLE], inner, tokens)
                if (not hole.complete and len(hole.children) == 1) or self._inner_terms_fit(longer):
                    return longer
                self.at = start
            except LimitExceeded:
                raise
            except Invalid as error:
                errors.append(error)
                self.at = start
        for through_hole in (False, True):
            try:
                if through_hole and hole and hole.children.keys() - {HOLE}:
                    return self._through_hole(hole, inner, tokens)
                if not through_hole and self.next.text != HOLE and self.next.text in node.children:
                    return self._longest(node.children[self.next.text], inner, (*tokens, self.take()))
            except LimitExceeded:
                raise
            except Invalid as error:
                errors.append(error)
                self.at = start
        if hole and hole.complete and (not node.complete or self._may_start_term()):
            return self._found(hole.complete, inner, tokens)
        if node.complete:
            return self._found(node.complete, inner, tokens)
        raise max(errors, key=lambda e: e.problem.span) if errors else self._missing(list(node.children))

    def _inner_terms_fit(self, operator: Operator) -> bool:
        """Only its sorts tell `e1 op e2` from the juxtaposition of three terms."""
        first = 1 if operator.mixfix.open_left else 0
        return any(
            all(
                self.fitting.fits(part.term, sort)
                for part, sort in zip(operator.inner, row[first:], strict=False)
            )
            for row in self.fitting.rows(operator.symbol)
        )

    def _found(self, mixfix: Mixfix, inner: tuple[Parsed, ...], tokens: tuple[Token, ...]) -> Operator:
        if mixfix.is_built_in:
            return Operator(mixfix, SET_OPERATORS[mixfix], inner, tokens, tokens[0].span)
        if mixfix.parts[:2] == (HOLE, HOLE):
            start = inner[0].span.start if inner else self.next.start
        else:
            start = tokens[0].start
        symbol = self.scope.functions.get(mixfix.symbol, mixfix.symbol)
        return Operator(mixfix, symbol, inner, tokens, Span(start, max(start, self.previous_end)))

    def _before_hole(self, second: Trie, inner: tuple[Parsed, ...], tokens: tuple[Token, ...]) -> Operator:
        """An inner hole that another follows takes only a term that is closed on both sides."""
        prefixes: _Pending = []
        self.nesting += 1
        try:
            if self.nesting > _MOST_NESTED:
                raise LimitExceeded(TOO_DEEP, self.next.span)
            filled = self._operand(prefixes, NO_STOPS)
        finally:
            self.nesting -= 1
        if prefixes:
            span = Span(prefixes[0][1].span.start, filled.span.end)
            raise invalid("syntax", "expected parentheses round this, as another term follows it", span)
        if not self._may_start_term():
            raise self.unexpected(A_TERM)
        return self._longest(Trie({HOLE: second}), (*inner, filled), tokens)

    def _through_hole(self, hole: Trie, inner: tuple[Parsed, ...], tokens: tuple[Token, ...]) -> Operator:
        closers = [part for part in hole.children if part != HOLE]
        filled = self.term(frozenset(closers))
        if self.next.text not in closers:
            raise self._missing(closers)
        return self._longest(hole.children[self.next.text], (*inner, filled), (*tokens, self.take()))

    def _missing(self, tokens: list[str]) -> Invalid:
        return self.unexpected(
            " or ".join(A_TERM if token == HOLE else f"`{token}`" for token in tokens[:_MOST_EXPECTED])
        )

    def _may_start_term(self) -> bool:
        return self.opens_term(self.at)

    def opens_term(self, at: int) -> bool:
        """Tells whether a term may begin at that position. An undeclared word is taken to begin one."""
        token, scope = self.tokens[at], self.scope
        text = token.text
        if token.kind == NUMBER or text == "(" or text in scope.starting:
            return True
        if token.kind != WORD:
            is_data = (text == "{" and scope.has_collections) or (
                text in CONTEXT_HOLES and scope.has_contexts
            )
            return is_data or self.is_wildcard(at) or self.opens_negative_numeral(at)
        is_keyword = text in scope.tokens or text in scope.notations.tokens or text in CONDITION_WORDS
        is_keyword = is_keyword or (text == "for" and bool(self.bound))
        return text != "where" and (not is_keyword or self.names_a_term(text))

    def _note_tokens(self, operator: Operator) -> None:
        mixfix = operator.mixfix
        if not mixfix.is_built_in:
            for token, part in zip(operator.tokens, mixfix.token_places, strict=True):
                self.uses[token.start] = Use(
                    Span(token.start, token.end), Kind.MIXFIX, mixfix.symbol, part=part
                )

    def _build(self, left: Parsed | None, operator: Operator, right: Parsed | None) -> Parsed:
        self._note_tokens(operator)
        args = [part for part in (left, *operator.inner, right) if part is not None]
        span = Span((left or operator).span.start, (right or operator).span.end)
        return self.built(App(operator.symbol, tuple([arg.term for arg in args])), span, args)

    def _ambiguous(
        self, left: Parsed | None, first: Operator, middle: Parsed, second: Operator, end: int
    ) -> Invalid:
        start = (left or first).span.start
        before, shared, after = (
            self.text[a:b] for a, b in ((start, middle.span.start), middle.span, (middle.span.end, end))
        )
        readings = (f"({before}{shared}){after}", f"{before}({shared}{after})")
        unlevelled = first.mixfix != second.mixfix and None in (first.mixfix.level, second.mixfix.level)
        advice = "give both operators a level" if unlevelled else "settle the tie with `left` or `right`"
        return ambiguous(Span(start, end), readings, advice)
