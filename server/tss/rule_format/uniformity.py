"""Uniformity: no two sources, and no two targets of premises with one source, differ only in names.

    f(x) --> c                          f(y) --> d
    x --> y / g(x) --> y                x --> z / h(x) --> z

The first two rules clash in their sources, and the last two in the targets of their premises. The paper needs
this because S-types are compared as they are written: renamed copies of one rule would each have their own.

Templates are compared instance by instance, so `y_{i}` can clash with itself for another `i`. No clash is
missed: two spellings are cleared only if the solver is certain that no instances of them clash, and leaving
out the conditions on plain variables only adds instances.

A `_` in a source has no name of its own, so it is read as whatever the other source has in its place.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.cancellation import checkpoint
from tss.core.conditions import Condition, Equation, substitute_all
from tss.core.properties import Property
from tss.core.rules import Rule, per_rule
from tss.core.substitution import apply, renaming
from tss.core.symbols import Placeholder, Symbol
from tss.core.terms import App, Term, Var, tuple_of, variables_of
from tss.core.traversal import subterms
from tss.core.wildcards import is_wildcard
from tss.rule_format.dyadic import dyadic_source, dyadic_target
from tss.rule_format.system import System, transition_premises
from tss.rule_format.violations import NonUniform, Occurrence
from tss.solver.index import Index
from tss.solver.solve import solve

_NOTHING = tuple_of(())
_MAX_COINCIDENCES = 5_000


class _Spelling(NamedTuple):
    """How a rule writes a source, or a premise.

    Two clash if some instances have the same `kept`, and a renaming that spares it turns one `named` into
    the other. For a premise these are its source and its target. A rule's source is all `named`.
    """

    kept: App
    named: App
    conditions: tuple[Condition, ...]

    @property
    def terms(self) -> tuple[App, App]:
        return self.kept, self.named


class _Form(NamedTuple):
    """A spelling taken apart into its terms with plain variables blanked out, and those in order."""

    skeleton: App
    kept: tuple[Var, ...]
    named: tuple[Var, ...]
    conditions: tuple[Condition, ...]


class _Coincidence(NamedTuple):
    """One way in which subscripted variables can be the same, and what it needs of their subscripts."""

    representatives: dict[Var, Var]
    assumed: tuple[Condition, ...]


def non_uniform_sources(system: System, symbol: Symbol) -> Iterator[NonUniform]:
    return _clashes(_source_spelling(rule, system.prop) for rule in system.rules.of(symbol))


def non_uniform_targets(system: System, symbol: Symbol) -> Iterator[NonUniform]:
    return _clashes(each for rule in system.rules.of(symbol) for each in _target_spellings(rule, system.prop))


@per_rule
def _source_spelling(rule: Rule, prop: Property) -> tuple[_Spelling, Occurrence]:
    source = dyadic_source(rule.conclusion, prop)
    return _Spelling(_NOTHING, source, _on_parameters(rule.conditions)), Occurrence(rule, place=None)


@per_rule
def _target_spellings(rule: Rule, prop: Property) -> tuple[tuple[_Spelling, Occurrence], ...]:
    found = []
    for place, premise in transition_premises(rule):
        if premise.formula.symbol == rule.conclusion.symbol:
            spelling = _Spelling(
                kept=dyadic_source(premise.formula, prop),
                named=dyadic_target(premise.formula, prop),
                conditions=_on_parameters(rule.conditions + premise.conditions),
            )
            found.append((spelling, Occurrence(rule, place)))
    return tuple(found)


def _on_parameters(conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
    return tuple([c for c in conditions if all(v.is_parameter for v in c.variables)])


def _clashes(spellings: Iterable[tuple[_Spelling, Occurrence]]) -> Iterator[NonUniform]:
    """Blames the spelling with a subscript, or else the rarer one, or else the later one."""
    places: dict[_Spelling, list[Occurrence]] = {}
    uses: Counter[tuple[App, App]] = Counter()
    for spelling, occurrence in spellings:
        places.setdefault(spelling, []).append(occurrence)
        uses[spelling.terms] += 1
    ranked = sorted(places, key=lambda s: (any(v.subscript for v in s.named.variables), -uses[s.terms]))
    occurrences = [places[spelling] for spelling in ranked]
    forms = [_form(found[0].rule, spelling) for spelling, found in zip(ranked, occurrences, strict=True)]
    index = Index((form.skeleton, rank) for rank, form in enumerate(forms))
    for rank, form in enumerate(forms):
        checkpoint()
        for other in index.candidates(form.skeleton) if form.named else ():
            if other > rank:
                break
            differing = _clash(form, forms[other])
            if occurrences[rank][0].place is None:
                differing = tuple(pair for pair in differing if not any(map(is_wildcard, pair)))
            if differing:
                for occurrence in occurrences[rank]:
                    preferred = occurrence if other == rank else occurrences[other][0]
                    yield NonUniform(occurrence.rule, occurrence.place, other=preferred, renaming=differing)
                break


@per_rule
def _form(rule: Rule, spelling: _Spelling) -> _Form:
    """The rule is passed only so that the result is remembered with it."""

    def plain_variables(term: Term) -> tuple[Var, ...]:
        return tuple(
            [t for t in subterms(term) if isinstance(t, Var) and not t.is_parameter and not t.stands_for]
        )

    both = tuple_of(spelling.terms)
    skeleton = apply(both, {v: _blank_for(v) for v in both.variables if not v.is_parameter or v.stands_for})
    return _Form(
        skeleton, plain_variables(spelling.kept), plain_variables(spelling.named), spelling.conditions
    )


def _blank_for(variable: Var) -> App:
    """A renaming keeps sorts. The variable for a call can be given any name, so it clashes with none."""
    return App(Placeholder(repr(variable.stands_for or variable.sort)))


def _clash(first: _Form, second: _Form) -> tuple[tuple[Var, Var], ...]:
    """Gives the pairs of variables in which two instances differ, or none if the forms do not clash.

    Parameters never stand for variables, so instances with one skeleton list their variables in step.
    """
    if len(first.named) != len(second.named) or len(first.kept) != len(second.kept):
        return ()
    mine, theirs = [*first.kept, *first.named], [*second.kept, *second.named]
    subscripts = [v.subscript for v in theirs if isinstance(v.subscript, Var)]
    if mine == theirs and not subscripts:
        return ()
    apart = renaming(
        dict.fromkeys((*second.skeleton.variables, *variables_of(second.conditions), *subscripts))
    )
    theirs = [v.with_subscript(apart[v.subscript]) if isinstance(v.subscript, Var) else v for v in theirs]
    conditions = first.conditions + substitute_all(second.conditions, apart)
    skeletons = (first.skeleton, apply(second.skeleton, apart))

    def is_possible(assumed: tuple[Condition, ...]) -> bool:
        return bool(solve([skeletons], conditions + assumed))

    for same, assumed in _coincidences(list(dict.fromkeys(mine + theirs)), is_possible):
        left, right = [same.get(v, v) for v in mine], [same.get(v, v) for v in theirs]
        if _is_proper_renaming(left, right, kept=len(first.kept)) and is_possible(assumed):
            pairs = zip(first.kept + first.named, second.kept + second.named, left, right, strict=True)
            return tuple(dict.fromkeys((a, b) for a, b, x, y in pairs if x is not y))
    return ()


def _coincidences(
    variables: list[Var], is_possible: Callable[[tuple[Condition, ...]], bool]
) -> list[_Coincidence]:
    """Takes the subscripted variables in turn. Each is new, or the same as an earlier one of its name."""
    ways = [_Coincidence({}, assumed=())]
    for variable in variables:
        if variable.subscript is None:
            continue
        longer = []
        for same, assumed in ways:
            earlier = {
                other: Equation(other.subscript, variable.subscript)
                for other in same.values()
                if other.name == variable.name and other.subscript
            }
            all_differ = [equal.negated() for equal in earlier.values()]
            longer.append(_Coincidence(same | {variable: variable}, (*assumed, *all_differ)))
            for other, equal in earlier.items():
                longer.append(_Coincidence(same | {variable: other}, (*assumed, equal)))
        ways = [way for way in longer if is_possible(way.assumed)]
        if len(ways) > _MAX_COINCIDENCES:
            raise OutOfSteps
    return ways


def _is_proper_renaming(left: list[Var], right: list[Var], kept: int) -> bool:
    """Tells whether a one-to-one renaming changes `left` into `right`, and spares the first `kept`."""
    pairs = set(zip(left, right, strict=True))
    return left != right and left[:kept] == right[:kept] and len(pairs) == len(set(left)) == len(set(right))
