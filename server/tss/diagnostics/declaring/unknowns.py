"""All the undeclared names and symbols of a rule or an equation, found from its tokens alone.

The parser stops at the first, since it cannot know how the text goes on. Here the look of the text decides:
`c!x.y` has one operator with three operands, and `if b then c1 else c2` has one with three words.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from tss.syntax import lexer, lexical
from tss.syntax.declarations import Declaration, Kind
from tss.syntax.lexer import END, LINE_END, NUMBER, SIGN, SYMBOL, UNKNOWN, WORD, Token
from tss.syntax.names import begins_with_greek, undecorated
from tss.syntax.patterns import HOLE, pattern_fault
from tss.syntax.problems import Role, Span
from tss.syntax.scope import Scope
from tss.syntax.vocabulary import INTEGERS

BINDING_LETTERS = "λΛνμΠΣ"
_ARROWS = (lexer.OPEN_LABEL, lexer.ARROW, lexer.NEGATIVE_ARROW)
_BRACKETS = dict(zip("⟨⟦⟪⌈⌊[<", "⟩⟧⟫⌉⌋]>", strict=True))
_OPENING_WORDS = frozenset(("if", "while", "let", "case", "match", "try", "fun", "rec", "repeat"))
_LATER_WORDS = frozenset(("then", "else", "do", "in", "of", "with", "catch", "until", "end", "fi", "od"))
_FIXED_WORDS = frozenset(("where", "not", "for", *lexical.CONDITION_WORDS, *INTEGERS))
_BUILT_IN_CALLS = frozenset(("dom", "union", "inter", "diff", "subset", *lexical.FREE_NAMES))
_FIXED_SIGNS = frozenset((HOLE, "∈", "∉", "⊆", lexical.FRESH))
_ORDER_SIGNS = frozenset(("<", "<=", ">", ">=", "≤", "≥", "+", "-", "*", "div", "mod"))
_JUDGEMENT_SIGNS = re.compile(r"[←-⇿⟵-⟿⊢⊨]|=+>|\|-|~>")
_MOST_TOKENS = 400
_MOST_LISTED = 10


class Unknown(NamedTuple):
    name: str
    """An operator that is a pattern has its first token here."""
    span: Span
    role: Role
    arity: int = 0
    pattern: tuple[str, ...] = ()
    """A mixfix operator has this, whatever its role. So has a judgement's notation."""
    within: str = ""
    """The place of a parameter may show its set."""

    @property
    def shown(self) -> str:
        return " ".join(self.pattern) if sum(part != HOLE for part in self.pattern) > 1 else self.name


def listed(names: Sequence[str]) -> str:
    shown = [f"`{name}`" for name in names]
    if len(shown) > _MOST_LISTED:
        shown[_MOST_LISTED - 1 :] = [f"{len(shown) - _MOST_LISTED + 1} more"]
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))


def is_letter(name: str) -> bool:
    """Tells whether the name looks like a metavariable, as `x`, `e1'` and `α` do."""
    stem = undecorated(name)
    return (len(stem) == 1 and stem.isalpha() and name not in "τεδ") or name.endswith("'")


def unknowns_in(declaration: Declaration, scope: Scope) -> list[Unknown]:
    """Gives each occurrence, in the order of the text."""
    text, split = declaration.text, scope.lexer.tokens
    parts = [
        (split(text, declaration.premise_lines, premises=True), False),
        (split(text, declaration.conclusion_lines), False),
        (split(text, declaration.equation_lines, conditions=True), True),
    ]
    if sum(len(tokens) for tokens, _ in parts) > _MOST_TOKENS:
        return []
    found: list[Unknown] = []
    for tokens, is_equation in parts:
        for clause, is_condition in _clauses(list(_joined(tokens, scope))):
            found += _Clause(clause, scope, is_condition=is_condition, is_equation=is_equation).unknowns()
    # An equation declares its function, as soon as its patterns can be read.
    heads = {d.head.text for d, _, _ in scope.clashes if d.keyword == "define" and d.head}
    return sorted((each for each in found if each.name not in heads), key=lambda each: each.span)


