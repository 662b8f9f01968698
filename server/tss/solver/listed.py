"""Works out calls on maps and sets whose elements can be listed, even if they are not closed.

    A = {a, b},  c ∉ A        gives        A = {a, b},  c != a,  c != b

`{a, b}` is no term while it is open whether `a` is `b`. So it stays a call, and other calls look it up among
the conditions. Each rewriting is the definition of its operation, said of the elements one by one.
"""

from collections.abc import Sequence
from itertools import combinations, product

from tss.core.collections import EMPTY, elements_of, entries_of, set_of
from tss.core.conditions import NEVER, Cases, Computed, Condition, Definition, Equation
from tss.core.functions import Builtin
from tss.core.terms import App, Term

_MOST_SUBSETS_OF = 6
"""The subsets of a set of up to this many elements are written out."""


def on_collections(
    result: Term, function: Builtin, args: tuple[Term, ...], context: Sequence[Condition]
) -> Cases | None:
    if function is Builtin.SET_OF:
        return _same_elements(args, elements_of(result))
    if function in (Builtin.LOOK_UP, Builtin.UPDATE, Builtin.DOMAIN):
        parts = (
            args[0].children
            if entries_of(args[0]) is not None
            else _literal(args[0], Builtin.MAP_OF, context)
        )
        return None if parts is None else _on_a_map(result, function, parts, args[1:])
    if function in (Builtin.MAP_OF, Builtin.FILL) or (right := _elements(args[1], context)) is None:
        return None
    if function is Builtin.IN:
        return [[Equation(args[0], element)] for element in right]
    if function is Builtin.NOT_IN:
        return [_outside(args[0], right)]
    if (left := _elements(args[0], context)) is not None:
        return _on_two_sets(result, function, left, right)
    if function is Builtin.SUBSET and args[1].closed and len(right) <= _MOST_SUBSETS_OF:
        return [[Equation(args[0], set_of(subset))] for subset in _subsets(right)]
    return None


def _literal(term: Term, function: Builtin, context: Sequence[Condition]) -> tuple[Term, ...] | None:
    definitions = (c for c in context if isinstance(c, Definition) and c.is_exact and c.result is term)
    return next((c.call.args for c in definitions if c.call.symbol is function), None)


def _elements(term: Term, context: Sequence[Condition]) -> tuple[Term, ...] | None:
    plain = elements_of(term)
    return _literal(term, Builtin.SET_OF, context) if plain is None else plain


def _subsets(elements: Sequence[Term]) -> list[tuple[Term, ...]]:
    return [some for size in range(len(elements) + 1) for some in combinations(elements, size)]


def _among(term: Term, elements: Sequence[Term]) -> Condition:
    if not elements:
        return NEVER
    return Computed(tuple([Equation(term, element) for element in elements]))


def _outside(term: Term, elements: Sequence[Term]) -> list[Condition]:
    return [Equation(term, element, positive=False) for element in elements]


def _is_set_of(result: Term, elements: Sequence[Term]) -> Condition:
    return Definition(result, App(Builtin.SET_OF, tuple(dict.fromkeys(elements))))


def _same_elements(left: Sequence[Term], right: Sequence[Term] | None) -> Cases | None:
    if right is None:
        return None
    return [[*(_among(term, right) for term in left), *(_among(term, left) for term in right)]]


def _on_a_map(result: Term, function: Builtin, parts: tuple[Term, ...], args: tuple[Term, ...]) -> Cases:
    """`parts` are keys and values in turn. Of two entries for one key, the later counts."""
    keys, values = parts[::2], parts[1::2]
    if function is Builtin.DOMAIN:
        return [[_is_set_of(result, keys)]]
    if function is Builtin.UPDATE:
        return [[Definition(result, App(Builtin.MAP_OF, (*parts, *args)))]]
    (wanted,) = args
    return [
        [Equation(wanted, key), Equation(result, value), *_outside(key, keys[n + 1 :])]
        for n, (key, value) in enumerate(zip(keys, values, strict=True))
    ]


def _on_two_sets(
    result: Term, function: Builtin, left: Sequence[Term], right: Sequence[Term]
) -> Cases | None:
    if function is Builtin.UNION:
        return [[_is_set_of(result, (*left, *right))]]
    if function is Builtin.SUBSET:
        return [[_among(term, right) for term in left]]
    if function is Builtin.INTERSECTION and result is EMPTY:
        return [[Equation(a, b, positive=False) for a, b in product(left, right)]]
    if function is Builtin.INTERSECTION and len(right) < len(left):
        left, right = right, left
    if len(left) > _MOST_SUBSETS_OF:
        return None
    cases = []
    for shared in _subsets(left):
        others = [term for term in left if term not in shared]
        case = [_among(term, right) for term in shared] + [
            c for term in others for c in _outside(term, right)
        ]
        cases.append([*case, _is_set_of(result, shared if function is Builtin.INTERSECTION else others)])
    return cases
