"""Reads what tss prints for a specification with binders, with a parser of its own."""

import re

from tests.soundness.binders.terms import (
    MARK,
    NAME_SETS,
    OPERATORS,
    SCOPES,
    Var,
    abstraction,
    is_compound,
    variables,
)
from tests.soundness.binders.tree import BUILT_IN, DEFINED, SIGNS, Formula

_TOKEN = re.compile(r"(?:Name|Chan)\(\d+\)|-->(?:_r)?|-/->(?:_r)?|--|!=|\w[\w']*|\S")
_INFIX = {"∪": "union", "∖": "diff"}


class Unreadable(Exception):
    """The text uses notation that the trials do not know."""


class Reader:
    """A word that is not among the variables is an operator or a name."""

    def __init__(self, text, declared=None, in_play=()):
        self._in_play = in_play
        self._tokens, self._variables = ["", *reversed(_TOKEN.findall(text))], declared or {}

    def whole(self, read):
        found = read(self)
        self._expect("")
        return found

    def _take(self, *tokens):
        return self._tokens.pop() if self._tokens[-1] in tokens else None

    def _expect(self, *tokens):
        if (token := self._take(*tokens)) is None:
            raise Unreadable(self._tokens[-1])
        return token

    def _several(self, read):
        found = [read()]
        while self._take(","):
            found.append(read())
        return found

    def formula(self):
        source, _, label = self.term(), self._expect("--"), self.term()
        relation = "r" if self._expect("-->", "-->_r").endswith("_r") else "default"
        return Formula(relation, source, label, self.term())

    def conditions(self):
        return tuple(self._several(self._condition))

    def _condition(self):
        left = self.term()
        if self._take("--"):
            label, arrow = self.term(), self._expect("-/->", "-/->_r")
            return Formula("r" if arrow.endswith("_r") else "default", left, label)
        return (self._expect(*SIGNS), left, self.term())

    def term(self):
        term = self._atom()
        while self._take("["):
            first, sign, second = self.term(), self._expect("/", "↦"), self.term()
            term = ("subst" if sign == "/" else "update", term, first, second)
            self._expect("]")
        return (_INFIX[sign], term, self._atom()) if (sign := self._take(*_INFIX)) else term

    def _member(self):
        key = self.term()
        return ("↦", key, self.term()) if self._take("↦") else key

    def _atom(self):
        if self._take("{"):
            members = [] if self._tokens[-1] == "}" else self._several(self._member)
            self._expect("}")
            return ("{}", *members)
        if not re.match(r"\w", word := self._tokens[-1]):
            raise Unreadable(word)
        self._tokens.pop()
        if word not in (*OPERATORS, *BUILT_IN, *DEFINED):
            return self._variables.get(word, word)
        times, args = self._exponent() if self._take("^") else 1, []
        if self._take("("):
            args = self._several(self.term)
            self._expect(")")
        for _ in range(times):
            args = [self._applied(word, args)]
        return args[0]

    def _exponent(self):
        has_braces = self._take("{")
        if not (digits := self._tokens.pop()).isdigit():
            raise Unreadable(digits)
        if has_braces:
            self._expect("}")
        return int(digits)

    def _applied(self, operator, args):
        """A bound name that is not in play is in no variable's value, so it captures only as written."""
        names = [args[place] for place in SCOPES.get(operator, ())]
        captured = self._in_play if names and variables(*args) else ()
        is_private = [type(name) is str and name not in captured for name in names]
        if not any(is_private):
            return (operator, *args)
        if not all(is_private) or any(map(_has_open_call, args)):
            raise Unreadable(operator)
        return abstraction(operator, args)


def _has_open_call(term):
    if not is_compound(term):
        return False
    is_binder_call = term[0] in SCOPES and term[1] != MARK
    is_call = term[0] in (*BUILT_IN, *DEFINED) and term[0] != "{}"
    return is_binder_call or is_call or any(map(_has_open_call, term[1:]))


def family(line, in_play):
    """Gives the formula and the conditions of a line that `step` prints."""
    parts = re.fullmatch(r"(.*?)(?: +for (.*?))?(?: +where (.*?))?(?: +#.*)?", line)
    declared = {}
    for each in parts[2].split(", ") if parts[2] else ():
        name, _, sort = each.removeprefix("any ").partition(" in ")
        sort = sort.partition(" ∩ ")[0] or "term"
        if sort not in (*NAME_SETS, "Exp", "Val", "Lab", "Names", "Store", "term"):
            raise Unreadable(sort)
        declared[name] = Var(name, sort)
    conditions = Reader(parts[3], declared, in_play).whole(Reader.conditions) if parts[3] else ()
    return Reader(parts[1], declared, in_play).whole(Reader.formula), conditions