def _joined(tokens: list[Token], scope: Scope) -> Iterator[Token]:
    """Makes one token of a run of unknown symbols, and two of a word such as `λx`."""
    run: Token | None = None
    for n, token in enumerate(tokens):
        is_symbol = token.kind == UNKNOWN and token.text not in (HOLE, "~", "¬", *"⟨⟩⟦⟧⟪⟫")
        is_apart = run is not None and run.text[-1] in "]*" and token.text != run.text[-1]
        if run and is_symbol and run.end == token.start and not is_apart:
            run = run._replace(text=run.text + token.text, end=token.end)
            continue
        if run:
            yield run
        run = token if is_symbol else None
        is_binder = token.kind == WORD and begins_with_greek(token.text) and token.text[0] in BINDING_LETTERS
        if (
            is_binder
            and token.text[1].isalpha()
            and not scope.lookup(token.text)
            and tokens[n + 1].text == "."
        ):
            yield Token(UNKNOWN, token.text[0], token.start, token.start + 1)
            yield Token(WORD, token.text[1:], token.start + 1, token.end)
        elif not is_symbol:
            yield token


def _clauses(tokens: list[Token]) -> Iterator[tuple[list[Token], bool]]:
    """Gives each formula and condition, and whether it follows `where`."""
    clause: list[Token] = []
    depth, is_condition = 0, False
    closers = {_BRACKETS.get(token.text[:1]) for token in tokens} & {token.text[-1:] for token in tokens}
    openers = {opener for opener, closer in _BRACKETS.items() if closer in closers}
    for token in tokens:
        if token.kind in (SYMBOL, UNKNOWN):
            depth += sum(c == "(" or c in openers for c in token.text)
            depth -= sum(c == ")" or c in closers for c in token.text)
        if token.kind in (END, LINE_END) or token.text == "where" or (token.text == "," and depth <= 0):
            if clause:
                yield clause, is_condition
            clause, depth = [], 0
            is_condition = token.text == "where" or (is_condition and token.kind != LINE_END)
        else:
            clause.append(token)


