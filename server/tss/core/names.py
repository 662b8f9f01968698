"""What can be done with names: binding, opening, substituting, and listing the free ones.

Terms may hold variables. Most functions here take names that look different to be different, and a variable
to hold none. `doubts` lists where that could be wrong, and `value_on_names` asks it first.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

from tss.core.binders import Binder
from tss.core.budget import charge_symbols
from tss.core.builtins import Undecided, is_reserved
from tss.core.collections import FINITE_SET, MAP, can_be_ordered, map_of, set_of
from tss.core.functions import FreeNames, Substitute
from tss.core.grammar import may_hold_members
from tss.core.signature import may_be_of_sort
from tss.core.sorts import ConstantSet, Sort
from tss.core.terms import App, BoundName, Member, Term, Var, binder_among, is_opaque


class KeysMerge(Exception):
    """Two keys of a map have become one."""


def leaves(term: Term) -> list[Term]:
    """Gives each free member of a set, each variable and each opaque part once, from left to right."""
    found, seen, waiting = [], set(), [term]
    while waiting:
        if (part := waiting.pop()) in seen:
            continue
        seen.add(part)
        if type(part) is Member or type(part) is Var or is_opaque(part):
            found.append(part)
        else:
            waiting += part.children[::-1]
    charge_symbols(len(seen))
    return found


def may_hide(leaf: Term, names: Sort) -> bool:
    """Tells whether it may stand for a term with such a name in it, without being a parameter over them."""
    if isinstance(leaf, Var):
        return isinstance(names, ConstantSet) and not leaf.is_parameter and may_hold_members(leaf.sort, names)
    return is_opaque(leaf)


def doubts(name: Term, term: Term) -> Iterator[Term]:
    """Gives the leaves that are not the name, and yet are it or hold it in some instance."""
    if is_reserved(name) or (name.closed and term.closed and term.plain):
        return
    for leaf in leaves(term):
        are_open = not (leaf.closed and name.closed) and not is_reserved(leaf)
        if may_hide(leaf, name.sort) or (leaf.sort is name.sort and leaf is not name and are_open):
            yield leaf


def uses_of_names(call: App) -> list[tuple[Term, Term]]:
    """Gives each name that a binder's call or a substitution looks for, with each term that it looks in."""
    if isinstance(binder := call.symbol, Binder):
        return [(call.args[each.place], call.args[n]) for each in binder.binds for n in each.scope]
    term, _, name = call.args
    return [(name, term)]


def value_on_names(call: App) -> Term | None:
    """Gives None if the call is undefined, and raises `Undecided` if its instances differ."""
    if isinstance(function := call.symbol, FreeNames):
        found = free_names(call.args[0], function.sets)
        if not can_be_ordered(found):
            raise Undecided
        return set_of(found)
    if isinstance(function, Substitute) and (name := call.args[-1]).sort not in function.sets:
        if any(may_be_of_sort(name, names) for names in function.sets):
            raise Undecided
        return None
    if any(True for name, term in uses_of_names(call) for _ in doubts(name, term)):
        raise Undecided
    return value_without_doubts(call)


def value_without_doubts(call: App) -> Term | None:
    """Evaluates a binder's call or a substitution."""
    if isinstance(call.symbol, Binder):
        return abstraction(call.symbol, call.args)
    return substituted(*call.args)


def free_names(term: Term, sets: Collection[Sort]) -> list[Term]:
    """Parameters are among them. It raises `Undecided` if a variable may hold more."""
    found = leaves(term)
    if not (term.closed and term.plain) and any(may_hide(leaf, names) for leaf in found for names in sets):
        raise Undecided
    return [leaf for leaf in found if leaf.sort in sets]


def abstraction(binder: Binder, args: Sequence[Term]) -> App:
    """Binds the names that the arguments have in the binding positions."""
    parts: dict[int, Term] = dict(binder.marks)
    for place in binder.other_places:
        bound = list(enumerate(binder.bound_at(place)))
        indices = {args[each.place]: (each.names, index) for index, each in reversed(bound)}
        parts[place] = _with_indices(args[place], indices) if indices else args[place]
    return App(binder.name, tuple([parts[place] for place in range(binder.arity)]))


def _with_indices(term: Term, indices: Mapping[Term, tuple[ConstantSet, int]]) -> Term:
    def index_for(part: Term, depth: int) -> Term | None:
        if part not in indices:
            return None
        names, index = indices[part]
        return BoundName(names, depth + index)

    return _rewritten(term, index_for)


def opened(term: App, values: Mapping[int, Term]) -> tuple[Term, ...]:
    """Gives an abstraction's arguments, with these values in its binding positions and for their uses."""
    binder = binder_among(term.args)
    assert binder is not None
    return tuple([values.get(n) or opened_at(term, n, values) for n in range(binder.arity)])


