"""What terms say about names: binders, `fn(t)` and `t[u/x]`."""

from __future__ import annotations

from tss.core.binders import Binder
from tss.core.functions import FreeNames, Substitute, is_call
from tss.core.terms import App, Term, Var
from tss.core.traversal import rewrite
from tss.core.wildcards import is_wildcard
from tss.syntax.cursor import Parsed
from tss.syntax.data_parser import DataParser
from tss.syntax.fitting import is_map
from tss.syntax.lexer import END, LINE_END
from tss.syntax.lexical import FREE_NAMES, MAPS_TO, NEEDS_A_BINDER, SLASH
from tss.syntax.problems import Span, invalid
from tss.syntax.scope import Scope
from tss.syntax.tree import SyntaxTree
from tss.syntax.typos import quoted


class NameParser(DataParser):
    """Binders are read, and their sorts checked, as plain operators. `with_binders` then makes them calls."""

    def __init__(self, scope: Scope, tree: SyntaxTree) -> None:
        super().__init__(scope, tree)
        self.slashes: set[int] = set()
        """The `/` of a substitution stands at each of these offsets, so no operator may take it."""

    def opens_data(self) -> bool:
        if self.next.text in FREE_NAMES:
            return self.scope.has_binders and self.is_built_in_call()
        return super().opens_data()

    def data(self) -> Parsed:
        if self.next.text not in FREE_NAMES:
            return super().data()
        token, args = self.take(), self.arguments()
        span = Span(token.start, self.previous_end)
        if len(args) != 1:
            message = f"`{token.text}` takes 1 argument, but is given {len(args)}"
            raise invalid(
                "wrong-arity", message, span, help=f"join several with `∪`, or write `{token.text}((s, t))`"
            )
        return self.built(self.free_names(args[0].term), span, args)

    def free_names(self, term: Term) -> App:
        return App(FreeNames(self.scope.grammar.name_sets), (term,))

    def may_take_suffix(self, operand: Term) -> bool:
        if self.scope.has_binders and self.next.text == "[" and self._slash(operand) is not None:
            return self.next.start == self.previous_end or "[" not in self.scope.starting
        return super().may_take_suffix(operand)

    def bracket(self, operand: Parsed) -> Parsed:
        slash = self._slash(operand.term)
        if slash is None:
            return super().bracket(operand)
        if not self.scope.has_binders:
            span = self.tokens[slash].span
            raise invalid(
                "syntax", "substitution needs a binder, and there is none", span, help=NEEDS_A_BINDER
            )
        self.slashes.add(self.tokens[slash].start)
        self.at += 1
        value = self.term()
        self._expect_in_substitution(SLASH)
        name = self.term()
        self._expect_in_substitution("]")
        self.check_is_name(name, "`t[u/x]` puts `u` for `x`")
        term = App(Substitute(self.scope.grammar.name_sets), (operand.term, value.term, name.term))
        return self.built(term, Span(operand.span.start, self.previous_end), [operand, value, name])

    def _expect_in_substitution(self, text: str) -> None:
        if self.next.text == ",":
            advice = "write one after the other, as in `t[u/x][v/y]`"
            raise invalid("syntax", "a substitution replaces one name", self.next.span, help=advice)
        self.expect(text)

    def check_is_name(self, name: Parsed, meaning: str) -> None:
        """A call may give a name. Without any set of names, it is `binds` that has the error."""
        sets = self.scope.grammar.name_sets
        if sets and name.term.sort not in sets and not is_call(name.term):
            shown = quoted(" ".join(self.text[name.span.start : name.span.end].split()))
            listed = " or ".join(f"`{names.name}`" for names in sets)
            advice = f"{meaning}; for `x`, write a parameter or a member of {listed}"
            raise invalid("ill-sorted", f"{shown} is not a name", name.span, help=advice)

    def _slash(self, operand: Term) -> int | None:
        """Finds the `/` of a substitution that opens at the next token. It is the last in the bracket."""
        scope, depth, slashes = self.scope, 0, []
        if SLASH in scope.tokens and (not scope.has_binders or self.may_be_context(operand)):
            return None
        may_be_map = is_map(operand) is not False
        for number in range(self.at, len(self.tokens)):
            token = self.tokens[number]
            depth += sum(map(token.text.count, "([{")) - sum(map(token.text.count, ")]}"))
            if depth <= 0 or token.kind in (END, LINE_END):
                break
            if depth == 1 and token.text in MAPS_TO and (may_be_map or token.text not in scope.tokens):
                return None
            if depth == 1 and token.text == SLASH:
                slashes.append(number)
        if not slashes:
            return None
        return slashes[-1] if SLASH in scope.tokens else slashes[0]

    def with_binders(self, term: Term, span: Span, *, is_pattern: bool = False) -> Term:
        """Every term goes through this on its way to the core. The span is that of the whole term."""
        binders = self.scope.grammar.binders

        def call(part: Term) -> Term | None:
            if not isinstance(part, App) or (binder := binders.get(part.symbol)) is None:
                return None
            spans = self.argument_spans.get(part) or [span] * binder.arity
            args = [rewrite(arg, call) for arg in part.args]
            for place in binder.marks:
                args[place] = self._bound_name(
                    binder, place, args[place], spans[place], is_pattern=is_pattern
                )
            for place in binder.other_places if self.scope.has_contexts else ():
                if binder.bound_at(place) and 0 not in self.hole_counts(part.args[place]):
                    message = "a context's hole cannot stand where a name is bound"
                    advice = "write a rule that reduces under the binder"
                    raise invalid("syntax", message, spans[place], help=advice)
            return App(binder, tuple(args))

        return rewrite(term, call) if binders else term

    def _bound_name(self, binder: Binder, place: int, name: Term, span: Span, *, is_pattern: bool) -> Term:
        names = binder.marks[place].sort
        if is_wildcard(name):
            return Var(name.name, names)
        if name.sort is not names:
            message = f"`{binder.name}` binds here, so this must be a parameter or a member of `{names.name}`"
            example = self.scope.calculus.bound_parameters[binder][place]
            advice = f"write a parameter such as `{example}`"
            if is_call(name):
                advice += f", and give it its value after `where`, as in `{example} = …`"
            raise invalid("ill-sorted", message, span, help=advice)
        if is_pattern and not isinstance(name, Var):
            message = f"a pattern opens a binder at a new name, so it cannot have `{name.name}` here"
            raise invalid("syntax", message, span, help=f"write a parameter of `{names.name}`")
        return name
