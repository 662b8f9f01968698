"""Prints terms and atoms in Coq's syntax. `N_scope` is open, and sets and numbers are coerced to `term`."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from tss.coq.statement.logic import (
    ARGUMENTS,
    SUBSCRIPTED,
    Atom,
    Compare,
    Either,
    Equal,
    Exists,
    Fact,
    Forall,
    Kind,
    Numbered,
    Table,
    free_in,
    type_of,
)
from tss.coq.statement.vocabulary import Vocabulary, is_tuple
from tss.core.functions import Builtin
from tss.core.sorts import INT, NAT, TERM, ConstantSet, Sort, is_numeric
from tss.core.substitution import substitute
from tss.core.terms import App, Member, Term, Var, variables_of

_OPERATORS = {
    Builtin.PLUS: ("+", 1),
    Builtin.MINUS: ("-", 1),
    Builtin.TIMES: ("*", 2),
    Builtin.DIV: ("/", 2),
    Builtin.MOD: ("mod", 2),
}
_TIGHTEST = 3


class Printer:
    def __init__(self, vocabulary: Vocabulary, bound: Mapping[Var, str] | None = None) -> None:
        """A variable that is not bound is printed under its own name."""
        self.vocabulary, self._bound = vocabulary, bound or {}

    def binding(self, variables: Iterable[Var], beside: Iterable[Var] = ()) -> "Printer":
        """Gives a printer that has names for the variables, apart from those of the others."""
        bound = dict(self._bound)
        taken = {*bound.values(), *map(self.name, beside)}
        for variable in variables:
            bound[variable] = self.vocabulary.names.local(variable.name, taken)
            taken.add(bound[variable])
        return Printer(self.vocabulary, bound)

    def name(self, variable: Var) -> str:
        return self._bound.get(variable, variable.name)

    def type(self, sort: Sort) -> str:
        if sort is TERM or is_numeric(sort):
            return "term" if sort is TERM else "N" if sort is NAT else "Z"
        assert isinstance(sort, ConstantSet)
        # The type of a variable with subscripts is a function, and is no set of the file's.
        return self.vocabulary.sets[sort].type if sort in self.vocabulary.sets else sort.name

    def binders(self, variables: Sequence[Var]) -> str:
        groups = groupby(variables, key=lambda variable: variable.sort)
        return " ".join(f"({' '.join(map(self.name, own))} : {self.type(sort)})" for sort, own in groups)

    def term(self, term: Term) -> str:
        """Prints an argument that Coq expects to be a `term`."""
        if isinstance(term, Var):
            return self.name(term)
        return self.explicit(term) if type_of(term) is NAT else self._bare(term)

    def explicit(self, term: Term) -> str:
        """Prints a `term` where Coq would insert no coercion."""
        sort = type_of(term)
        if sort is TERM:
            return self.term(term)
        if sort is NAT:
            is_negative = isinstance(term, Member) and term.number < 0
            return f"(Num ({term.name}))" if is_negative else f"(Num {self.value(term, NAT)})"
        assert isinstance(sort, ConstantSet)
        return f"({self.vocabulary.sets[sort].injection} {self._bare(term)})"

    def value(self, term: Term, sort: Sort) -> str:
        """Prints an argument of the given type."""
        if isinstance(term, Member) and is_numeric(sort):
            return f"({term.number})%Z" if sort is INT else str(term.number)
        return self.term(term)

    def _bare(self, term: Term) -> str:
        if isinstance(term, Var):
            return self.name(term)
        assert isinstance(term, App)
        if isinstance(term, Member):
            assert isinstance(term.sort, ConstantSet)
            return self.vocabulary.sets[term.sort].members[term.name]
        if isinstance(term.symbol, Numbered):
            return f"({self.vocabulary.sets[term.symbol.constants].numbered} {self.value(term.args[0], NAT)})"
        if isinstance(term.symbol, Table):
            return self._table(term.symbol, term.args)
        if term.symbol is ARGUMENTS:
            return self.list(term.args) if term.args else "(@nil term)"
        if is_tuple(term):
            first, second, *rest = term.args
            return f"(Tuple {self.term(first)} {self.term(second)} {self.list(rest)})"
        return _applied(self.vocabulary.operators[term.symbol].name, map(self.term, term.args))

    def _table(self, table: Table, args: Sequence[Term]) -> str:
        inner, values = (
            self.binding([table.index], beside=variables_of(args)),
            dict(zip(table.variables, args, strict=True)),
        )
        index, body = inner.name(table.index), inner.explicit(substitute(table.otherwise, values))
        if table.entries:
            cases = [
                f"{self.value(key, table.index.sort)} => {self.explicit(substitute(value, values))}"
                for key, value in table.entries
            ]
            body = f"match {index} with {' | '.join(cases)} | _ => {body} end"
        return f"(fun {inner.binders([table.index])} => {body})"

    def list(self, terms: Sequence[Term]) -> str:
        return f"[{'; '.join([_opened(self.explicit(term)) for term in terms])}]"

    def number(self, term: Term, *, is_signed: bool, level: int = 0) -> str:
        """Prints arithmetic. The caller opens `Z_scope` if it is signed."""
        if isinstance(term, Member):
            return f"({term.number})" if term.number < 0 else str(term.number)
        if isinstance(term, App) and isinstance(term.symbol, Builtin):
            sign, own = _OPERATORS[term.symbol]
            right = self.number(term.args[-1], is_signed=is_signed, level=own + 1)
            if len(term.args) == 1:
                return f"(- {self.number(term.args[0], is_signed=is_signed, level=_TIGHTEST)})"
            text = f"{self.number(term.args[0], is_signed=is_signed, level=own)} {sign} {right}"
            return text if own >= level else f"({text})"
        if isinstance(term, Var):
            return f"Z.of_N {self.name(term)}" if is_signed and term.sort is NAT else self.name(term)
        assert isinstance(term, App)
        norm = f"{term.name} {self.term(term.args[0])}"
        return f"Z.of_N ({norm})" if is_signed else norm

    def atom(self, atom: Atom | None) -> str:
        match atom:
            case None:
                return "False"
            case Fact():
                return self._fact(atom)
            case Equal():
                return self._equation(atom, "=")
            case Compare(left, sign, right, is_signed):
                sides = [self.number(side, is_signed=is_signed) for side in (left, right)]
                text = f" {'<>' if sign == '!=' else sign} ".join(sides)
                return f"({text})%Z" if is_signed else text
            case Forall():
                return self._forall(atom)
            case Either(alternatives):
                if len(alternatives) == 1:
                    return self._exists(alternatives[0])
                texts = ((self._exists(each), bool(each.bound)) for each in alternatives)
                return " \\/ ".join(f"({text})" if is_open else text for text, is_open in texts)

    def operand(self, atom: Atom) -> str:
        """Prints an atom so that it can stand before an arrow or in a conjunction."""
        text = self.atom(atom)
        is_negation = isinstance(atom, Forall) and not atom.bound and len(atom.guards) == 1
        is_tight = isinstance(atom, Fact | Equal | Compare) or (is_negation and "->" not in text)
        return text if is_tight else f"({text})"

    def formula(self, fact: Fact) -> str:
        return _applied(fact.predicate.constructor, map(self.term, fact.args))

    def _fact(self, fact: Fact) -> str:
        predicate = fact.predicate
        if predicate.template:
            args = [self.term(arg) for arg in fact.args]
            if predicate.kind is Kind.OPAQUE_FUNCTION:
                args[-1] = self.explicit(fact.args[-1])
            if predicate is SUBSCRIPTED:
                args[1] = self.value(fact.args[1], self.vocabulary.type(fact.args[1].sort))
            return predicate.template.format(*args)
        if fact.is_avoided:
            assert fact.avoiding is not None
            return f"{fact.avoiding.name} {self.formula(fact)}"
        avoiding = [fact.avoiding.name] if fact.avoiding else []
        return " ".join([predicate.name, *avoiding, *map(self.term, fact.args)])

    def _equation(self, equation: Equal, sign: str) -> str:
        left, right, sort = equation.left, equation.right, equation.sort
        if sort is TERM:
            return f"{_opened(self.explicit(left))} {sign} {_opened(self.term(right))}"
        return f"{_opened(self.value(left, sort))} {sign} {_opened(self.value(right, sort))}"

    def _forall(self, atom: Forall) -> str:
        inner = self.binding(atom.bound, beside=free_in([atom]))
        guards = list(atom.guards)
        if atom.conclusion is None and guards:
            last = guards.pop()
            if isinstance(last, Equal):
                conclusion = inner._equation(last, "<>")
            else:
                conclusion = f"~ {inner.atom(last)}" if isinstance(last, Fact) else f"~ ({inner.atom(last)})"
        else:
            conclusion = inner.atom(atom.conclusion)
        body = " -> ".join([*map(inner.operand, guards), conclusion])
        return f"forall {inner.binders(atom.bound)}, {body}" if atom.bound else body

    def _exists(self, exists: Exists) -> str:
        inner = self.binding(exists.bound, beside=free_in([Either((exists,))]))
        body = " /\\ ".join(map(inner.operand, exists.atoms)) or "True"
        return f"exists {inner.binders(exists.bound)}, {body}" if exists.bound else body


def _applied(name: str, args: Iterable[str]) -> str:
    text = " ".join([name, *args])
    return text if text == name else f"({text})"


def _opened(argument: str) -> str:
    """Takes the parentheses off what was printed as an argument."""
    return argument[1:-1] if argument.startswith("(") and argument.endswith(")") else argument