class _Clause:
    def __init__(self, tokens: list[Token], scope: Scope, *, is_condition: bool, is_equation: bool) -> None:
        self._tokens, self._scope = tokens, scope
        self._is_formula = not is_equation and any(
            t.kind in _ARROWS or (t.text in scope.notations.tokens and t.text not in "(),") for t in tokens
        )
        depths = accumulate(token.parentheses_opened for token in tokens)
        outside = [token for token, depth in zip(tokens, depths, strict=True) if not depth]
        self._has_notation = self._is_formula
        self._may_be_condition = (
            is_condition or is_equation or any(t.text[0] in "=!<>≠≤≥∈∉⊆♯" for t in outside)
        )
        self._is_formula = self._is_formula or not self._may_be_condition
        self._is_condition = is_condition
        self._is_equation = is_equation
        self._taken: set[int] = set()
        """These tokens are later parts of a pattern that has been found."""

    def unknowns(self) -> Iterator[Unknown]:
        if judgement := self._judgement():
            yield judgement
        for n, token in enumerate(self._tokens):
            if n in self._taken:
                continue
            if token.kind == lexer.SUFFIX and token.text not in self._scope.relations:
                yield Unknown(token.text, token.span, Role.RELATION, self._indices(n))
            elif self._begins_pattern(n):
                yield from self._pattern(n)
            elif self._is_unknown_word(n):
                yield self._word(n)

    def _at(self, n: int) -> Token:
        return self._tokens[n] if 0 <= n < len(self._tokens) else Token(END, "", -1, -1)

    def _judgement(self) -> Unknown | None:
        """A formula that has no arrow is in a notation, made of what looks like an arrow or a turnstile."""
        tokens = self._tokens
        if self._is_condition or self._is_equation or any(token.kind in _ARROWS for token in tokens):
            return None
        unknown = [n for n, token in enumerate(tokens) if token.kind == UNKNOWN]
        colons = [n for n, token in enumerate(tokens) if token.text == ":"][-1:]
        turnstiles = [n for n in unknown if tokens[n].text in lexical.TURNSTILES]
        signs = [n for n in unknown if _JUDGEMENT_SIGNS.fullmatch(tokens[n].text)]
        if turnstiles:
            places = sorted({*turnstiles[:1], *(colons or signs[-1:])})
        elif self._has_notation:
            return None
        else:
            label_openers = [n for n in unknown if signs and tokens[n].text in ("=", "==") and n < signs[0]]
            places = [*label_openers[:1], *signs[:1]] or [n for n in colons if n in unknown]
        if not places:
            return None
        sign = tokens[places[0] if turnstiles else places[-1]]
        self._taken.update(places)
        self._is_formula = self._has_notation = True
        pattern = [HOLE] * (places[0] > 0)
        for n in places:
            pattern += [self._at(n).text, HOLE] if self._at(n + 1).kind != END else [self._at(n).text]
        return Unknown(sign.text, sign.span, Role.RELATION, pattern=tuple(pattern))

    def _is_unknown_word(self, n: int) -> bool:
        token, scope = self._at(n), self._scope
        if token.kind != WORD or token.text in _FIXED_WORDS or scope.lookup(token.text):
            return False
        if token.text in _BUILT_IN_CALLS and scope.has_collections and self._at(n + 1).text == "(":
            return False
        return not any(token.text in known for known in (scope.sites, scope.tokens, scope.notations.tokens))

    def _is_unknown_symbol(self, n: int) -> bool:
        token = self._at(n)
        if token.kind != UNKNOWN or token.text in _FIXED_SIGNS:
            return False
        is_minus = token.text in self._scope.minus_signs and not self._ends_operand(n - 1)
        return not is_minus and (self._is_formula or token.text not in lexer.SIGNS)

    def _is_stranded(self, n: int) -> bool:
        """Tells whether this is a token of other patterns that none of them would take here."""
        text, scope = self._at(n).text, self._scope
        if text not in scope.tokens or text in scope.continuing or text in scope.starting or text in "(),":
            return False
        begun = {token.text for token in self._tokens[:n]}
        return not any(mixfix.tokens[0] in begun for mixfix in scope.tokens[text])

    def _is_keyword(self, n: int) -> bool:
        text = self._at(n).text
        if not self._is_unknown_word(n) or is_letter(text) or self._is_call(n):
            return False
        if text in _OPENING_WORDS or text in _LATER_WORDS:
            return self._starts_operand(n + 1) or self._ends_operand(n - 1)
        following = self._at(n + 1)
        is_beside = following.kind in (WORD, NUMBER) and following.text not in (*_FIXED_WORDS, *_LATER_WORDS)
        is_beside = (is_beside and following.text not in self._scope.tokens) or following.text == "("
        return (is_beside and not self._scope.juxtaposes) or self._is_stranded(n + 1)

    def _begins_pattern(self, n: int) -> bool:
        return self._is_unknown_symbol(n) or self._is_keyword(n) or self._is_stranded(n)

    def _is_call(self, n: int) -> bool:
        return self._at(n + 1).text == "(" and self._at(n + 1).start == self._at(n).end

    def _ends_operand(self, n: int) -> bool:
        token = self._at(n)
        if token.kind == WORD:
            is_token = token.text in self._scope.tokens or token.text in (*_FIXED_WORDS, *_OPENING_WORDS)
            return not is_token and n not in self._taken
        if token.text == ")":
            opening = next((m for m in range(n, -1, -1) if self._after_group(m) == n + 1), 0)
            return not (self._at(opening - 1).kind == lexer.SUFFIX and self._is_call(opening - 1))
        is_closer = token.kind in (SYMBOL, UNKNOWN) and token.text[-1] in ("}", HOLE, *_BRACKETS.values())
        return token.kind == NUMBER or (is_closer and token.text[-1] != ">") or token.text == "□"

    def _starts_operand(self, n: int) -> bool:
        token = self._at(n)
        if token.kind == WORD:
            return token.text not in (*_FIXED_WORDS, *_LATER_WORDS)
        is_prefix = token.text in self._scope.starting or token.text in ("(", HOLE, "~", "¬", "⟨", "[]", "□")
        return token.kind == NUMBER or is_prefix or (token.kind == UNKNOWN and token.text in BINDING_LETTERS)

    def _after_group(self, n: int) -> int:
        """Gives the position after the parenthesis that closes this one, or else after this token."""
        depth = 0
        for m in range(n, len(self._tokens)):
            depth += self._tokens[m].parentheses_opened
            if depth <= 0:
                return m + 1
        return len(self._tokens)

    def _pattern(self, first: int) -> Iterator[Unknown]:
        token = self._at(first)
        opens_left = self._ends_operand(first - 1) and token.text not in (*_OPENING_WORDS, *BINDING_LETTERS)
        places = [first, *self._later_tokens(first, opens_left=opens_left)]
        parts = [HOLE] * opens_left
        for n, following in zip(places, [*places[1:], None], strict=True):
            has_hole = self._starts_operand(n + 1) if following is None else following > n + 1
            parts += [self._at(n).text, HOLE] if has_hole else [self._at(n).text]
        self._taken.update(places if token.kind == WORD else places[1:])
        if pattern_fault(tuple(parts)) is None and not {*'"“”„'} & {*"".join(parts)}:
            role = Role.INFIX if opens_left else Role.PREFIX
            yield Unknown(token.text, token.span, role, parts.count(HOLE), tuple(parts))

    def _later_tokens(self, first: int, *, opens_left: bool) -> list[int]:
        opener = self._at(first).text
        closer = "".join(_BRACKETS.get(c, c) for c in reversed(opener))
        rest, n = [], first + 1
        while self._at(n).kind not in (END, *_ARROWS) and self._at(n).text != ")":
            rest.append(n)
            n = self._after_group(n)
        if closer != opener and (end := next((n for n in rest if self._at(n).text == closer), None)):
            inner = [n for n in rest if n < end and self._at(n).text in (",", "/", *lexical.MAPS_TO)]
            return [*inner, end]
        if opener in _OPENING_WORDS:
            later = [n for n in rest if self._at(n).text in _LATER_WORDS]
            signs = [n for n in rest[1:2] if self._at(n).text in ("=", ".", ":=", "=>", "⇒")]
            return signs + list({self._at(n).text: n for n in reversed(later)}.values())[::-1]
        if rest and self._at(first).kind == WORD and self._is_stranded(rest[0]):
            return rest[:1]
        takes_a_dot = opener in BINDING_LETTERS or (opens_left and opener in "!?") or opener in "∀∃\\"
        is_dotted = len(rest) > 1 and self._at(rest[1]).text == "." and not (opens_left and opener == "\\")
        return rest[1:2] if (takes_a_dot and is_dotted) or (rest[1:] and self._is_stranded(rest[1])) else []

    def _arity(self, n: int) -> int:
        """Counts the arguments in the parentheses that open at this position."""
        arity, end, n = 1, self._after_group(n) - 1, n + 1
        while n < end:
            arity += self._at(n).text == ","
            n = self._after_group(n)
        return arity

    def _indices(self, n: int) -> int:
        return self._arity(n + 1) if self._is_call(n) else 0

    def _word(self, n: int) -> Unknown:
        token = self._at(n)
        if self._at(n + 1).kind == lexer.EXPONENT:
            return Unknown(token.text, token.span, Role.OPERATOR, 1)
        if self._is_call(n):
            return Unknown(token.text, token.span, self._role_of_call(n), self._arity(n + 1))
        if self._at(n - 1).text in lexical.MEMBERSHIP and not self._is_formula and not is_letter(token.text):
            return Unknown(token.text, token.span, Role.SET)
        role, within = self._role_of_atom(n)
        return Unknown(token.text, token.span, role, within=within)

    def _role_of_call(self, n: int) -> Role:
        is_first = n == 0 or self._at(n - 1).text in ("not", "or")
        is_last = self._at(self._after_group(n + 1)).text in ("", "or")
        if self._has_notation or (self._is_equation and not self._is_condition):
            return Role.OPERATOR
        if is_first and is_last:
            return Role.CONDITION if self._is_condition else Role.PREDICATE
        return Role.FUNCTION if is_first or (is_last and self._at(n - 1).text == "=") else Role.OPERATOR

    def _role_of_atom(self, n: int) -> tuple[Role, str]:
        before, after, scope = self._at(n - 1), self._at(n + 1), self._scope
        if before.kind == lexer.EXPONENT:
            return Role.NAT_PARAMETER, ""
        if not self._is_formula and not (self._is_equation and not self._is_condition):
            signs = [t.text for t in self._tokens if t.kind in (SIGN, UNKNOWN, WORD)]
            is_outside_calls = sum(t.parentheses_opened for t in self._tokens[:n]) == 0
            if is_outside_calls and not _ORDER_SIGNS.isdisjoint(signs):
                return Role.NAT_PARAMETER, ""
        if before.text == "(" and self._at(n - 2).kind == lexer.SUFFIX and self._is_call(n - 2):
            family = scope.relations.get(self._at(n - 2).text)
            is_declared = family and family.kind is Kind.RELATION and family.sorts
            if is_letter(self._at(n).text) and (
                not is_declared or (family and family.sort.name in scope.sorts)
            ):
                return Role.PARAMETER, family.sort.name if family and is_declared else ""
        is_a_name = (before.text, after.text) == (lexical.SLASH, "]") or after.text == lexical.FRESH
        if is_a_name and scope.grammar.name_sets:
            return Role.PARAMETER, scope.grammar.name_sets[0].name
        is_bound = before.kind == lexer.SUBSCRIPT or before.text == "for"
        return Role.PARAMETER if is_bound else Role.ATOM, ""
