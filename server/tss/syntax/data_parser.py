"""The built-in notation for maps, sets and contexts: literals, look-ups, updates and `E[e]`."""

from __future__ import annotations

from abc import abstractmethod

from tss.core.collections import EMPTY
from tss.core.functions import CONTEXT_HOLE, Builtin, Substitute, is_call
from tss.core.sorts import TERM
from tss.core.terms import App, Term, Var, tuple_of
from tss.core.traversal import subterms
from tss.syntax.atom_parser import AtomParser
from tss.syntax.context_holes import SEVERAL
from tss.syntax.cursor import Parsed
from tss.syntax.fitting import is_map
from tss.syntax.lexical import CONTEXT_HOLES, MAPS_TO
from tss.syntax.problems import Span, invalid
from tss.syntax.typos import quoted

NAMED_FUNCTIONS = {
    "dom": Builtin.DOMAIN,
    "union": Builtin.UNION,
    "inter": Builtin.INTERSECTION,
    "diff": Builtin.DIFFERENCE,
}
_MAPS_TO = frozenset(MAPS_TO)


class DataParser(AtomParser):
    @abstractmethod
    def own_operator_takes(self, operand: Term) -> bool:
        """Tells whether one of the file's patterns goes on from the operand, with the text that follows."""

    def opens_data(self) -> bool:
        """Tells whether a built-in term begins at the next token."""
        text, scope = self.next.text, self.scope
        if text in NAMED_FUNCTIONS:
            return self.is_built_in_call()
        return scope.has_collections if text == "{" else scope.has_contexts and text in CONTEXT_HOLES

    def is_built_in_call(self) -> bool:
        return self.scope.has_collections and self.ahead(1).text == "(" and not self.lookup(self.next.text)

    def data(self) -> Parsed:
        token = self.next
        if token.text == "{":
            return self.attempt(self.groups, self.at, self._literal)
        if token.text in CONTEXT_HOLES:
            return Parsed(CONTEXT_HOLE, self.take().span)
        return self.built_in_call(NAMED_FUNCTIONS[token.text])

    def built_in_call(self, function: Builtin) -> Parsed:
        token, args = self.take(), self.arguments()
        if len(args) != (1 if function is Builtin.DOMAIN else 2):
            takes = "1 argument" if function is Builtin.DOMAIN else "2 arguments"
            message = f"`{token.text}` takes {takes}, but is given {len(args)}"
            raise invalid("wrong-arity", message, Span(token.start, self.previous_end))
        return self._call(function, token.start, args)

    def _call(self, function: Builtin, start: int, args: list[Parsed]) -> Parsed:
        return self.built(
            App(function, tuple([arg.term for arg in args])), Span(start, self.previous_end), args
        )

    def _literal(self) -> Parsed:
        start = self.take().start
        if self.accept("}"):
            return Parsed(EMPTY, Span(start, self.previous_end))
        args = [self.term(_MAPS_TO)]
        has_keys = self.next.text in MAPS_TO
        if has_keys:
            args = self._entries(args[0])
        while not has_keys and self.accept(","):
            args.append(self.term(_MAPS_TO))
        self.expect("}", "`,` or `}`")
        self._check_no_hole(args)
        return self._call(Builtin.MAP_OF if has_keys else Builtin.SET_OF, start, args)

    def _entries(self, first_key: Parsed) -> list[Parsed]:
        """Gives keys and values in turn."""
        found = [first_key]
        while True:
            if self.next.text not in MAPS_TO:
                raise self.unexpected("`↦`")
            self.at += 1
            found.append(self.term())
            if not self.accept(","):
                return found
            found.append(self.term(_MAPS_TO))

    def _check_no_hole(self, args: list[Parsed]) -> None:
        for arg in args if self.scope.has_contexts else ():
            if CONTEXT_HOLE in subterms(arg.term, lambda term: () if is_call(term) else term.children):
                raise invalid("syntax", "a hole cannot stand inside a map or a set", arg.span)

    def with_suffixes(self, operand: Parsed, stops: frozenset[str]) -> Parsed:
        """Reads any look-ups, updates and fillings after a term."""
        while (text := self.next.text) in ("(", "[") and text not in stops:
            if not self.may_take_suffix(operand.term) or self.own_operator_takes(operand.term):
                break
            operand = self._look_up(operand) if text == "(" else self.bracket(operand)
        return operand

    def may_take_suffix(self, operand: Term) -> bool:
        scope, touches = self.scope, self.next.start == self.previous_end
        may_be_map = scope.has_collections and is_map(operand) is not False
        if self.next.text == "(":
            # A binder alone must not turn the application `f(e)(e')` into a look-up.
            is_application = scope.juxtaposition and not (
                scope.calculus.declares_collections or is_map(operand)
            )
            return touches and may_be_map and not is_application
        if "[" not in scope.tokens and "[" not in scope.notations.tokens:
            return True
        return (touches or "[" not in scope.starting) and (may_be_map or self.may_be_context(operand))

    def may_be_context(self, term: Term) -> bool:
        return self.scope.has_contexts and 1 in self.hole_counts(term)

    def hole_counts(self, term: Term) -> set[int]:
        """Gives how many holes an instance may have. Of a call or a plain variable nothing is known."""
        if isinstance(term, App) and isinstance(term.symbol, Substitute):
            return self.hole_counts(term.args[0])
        if isinstance(term, App) and term.symbol is Builtin.FILL and self.scope.has_binders:
            return self.hole_counts(term.args[1])
        if is_call(term) or (isinstance(term, Var) and term.sort is TERM):
            return {0, 1}
        if isinstance(term, Var):
            return self.scope.calculus.holes.of_sort(term.sort.name) or {0, 1}
        counts = {1} if term is CONTEXT_HOLE else {0}
        for child in term.children:
            inner = self.hole_counts(child)
            counts = {min(a + b, SEVERAL) for a in counts for b in inner}
        return counts

    def _look_up(self, operand: Parsed) -> Parsed:
        start, args = self.next.start, self.arguments()
        key = args[0]
        if len(args) > 1:
            key = self.built(tuple_of(arg.term for arg in args), Span(start, self.previous_end), args)
        return self._call(Builtin.LOOK_UP, operand.span.start, [operand, key])

    def bracket(self, operand: Parsed) -> Parsed:
        self.at += 1
        first, start = self.term(_MAPS_TO), operand.span.start
        shown = quoted(" ".join(self.text[start : operand.span.end].split()))
        if self.scope.has_contexts and self.next.text not in MAPS_TO:
            self.expect("]")
            if not self.may_be_context(operand.term) or not self._has_one_hole(operand.term):
                message = f"{shown} is not a context: it must have exactly one hole"
                raise invalid(
                    "ill-sorted", message, operand.span, help="in `E[e]`, `E` is of a sort with `□`"
                )
            return self._call(Builtin.FILL, start, [operand, first])
        entries = self._entries(first)
        self.expect("]", "`,` or `]`")
        if not self.scope.has_collections or is_map(operand.term) is False:
            advice = 'for substitution, declare `function "_ [ _ ↦ _ ]" 90` and `define` it'
            if self.scope.has_binders:
                advice = "the substitution of `u` for `x` is written `t[u/x]`"
            raise invalid(
                "ill-sorted", f"{shown} is not a map, so it cannot be updated", operand.span, help=advice
            )
        self._check_no_hole(entries)
        for key, value in zip(entries[::2], entries[1::2], strict=True):
            operand = self._call(Builtin.UPDATE, start, [operand, key, value])
        return operand

    def _has_one_hole(self, term: Term) -> bool:
        """A variable's sort must be one of contexts throughout."""
        return (
            not isinstance(term, Var)
            or self.scope.calculus.holes.of_sort(term.sort.name) <= {1}
            or term.sort is TERM
        )
