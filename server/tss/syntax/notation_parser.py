"""Formulas that are written in a judgement's own notation.

Its tokens bind looser than every operator. One may also be an operator's, and judgements may share a
notation, so every way to read the formula is found. Their sorts must leave just one.
"""

from __future__ import annotations

from typing import NamedTuple

from tss.core.wildcards import is_wildcard
from tss.syntax.cursor import Parsed
from tss.syntax.declarations import Kind
from tss.syntax.judgements import Branch, Judgement
from tss.syntax.lexer import ARROW, END, LINE_END, NEGATIVE_ARROW, SUFFIX, Token
from tss.syntax.patterns import HOLE
from tss.syntax.problems import Invalid, LimitExceeded, Span, furthest, invalid
from tss.syntax.readings import may_fit
from tss.syntax.term_parser import TermParser
from tss.syntax.uses import Use

_MOST_TRIALS = 200
_LOOK_AHEAD = 10_000


class Match(NamedTuple):
    judgement: Judgement
    parts: tuple[Parsed, ...]
    """A negative premise has no target."""
    tokens: tuple[Token, ...]
    positive: bool
    end: int
    """This is the position after the formula."""
    uses: dict[int, Use]


class NotationParser:
    """It reads one formula."""

    def __init__(self, parser: TermParser, stops: frozenset[str], *, is_conclusion: bool) -> None:
        self._parser, self._stops, self._is_conclusion = parser, stops, is_conclusion
        self._notations = parser.scope.notations
        self._matches: list[Match] = []
        self._errors: list[Invalid] = []
        self._missing: dict[int, list[str]] = {}
        """At each of these positions, one of these tokens would have let a notation go on."""
        self._trials = 0

    def match(self) -> Match | None:
        """Leaves the parser after the formula, or where it was if no notation fits the text."""
        parser = self._parser
        start, earlier = parser.at, parser.uses
        if not self._has_a_token():
            return None
        parser.uses = {}
        try:
            self._walk(self._notations.root, (), (), negated=False)
            if parser.tokens[start].text == "not":
                parser.at = start + 1
                self._walk(self._notations.root, (), (), negated=True)
        finally:
            # What was noted stays, since a group that has been read is not read again.
            earlier.update(parser.uses)
            parser.at, parser.uses = start, earlier
        if not self._matches:
            return None
        match = self._chosen()
        parser.at = match.end
        parser.uses.update(match.uses)
        places = [n for n, part in enumerate(match.judgement.layout) if part != HOLE]
        for token, place in zip(match.tokens, places, strict=True):
            if token.kind == SUFFIX:
                parser.note(token, Kind.RELATION, match.judgement.name)
            else:
                parser.uses[token.start] = Use(token.span, Kind.NOTATION, match.judgement.name, part=place)
        return match

    def error(self, otherwise: Invalid) -> Invalid:
        """Gives the error of the reading that got furthest, the other one being that of a plain arrow."""
        errors, parser = [*self._errors, otherwise], self._parser
        if self._missing:
            parser.at = max(self._missing)
            shown = [
                f"`{t}`" if t else "the end of the formula" for t in dict.fromkeys(self._missing[parser.at])
            ]
            if (
                otherwise.problem.message.startswith("expected an arrow")
                and otherwise.problem.span == parser.next.span
            ):
                shown.insert(0, "an arrow")
            errors.insert(len(self._errors), parser.unexpected(" or ".join(shown)))
        return furthest(*errors)

    def _has_a_token(self) -> bool:
        parser, notations = self._parser, self._notations
        for number in range(parser.at, parser.at + _LOOK_AHEAD):
            token = parser.tokens[number]
            if token.kind in (END, LINE_END):
                return False
            if (ARROW if token.kind == NEGATIVE_ARROW else notations.key(token)) in notations.keys:
                break
        return True

    def _walk(
        self, branch: Branch, parts: tuple[Parsed, ...], tokens: tuple[Token, ...], *, negated: bool
    ) -> None:
        parser, start = self._parser, self._parser.at
        token, known = parser.next, len(self._matches) + len(self._errors)
        key = ARROW if token.kind == NEGATIVE_ARROW else self._notations.key(token)
        if branch.complete and self._is_at_the_end():
            self._complete(branch, parts, tokens, negated=negated)
        if key != HOLE and key in branch.children:
            self._walk(branch.children[key], parts, (*tokens, parser.take()), negated=negated)
            parser.at = start
        if hole := branch.children.get(HOLE):
            if not any(each.kind == NEGATIVE_ARROW for each in tokens):
                self._through_hole(hole, parts, tokens, negated=negated)
            elif not negated and self._is_at_the_end():
                self._add([j for j in hole.complete if not j.is_predicate], parts, tokens, positive=False)
            parser.at = start
        elif known == len(self._matches) + len(self._errors):
            self._missing.setdefault(start, []).extend(branch.children or [""])

    def _through_hole(
        self, hole: Branch, parts: tuple[Parsed, ...], tokens: tuple[Token, ...], *, negated: bool
    ) -> None:
        parser = self._parser
        if tokens and tokens[-1].text != "," and hole.complete:
            parser.skip_line_ends()
        start, stops = parser.at, self._notations.after(hole) | self._stops
        shared = stops.intersection(parser.scope.continuing) - self._stops
        for limit in [-1, *self._places_of(shared)] if shared else [-1]:
            self._trials += 1
            if self._trials > _MOST_TRIALS:
                message = "this formula has too many tokens that may be a judgement's; add parentheses"
                raise LimitExceeded(message, parser.tokens[start].span)
            parser.at = start
            try:
                part = parser.unsettled_term(stops - shared, limit)
            except LimitExceeded:
                raise
            except Invalid as error:
                self._errors.append(error)
                continue
            # A term that ends before its limit was found without one.
            if limit in (-1, parser.at):
                self._walk(hole, (*parts, part), tokens, negated=negated)

    def _places_of(self, spellings: frozenset[str]) -> list[int]:
        """Finds these tokens in the rest of the formula, outside parentheses."""
        parser, depth, found = self._parser, 0, []
        for number in range(parser.at, parser.at + _LOOK_AHEAD):
            token = parser.tokens[number]
            if token.kind in (END, LINE_END):
                break
            depth += token.parentheses_opened
            if not depth and token.text in spellings:
                found.append(number)
        return found

    def _is_at_the_end(self) -> bool:
        token = self._parser.next
        return token.kind in (END, LINE_END) or token.text in (",", "where", *self._stops)

    def _complete(
        self, branch: Branch, parts: tuple[Parsed, ...], tokens: tuple[Token, ...], *, negated: bool
    ) -> None:
        if not negated:
            self._add(branch.complete, parts, tokens, positive=True)
            return
        self._add([j for j in branch.complete if j.is_predicate], parts, tokens, positive=False)
        if relations := [j for j in branch.complete if not j.is_predicate]:
            if is_wildcard(parts[-1].term):
                self._add(relations, parts[:-1], tokens, positive=False)
            else:
                message = "a negative premise says that there is no target at all; write `_` for it"
                self._errors.append(invalid("syntax", message, parts[-1].span))

    def _add(
        self,
        judgements: list[Judgement],
        parts: tuple[Parsed, ...],
        tokens: tuple[Token, ...],
        *,
        positive: bool,
    ) -> None:
        parser = self._parser
        self._matches += [Match(j, parts, tokens, positive, parser.at, dict(parser.uses)) for j in judgements]

    def _chosen(self) -> Match:
        """If none is well sorted, this gives the nearest, so that the error is about that."""
        matches, parser = self._matches, self._parser
        # Where `not` is also an operator, it makes a negative premise wherever `_` is the target.
        if self._is_conclusion:
            matches = [match for match in matches if match.positive] or matches
        else:
            matches = [m for m in matches if not m.positive and not m.judgement.is_predicate] or matches
        if len(matches) == 1:
            return matches[0]
        fitting = [match for match in matches if not self._misfits(match)]
        if len(fitting) < 2:
            return fitting[0] if fitting else min(matches, key=self._misfits)
        first, second, *_ = fitting
        name, other = first.judgement.name, second.judgement.name
        span = Span(parser.next.start, parser.tokens[first.end - 1].end)
        if name != other:
            message = f"this fits both the judgement `{name}` and the judgement `{other}`"
            advice = "give them different notations, or use variables whose sorts tell them apart"
        elif first.positive != second.positive:
            message = "this `not` can be the operator, or the negation of the premise"
            advice = f"put the operator in parentheses, or write the negation as `not {name}(…)`"
        else:
            message = f"this can be split into the parts of `{name}` in more than one way"
            advice = "add parentheses"
        raise invalid("ambiguous-term", message, span, help=advice)

    def _misfits(self, match: Match) -> int:
        formula = match.judgement.formula([part.term for part in match.parts])
        pairs = zip(formula.args, match.judgement.sorts, strict=True)
        return sum(not may_fit(arg, sort, self._parser.fitting) for arg, sort in pairs)
