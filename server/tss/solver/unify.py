"""Unification and matching, with sorts and powers.

Powers make unification branch: `g^{i}(x) = g(c)` has one solution for i = 0 and one for i = 1. Each split
below is a case distinction on exponents, so the solutions together are exactly the common instances.

A variable of a grammar's sort is first bound like a plain one. `sorting` then narrows its value to that sort.

Terms have no bound names, so this is unification up to α, provided that no variable takes a loose piece.
"""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from tss.core.budget import Budget, charge
from tss.core.conditions import Linear
from tss.core.signature import is_of_sort
from tss.core.sorts import GrammarSort
from tss.core.substitution import fresh, substitute
from tss.core.terms import App, Pow, Term, Var, numeral, power
from tss.solver.sorting import narrowings

Binding: TypeAlias = dict[Var, Term]
Pair: TypeAlias = tuple[Term, Term]
_Case: TypeAlias = tuple[list[Pair], tuple[Linear, ...]]
"""One side of a case distinction: the pairs to unify in it, and what it requires of exponents."""

_ZERO = numeral(0)
_STEPS_FOR_SPLITS = 3_000
_BINDINGS_PER_STEP = 50
"""Each case gets a copy of the binding, so a split costs more when that is large."""


def unify(pairs: Iterable[Pair]) -> list[tuple[Binding, tuple[Linear, ...]]]:
    """Gives a complete set of idempotent unifiers, each with what it requires of exponents.

    Of two variables, the left one is replaced where there is a choice.
    """
    solutions: list[tuple[Binding, tuple[Linear, ...]]] = []
    branches: list[tuple[list[Pair], Binding, tuple[Linear, ...]]] = [(list(pairs)[::-1], {}, ())]
    budget = None
    sorted_variables: list[Var] = []
    while branches:
        waiting, binding, required = branches.pop()
        if not _decompose(waiting, binding, sorted_variables):
            continue
        if not waiting:
            if sorted_variables:
                solutions += _well_sorted(_idempotent(binding), required)
            else:
                solutions.append((_idempotent(binding), required))
            continue
        budget = budget or Budget(_STEPS_FOR_SPLITS)
        budget.spend(1 + len(binding) // _BINDINGS_PER_STEP)
        left, right = waiting.pop()
        assert isinstance(left, Pow)
        cases = _split(left, right, binding)
        charge(len(cases))
        for more, extra in reversed(cases):
            branches.append(([*waiting, *more], dict(binding), required + extra))
    return solutions


def _well_sorted(
    binding: Binding, required: tuple[Linear, ...]
) -> Iterator[tuple[Binding, tuple[Linear, ...]]]:
    for values, exponents in narrowings([(term, variable.sort) for variable, term in binding.items()]):
        narrowed = (
            {variable: substitute(term, values) for variable, term in binding.items()} if values else binding
        )
        yield values | narrowed, required + exponents


def _is_replaced_first(variable: Var, other: Var) -> bool:
    """Of two variables, a parameter is kept, and otherwise the one of the smaller sort."""
    if variable.is_parameter != other.is_parameter:
        return other.is_parameter
    return is_of_sort(other, variable.sort) and not is_of_sort(variable, other.sort)


def _decompose(waiting: list[Pair], binding: Binding, sorted_variables: list[Var]) -> bool:
    """Moves pairs from the end of `waiting` into the binding. Gives False if they have no unifier.

    It stops early at a pair that needs a case distinction, and leaves that one last, with its power first.
    It notes each variable that it binds and whose sort it has not checked.
    """
    while waiting:
        left, right = waiting.pop()
        if type(left) is not App:
            left = _walk(left, binding)
        if type(right) is not App:
            right = _walk(right, binding)
        if left is right:
            continue
        if type(right) is Var and (
            type(left) is not Var or (left.sort is not right.sort and _is_replaced_first(right, left))
        ):
            left, right = right, left
        if type(left) is Var:
            if right.loose:
                return False
            if isinstance(right, Pow):
                if left.is_parameter or _occurs(left, right, binding):
                    # Neither a constant nor a term inside the power can have a `g` around it.
                    waiting += [(left, right.arg), (right.exponent, _ZERO)]
                    continue
            elif left.is_parameter:
                if not is_of_sort(right, left.sort):
                    return False
            elif type(right) is App and not right.closed and _occurs(left, right, binding):
                return False
            binding[left] = right
            if type(left.sort) is GrammarSort:
                sorted_variables.append(left)
        elif isinstance(left, App) and isinstance(right, App):
            if left.symbol != right.symbol or len(left.args) != len(right.args) or not left.args:
                return False
            waiting.extend(zip(left.args[::-1], right.args[::-1], strict=True))
        else:
            waiting.append((left, right) if isinstance(left, Pow) else (right, left))
            break
    return True


def _split(left: Pow, right: Term, binding: Binding) -> list[_Case]:
    if isinstance(right, Pow):
        return _split_two_powers(left, right)
    g, i = left.symbol, left.exponent
    # The power ends inside the run of g's at the root of the other term, or takes it all.
    cases: list[_Case] = []
    taken = 0
    while isinstance(right, App) and right.symbol == g:
        cases.append(([(left.arg, right), (i, numeral(taken))], ()))
        right, taken = _walk(right.args[0], binding), taken + 1
    if isinstance(right, App):
        return [*cases, ([(left.arg, right), (i, numeral(taken))], ())]
    # What is left may begin with k more g's, so that i = taken + k.
    k = fresh(i)
    return [*cases, ([(power(g, k, left.arg), right)], (Linear.of([(i, 1), (k, -1)], -taken, "="),))]


def _split_two_powers(left: Pow, right: Pow) -> list[_Case]:
    g, i, j = left.symbol, left.exponent, right.exponent
    if right.symbol != g:
        # One exponent is 0: either i, or else j.
        i_is_positive = Linear.of([(i, -1)], 1, "<=")
        return [([(left.arg, right), (i, _ZERO)], ()), ([(left, right.arg), (j, _ZERO)], (i_is_positive,))]
    if i is j:
        return [([(left.arg, right.arg)], ())]
    # Either i = j + k, or j = i + k + 1.
    k = fresh(i)
    at_least = Linear.of([(i, 1), (j, -1), (k, -1)], 0, "=")
    fewer = Linear.of([(j, 1), (i, -1), (k, -1)], -1, "=")
    return [
        ([(power(g, k, left.arg), right.arg)], (at_least,)),
        ([(left.arg, App(g, (power(g, k, right.arg),)))], (fewer,)),
    ]


def _walk(term: Term, binding: Binding) -> Term:
    """Applies the binding at the root of the term only."""
    while True:
        if type(term) is Var and term in binding:
            term = binding[term]
        elif type(term) is Pow and term.exponent in binding:
            term = power(term.symbol, _walk(term.exponent, binding), term.arg)
        else:
            return term


def _occurs(variable: Var, term: Term, binding: Binding) -> bool:
    waiting, seen = list(term.variables), set()
    while waiting:
        other = waiting.pop()
        if other is variable:
            return True
        if other in binding and other not in seen:
            seen.add(other)
            waiting.extend(binding[other].variables)
    return False


def _idempotent(binding: Binding) -> Binding:
    """Applies the binding to its own values, until they hold no variable that it binds."""
    done: dict[Term, Term] = {}

    def resolve(term: Term) -> Term:
        if term.closed:
            return term
        if type(term) is Var:
            return resolve(binding[term]) if term in binding else term
        if term not in done:
            if isinstance(term, Pow):
                done[term] = power(term.symbol, resolve(term.exponent), resolve(term.arg))
            elif isinstance(term, App):
                unbound = binding.keys().isdisjoint(term.variables)
                done[term] = term if unbound else App(term.symbol, tuple([resolve(a) for a in term.args]))
        return done[term]

    return {variable: resolve(term) for variable, term in binding.items()}


def match(pattern: Term, term: Term) -> Binding | None:
    """Finds a substitution that turns the pattern into the term. Powers must line up as they are written."""
    binding: Binding = {}
    waiting = [(pattern, term)]
    while waiting:
        left, right = waiting.pop()
        if isinstance(left, Var):
            if right.loose or not is_of_sort(right, left.sort):
                return None
            if binding.setdefault(left, right) is not right:
                return None
        elif left.closed:
            if left is not right:
                return None
        elif isinstance(right, Var) or left.symbol != right.symbol:
            return None
        elif isinstance(left, Pow) and isinstance(right, Pow):
            waiting += [(left.exponent, right.exponent), (left.arg, right.arg)]
        elif isinstance(left, App) and isinstance(right, App) and len(left.args) == len(right.args):
            waiting.extend(zip(left.args, right.args, strict=True))
        else:
            return None
    return binding