def opened_at(term: App, place: int, values: Mapping[int, Term]) -> Term:
    """Gives one of those arguments. It raises `Undecided` if keys merge, or have no certain order."""
    binder = binder_among(term.args)
    assert binder is not None
    by_index = [values[each.place] for each in binder.bound_at(place)]

    def value_for(part: Term, depth: int) -> Term | None:
        if part.loose <= depth:
            return part
        if type(part) is BoundName:
            return part if part.binder else by_index[part.number - depth]
        return None

    try:
        return _rewritten(term.args[place], value_for)
    except KeysMerge:
        raise Undecided from None


def opened_if_fresh(term: App, names: Mapping[int, Term]) -> tuple[Term, ...] | None:
    """Opens it at closed names, or gives None if binding them again would make another term."""
    binder = binder_among(term.args)
    assert binder is not None
    for each in binder.binds:
        for place in each.scope:
            if any(True for _ in doubts(names[each.place], term.args[place])):
                raise Undecided
            if names[each.place] in leaves(term.args[place]):
                return None
    if any(names[first] is names[second] for first, second in must_differ(term)):
        return None
    return opened(term, names)


def must_differ(term: App) -> Iterator[tuple[int, int]]:
    """Gives the pairs of binding positions of which the later would capture a use of the earlier."""
    binder = binder_among(term.args)
    assert binder is not None
    for place in binder.other_places:
        bound = binder.bound_at(place)
        for index, earlier in enumerate(bound):
            later = [each for each in bound[:index] if each.names is earlier.names]
            if later and _uses(term.args[place], index):
                yield from ((earlier.place, each.place) for each in later)


def _uses(term: Term, index: int) -> bool:
    if term.loose <= index:
        return False
    if type(term) is BoundName:
        return not term.binder and term.number == index
    charge_symbols(1)
    return any([_uses(child, index + added) for child, added in _children_with_depths(term)])  # noqa: C419


def substituted(term: Term, value: Term, name: Term) -> Term | None:
    """Nothing can be captured, as no binder has a name. It gives None if two keys of a map merge."""
    try:
        return _rewritten(term, lambda part, _: value if part is name else None)
    except KeysMerge:
        return None


def with_names_replaced(term: Term, values: Mapping[Term, Term]) -> Term:
    """Replaces several free names at once. It raises what `rebuilt` does."""
    return _rewritten(term, lambda part, _: values.get(part))


def _children_with_depths(term: Term) -> list[tuple[Term, int]]:
    """Gives each child with how many names the term binds in it."""
    binder = binder_among(term.children)
    return [(child, len(binder.bound_at(n)) if binder else 0) for n, child in enumerate(term.children)]


def _rewritten(term: Term, replacement: Callable[[Term, int], Term | None]) -> Term:
    """`replacement` is told how many names are bound round a part, and gives None to go on inside it."""
    done: dict[tuple[Term, int], Term] = {}

    def rewritten(part: Term, depth: int) -> Term:
        if (replaced := replacement(part, depth)) is not None:
            return replaced
        if not part.children:
            return part
        if (part, depth) not in done:
            children = [rewritten(child, depth + added) for child, added in _children_with_depths(part)]
            done[part, depth] = rebuilt(part, tuple(children))
        return done[part, depth]

    result = rewritten(term, 0)
    charge_symbols(len(done))
    return result


def rebuilt(term: Term, children: tuple[Term, ...]) -> Term:
    """Puts maps and sets in order again. It raises `KeysMerge`, or `Undecided` if no order is certain."""
    if children == term.children or not isinstance(term, App) or term.symbol not in (MAP, FINITE_SET):
        return term.with_children(children)
    keys = dict.fromkeys(children if term.symbol is FINITE_SET else children[::2])
    if term.symbol is MAP and 2 * len(keys) < len(children):
        raise KeysMerge
    if not can_be_ordered(keys):
        raise Undecided
    return set_of(keys) if term.symbol is FINITE_SET else map_of(dict(zip(keys, children[1::2], strict=True)))


def reserved_names(parameters: Sequence[Var], avoided: Sequence[Term]) -> dict[Var, Term]:
    """Gives each parameter a reserved name of its own, which is free in none of the terms."""
    taken = [
        leaf.number
        for term in avoided
        for leaf in leaves(term)
        if isinstance(leaf, Member) and is_reserved(leaf)
    ]
    least = min(taken, default=0)
    return {
        parameter: Member(parameter.sort, least - number)
        for number, parameter in enumerate(parameters, 1)
        if isinstance(parameter.sort, ConstantSet)
    }
