"""Lets finitely many names stand for all.

Rules cannot tell apart two names that they do not mention: swapping them in a proof gives a proof. So:

- Where a rule may choose any name, it is enough to try the names *in play*, and one new one. In play are
  those that the rules mention, and those that are free in the values known so far.
- A result may have a name free that is neither mentioned nor free in the inputs. It then stands for its
  *orbit*: all that it becomes when such names are replaced, one to one, by others of that kind. A rule that
  uses the result tries the names that it has in play for them, and new ones.

An abstract function or condition could tell names apart. But running forward stops as soon as it needs one,
and by the same swap it needs one for a name that it tries if it does for any.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count

from tss.core.conditions import terms_in
from tss.core.functions import DefinedFunction
from tss.core.grammar import Grammar
from tss.core.rules import Rule
from tss.core.sorts import ConstantSet, GrammarSort, Sort
from tss.core.terms import App, Member, Term
from tss.core.traversal import subterms
from tss.engine.stepping.compiled.known import Args
from tss.engine.stepping.compiled.names import Names, NameSet


class Orbits:
    def __init__(self, rules: Sequence[Rule], names: Names) -> None:
        self._names = names
        grammar = _grammar_of(rules)
        self.sets = name_sets(rules)
        """The members of these are the names."""
        self.mentioned: NameSet = _mentioned(rules, grammar) if grammar and self.sets else frozenset()
        self.has_new_names = False
        """Until this is set, each result stands for itself alone."""

    def in_play(self, values: Iterable[Term]) -> NameSet:
        return self.mentioned | self._names.free_in(values)

    def to_try(self, names: ConstantSet, values: Args, *, is_any_as_good: bool) -> list[Member]:
        """The new name comes first, so that a family shows itself before its special cases do."""
        in_play = self.in_play(values)
        old = self.mentioned if is_any_as_good else in_play
        return [new_name(names, in_play), *in_order(name for name in old if name.sort is names)]

    def new_names(self, fixed: NameSet, outputs: Args) -> list[Member]:
        """`fixed` are the names that the inputs put in play."""
        found = self._names.free_in(outputs) - fixed
        return in_order(name for name in found if name.sort in self.sets) if found else []

    def renamings(self, new: Sequence[Member], fixed: NameSet, values: Args) -> list[dict[Member, Member]]:
        """Gives enough members of a result's orbit for a rule that knows these values."""
        renamings: list[dict[Member, Member]] = [{}]
        in_play = self.in_play(values)
        others, taken = in_order(in_play - fixed), {*in_play, *new}
        for name in new:
            unused = new_name(name.sort, taken) if name in in_play else name
            taken.add(unused)
            options = [unused, *(other for other in others if other.sort is name.sort)]
            renamings = [r | {name: each} for r in renamings for each in options if each not in r.values()]
        return renamings


def name_sets(rules: Sequence[Rule]) -> Collection[Sort]:
    return grammar.name_sets if (grammar := _grammar_of(rules)) else ()


def _grammar_of(rules: Sequence[Rule]) -> Grammar | None:
    """A binder in a formula of a rule is a variable of one of the grammar's sorts."""
    sorts = (variable.sort for rule in rules for variable in rule.variables)
    return next((sort.grammar for sort in sorts if isinstance(sort, GrammarSort)), None)


def new_name(names: Sort, taken: Collection[Term]) -> Member:
    assert isinstance(names, ConstantSet)
    return next(name for number in count() if (name := Member(names, number)) not in taken)


def in_order(names: Iterable[Member]) -> list[Member]:
    return sorted(names, key=lambda name: (not name.is_named, name.number, name.name))


def _mentioned(rules: Sequence[Rule], grammar: Grammar) -> NameSet:
    """A name that only its set's declaration lists is like any other."""
    waiting = [term for rule in rules for term in _terms_of_a_rule(rule)]
    waiting += [p for productions in grammar.productions.values() for p in productions if type(p) is Member]
    found, functions = set(), set()
    for part in (part for term in waiting for part in subterms(term)):
        if type(part) is Member and part.sort in grammar.name_sets:
            found.add(part)
        elif isinstance(part, App) and isinstance(f := part.symbol, DefinedFunction) and f not in functions:
            functions.add(f)
            for patterns, result, conditions in f.equations:
                waiting += [*patterns, result, *(term for c in conditions for term in terms_in(c))]
    return frozenset(found)


def _terms_of_a_rule(rule: Rule) -> Iterator[Term]:
    yield rule.conclusion
    yield from (premise.formula for premise in rule.premises)
    for condition in (*rule.conditions, *(c for premise in rule.premises for c in premise.conditions)):
        yield from terms_in(condition)
