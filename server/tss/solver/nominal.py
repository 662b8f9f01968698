"""Works out binders, substitutions and `fn`, where some names are parameters.

| The condition | Becomes |
|---|---|
| `λy.y z = λx.e` | `e = x z`, `x != z` |
| `h = λx.x y` | `x = y` and `h = λx.x x`, or else `x != y` and `h` binds the first only |
| `r = (x y)[u/x]` | the same two cases |
| `A = fn(x y)` | `A = {x, y}` |

Why it keeps exactly the solutions. Binding `x` in `e` gives an abstraction just when `x` is not free in that
abstraction's scope, and `e` is the scope with `x` for its index. Binding and substituting look only at which
names are equal, so once each such question has its answer among the conditions, all instances go one way.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from tss.core.binders import Binder
from tss.core.builtins import Undecided, is_unknown
from tss.core.conditions import Cases, Computed, Condition, Definition, Equation, Test
from tss.core.functions import Builtin, FreeNames, Substitute, Uninterpreted
from tss.core.grammar import alternatives_of, argument_sorts
from tss.core.names import (
    doubts,
    free_names,
    leaves,
    may_hide,
    must_differ,
    opened,
    uses_of_names,
    value_without_doubts,
)
from tss.core.signature import is_of_sort
from tss.core.sorts import ConstantSet
from tss.core.substitution import fresh
from tss.core.terms import App, Term, Var, binder_among
from tss.solver.flattening import of_sort


def on_names(definition: Definition, context: Sequence[Condition]) -> Cases | None:
    result, call = definition.result, definition.call
    function = call.symbol
    with suppress(Undecided):
        if isinstance(function, FreeNames):
            return [[Definition(result, App(Builtin.SET_OF, tuple(free_names(call.args[0], function.sets))))]]
        if isinstance(function, Binder) and isinstance(result, App) and not is_unknown(result):
            return [_opening(function, call.args, result)] if binder_among(result.args) == function else []
        if isinstance(function, Binder) and (by_sort := _of_the_results_sort(definition)) is not None:
            return by_sort
        if not isinstance(function, Substitute) or call.args[-1].sort in function.sets:
            return _by_equal_names(definition, context)
    return None


def _of_the_results_sort(definition: Definition) -> Cases | None:
    """Sorts are closed under renaming, so an abstraction is of one just when it is as written.

    A power may be of a sort only by a condition on its exponent, so the question would come back for ever.
    """
    sort, written = definition.result.sort, App(definition.call.name, definition.call.args)
    if not isinstance(definition.result, Var) or not written.plain or is_of_sort(written, sort):
        return None
    return [
        [*(of_sort(arg, inner) for arg, inner in zip(written.args, row, strict=True)), definition]
        for row in argument_sorts(alternatives_of(sort), written)
    ]


def _opening(binder: Binder, args: Sequence[Term], abstraction: App) -> list[Condition]:
    parts = opened(abstraction, {place: args[place] for place in binder.marks})
    conditions: list[Condition] = [Equation(args[place], parts[place]) for place in binder.other_places]
    conditions += [Equation(args[a], args[b], positive=False) for a, b in must_differ(abstraction)]
    for place, names, scope in binder.binds:
        conditions += [c for n in scope for c in _not_free(args[place], names, abstraction.args[n])]
    return conditions


def _not_free(name: Term, names: ConstantSet, term: Term) -> Iterator[Condition]:
    for leaf in leaves(term):
        if leaf.sort is names:
            yield Equation(name, leaf, positive=False)
        elif may_hide(leaf, names):
            yield Computed((Test(App(Builtin.NOT_IN, (name, App(FreeNames((names,)), (leaf,))))),))


def _by_equal_names(definition: Definition, context: Sequence[Condition]) -> Cases | None:
    questions = [(name, leaf) for name, term in uses_of_names(definition.call) for leaf in doubts(name, term)]
    if any(may_hide(leaf, name.sort) for name, leaf in questions):
        return None
    differing = {frozenset(c.terms) for c in context if isinstance(c, Equation) and not c.positive}
    for name, leaf in questions:
        if frozenset((name, leaf)) not in differing:
            return [[Equation(name, leaf, positive), definition] for positive in (False, True)]
    value = value_without_doubts(definition.call)
    return [] if value is None else [[Equation(definition.result, value)]]


def up_to_renaming(conditions: Sequence[Condition]) -> Iterator[Definition]:
    """Gives conditions that follow, and that say what two ways of opening one abstraction have in common.

    `h = λx:T.e` is made of the parts `T` and `s`, where the *scope* `s` is `e` with `x` bound. `h` and its
    parts determine each other. The body `e` is `s` filled with `x`, and `e[u/x]` is `s` filled with `u`.
    """
    definitions = [c for c in conditions if isinstance(c, Definition) and c.is_exact]
    substitutions = [c for c in definitions if isinstance(c.call.symbol, Substitute)]
    for whole, call in ((c.result, c.call) for c in definitions):
        if not isinstance(binder := call.symbol, Binder):
            continue
        parts = []
        for place in binder.other_places:
            part = body = call.args[place]
            if names := [call.args[each.place] for each in binder.bound_at(place)]:
                part = fresh(Var("_scope"))
                yield _is_value(part, "scope", *names, body)
                yield _is_value(body, "filled", part, *names)
            for substitution in substitutions:
                term, value, name = substitution.call.args
                if term is body and names == [name]:
                    yield _is_value(substitution.result, "filled", part, value)
            yield _is_value(part, f"part {place}", whole)
            parts.append(part)
        yield _is_value(whole, f"made by {binder.name}", *parts)


def _is_value(result: Term, function: str, *args: Term) -> Definition:
    return Definition(result, App(Uninterpreted(function), args))
