"""Finds the rules in which a bound name is only a key of an environment, so that one new name will do.

    G[x ↦ T] ⊢ e : T' / G ⊢ λx:T.e : T ⇒ T'

An instance may take for `x` a key that `G` has already. Trying each at every binder takes exponential time.

A relation is *local* if its rules look up only names that are free in the source, and pass the map on only to
parts of the source, with an entry for each name that is bound round the part. By induction on proofs, it then
cannot tell apart two maps that agree on the source's free names.

Swap `x` with a new name in the premise above. If types hold no names, that changes only `e` and the keys of
the map, and the map agrees with the one for the new name on all that is free in `e`. So the new name gives
every result that `x` does.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

from tss.core.binders import Binder
from tss.core.conditions import as_written, terms_in
from tss.core.formulas import BLANK, LABEL, SOURCE, Relation
from tss.core.functions import Builtin, calls_in, is_call
from tss.core.grammar import may_hold_members
from tss.core.rules import Rule
from tss.core.sorts import Alternatives, GrammarSort
from tss.core.subsorts import is_subsort
from tss.core.symbols import Symbol
from tss.core.terms import App, Term, Var
from tss.core.traversal import rewrite, subterms

_Relations = Mapping[Symbol, Relation]


class Environments:
    def __init__(self, rules: Sequence[Rule], relations: Collection[Relation]) -> None:
        self._rules, self._relations = rules, relations

    @cached_property
    def _local(self) -> _Relations:
        """Assumes that all relations with a map as their index are, and strikes out those that are not."""
        local: _Relations = {r.symbol: r for r in self._relations if _has_a_map_as_index(r)}
        while broken := {
            r.conclusion.symbol
            for r in self._rules
            if r.conclusion.symbol in local and not _is_local(r, local)
        }:
            local = {symbol: relation for symbol, relation in local.items() if symbol not in broken}
        return local

    def mere_keys(self, rule: Rule) -> list[Term]:
        """Gives the names that the rule's source binds, and for which any choice is as good as another."""
        if rule.conclusion.symbol not in self._local:
            return []
        return [
            call.args[binder.binds[0].place]
            for call in calls_in(_as_written(rule.conclusion.args[SOURCE]))
            if isinstance(binder := call.symbol, Binder) and len(binder.binds) == 1
            if _binds_a_mere_key(rule, binder, call, self._local)
        ]


def _has_a_map_as_index(relation: Relation) -> bool:
    if len(relation.indices) != 1 or not isinstance(sort := relation.indices[0], GrammarSort):
        return False
    return len(sort.alternatives.maps) == 1 and sort.alternatives == Alternatives(maps=sort.alternatives.maps)


def _as_written(term: Term) -> Term:
    return rewrite(term, lambda v: _as_written(v.stands_for) if isinstance(v, Var) and v.stands_for else None)


def _in_conditions(rule: Rule) -> list[Term]:
    return [term for condition in as_written(rule.conditions) for term in terms_in(condition)]


def _is_local(rule: Rule, local: _Relations) -> bool:
    environment, *others = map(_as_written, rule.conclusion.args)
    (sort,) = local[rule.conclusion.symbol].indices
    if not isinstance(environment, Var) or not is_subsort(sort, environment.sort):
        return False
    if not rule.is_simple or any(premise.bound for premise in rule.premises):
        return False
    bound_round = dict(_parts(others[0], frozenset()))
    for formula in (premise.formula for premise in rule.premises):
        args = [_as_written(arg) for arg in formula.args]
        if formula.symbol in local and local[formula.symbol].indices == (sort,):
            index, entries = args[0], list[Term]()
            while isinstance(index, App) and index.symbol is Builtin.UPDATE:
                index, entries = index.args[0], [*entries, *index.children[1:]]
            part = args[SOURCE]
            if index is environment and part in bound_round and bound_round[part].issubset(entries[::2]):
                args[:1] = entries
        others += args

    names = sort.grammar.name_sets if isinstance(sort, GrammarSort) else ()
    free = [part for part, bound in bound_round.items() if part.sort in names and not bound]
    look_ups = [App(Builtin.LOOK_UP, (environment, name)) for name in free]

    def exposed(term: Term) -> tuple[Term, ...]:
        return () if term in look_ups else term.children

    return not any(environment in subterms(term, exposed) for term in (*others, *_in_conditions(rule)))


def _parts(term: Term, bound: frozenset[Term]) -> Iterator[tuple[Term, frozenset[Term]]]:
    """Gives the parts of a source that lie in no call but binders, with the names bound round each."""
    yield term, bound
    if isinstance(term, App) and isinstance(binder := term.symbol, Binder):
        for place in binder.other_places:
            yield from _parts(term.args[place], bound | {term.args[b.place] for b in binder.bound_at(place)})
    elif not is_call(term):
        for child in term.children:
            yield from _parts(child, bound)


def _binds_a_mere_key(rule: Rule, binder: Binder, call: App, local: _Relations) -> bool:
    ((place, names, scope),) = binder.binds
    name, bodies = call.args[place], [call.args[n] for n in scope]
    others = [*map(_as_written, rule.conclusion.args), *_in_conditions(rule)]
    for formula in (premise.formula for premise in rule.premises):
        args = [_as_written(arg) for arg in formula.args]
        if (relation := local.get(formula.symbol)) and isinstance(sort := relation.indices[0], GrammarSort):
            ((_, values),) = sort.alternatives.maps
            results = [
                s for s, arg in zip(relation.sorts[LABEL:], args[LABEL:], strict=True) if arg is not BLANK
            ]
            has_names = any(may_hold_members(each, names) for each in (values, *results))
            match args[0]:
                case App(symbol=Builtin.UPDATE, args=(Var() as before, key, value)) if key is name:
                    if args[SOURCE] in bodies and is_subsort(before.sort, sort) and not has_names:
                        args = [before, value, *args[LABEL:]]
                case _:
                    pass
        others += args
    # All that is left of the name and the bodies must be the binder itself.
    parts = [part for term in others for part in subterms(term)]
    return all(isinstance(term, Var) and parts.count(term) == 1 for term in (name, *bodies))
