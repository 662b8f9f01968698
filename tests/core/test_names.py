"""Binding, opening and substituting, on terms that are built directly."""

import pytest

from tss.core.binders import Binder, Binds
from tss.core.builtins import Undecided, is_reserved
from tss.core.collections import map_of, set_of
from tss.core.functions import Substitute
from tss.core.names import (
    abstraction,
    doubts,
    free_names,
    leaves,
    must_differ,
    opened,
    opened_if_fresh,
    reserved_names,
    substituted,
    value_on_names,
    with_names_replaced,
)
from tss.core.sorts import NAT, ConstantSet
from tss.core.terms import App, Member, Var, numeral

NAMES, OTHERS = ConstantSet("Var", ("a", "b")), ConstantSet("Type")
LAMBDA = Binder("lam", 2, (Binds(0, NAMES, (1,)),))
TWO = Binder("two", 4, (Binds(0, NAMES, (2, 3)), Binds(1, NAMES, (3,))))
a, b, n = Member(NAMES, "a"), Member(NAMES, "b"), Member(NAMES, 0)
x, y, t = Var("x", NAMES), Var("y", NAMES), Var("t")
c, d = App("c"), App("d")


def lam(name, body):
    return abstraction(LAMBDA, (name, body))


def two(*args):
    return abstraction(TWO, args)


def pair(left, right):
    return App("pair", (left, right))


def test_terms_that_differ_in_bound_names_are_one_term():
    assert lam(a, pair(a, n)) is lam(b, pair(b, n))
    assert lam(a, pair(a, b)) is not lam(b, pair(b, b))
    assert lam(a, set_of([a, n])) is lam(b, set_of([n, b]))


def test_the_nearest_binder_counts():
    assert lam(a, lam(a, a)) is lam(a, lam(b, b))
    assert two(a, a, a, a) is two(a, b, a, b)


def test_a_name_is_bound_only_in_its_scope():
    assert free_names(two(a, b, pair(a, b), pair(a, b)), [NAMES]) == [b]
    assert not lam(a, a).loose
    assert lam(a, a).args[1].loose


def test_opening_undoes_binding():
    assert opened(lam(a, lam(b, pair(a, b))), {0: n}) == (n, lam(b, pair(n, b)))
    assert opened(two(a, b, a, pair(a, b)), {0: b, 1: a}) == (b, a, b, pair(b, a))


def test_a_term_is_not_opened_at_a_name_that_would_be_captured():
    assert opened_if_fresh(lam(a, pair(a, b)), {0: b}) is None
    assert opened_if_fresh(two(a, b, c, a), {0: n, 1: n}) is None
    assert opened_if_fresh(two(a, b, a, b), {0: n, 1: n}) == (n, n, n, n)
    with pytest.raises(Undecided):
        opened_if_fresh(lam(a, t), {0: b})


def test_two_names_must_differ_only_where_the_earlier_is_used_under_the_later():
    assert list(must_differ(two(a, b, c, lam(n, a)))) == [(0, 1)]
    assert not list(must_differ(two(a, b, a, lam(n, pair(n, b)))))


def test_substitution_captures_nothing():
    assert substituted(lam(a, pair(a, b)), a, b) is lam(n, pair(n, a))
    assert substituted(lam(a, a), c, a) is lam(a, a)


def test_elements_may_merge_and_keys_may_not():
    assert substituted(set_of([a, b]), a, b) is set_of([a])
    assert substituted(map_of({a: c, b: d}), a, b) is None
    assert substituted(map_of({a: c, b: d}), n, b) is map_of({a: c, n: d})
    with pytest.raises(Undecided):
        substituted(set_of([a, b]), x, b)


def test_names_are_replaced_at_once():
    assert with_names_replaced(map_of({a: c, b: d}), {a: b, b: a}) is map_of({b: c, a: d})


def test_doubts_are_the_leaves_that_may_be_the_name_or_hold_it():
    term = App("f", (x, y, a, t, Var("i", NAT), Var("s", OTHERS), numeral(1)))
    assert list(doubts(x, term)) == [y, a, t]
    assert list(doubts(b, term)) == [x, y, t]


def test_a_call_has_a_value_only_if_all_its_instances_agree():
    assert value_on_names(App(LAMBDA, (x, x))) is lam(a, a)
    assert value_on_names(App(Substitute((NAMES,)), (a, c, d))) is None
    for call in (App(LAMBDA, (x, y)), App(LAMBDA, (a, t)), App(Substitute((NAMES,)), (a, c, t))):
        with pytest.raises(Undecided):
            value_on_names(call)


def test_free_names_are_unknown_where_a_variable_may_hold_more():
    assert free_names(pair(x, Member(OTHERS, 0)), [NAMES]) == [x]
    with pytest.raises(Undecided):
        free_names(pair(x, t), [NAMES])


def test_reserved_names_are_new_and_differ():
    first = reserved_names([x, y], avoided=[a])
    term = pair(*first.values())
    second = reserved_names([x], avoided=[term])
    assert all(map(is_reserved, leaves(pair(term, second[x]))))
    assert len(leaves(pair(term, second[x]))) == 3
