"""What a search is charged does not depend on what was worked out before it."""

import threading

import pytest

from tests.support import rules, valid
from tss.core.budget import (
    SYMBOLS_PER_STEP,
    Budget,
    ChargedCache,
    OutOfSteps,
    charge,
    charge_symbols,
    uncharged,
)
from tss.core.rules import per_rule


def cost_of(work):
    budget = Budget(1_000)
    work()
    budget.spend(0)
    return 1_000 - budget.left


def test_every_open_budget_pays_a_charge_and_only_its_own_spending():
    outer, inner = Budget(100), Budget(100)
    charge(7)
    inner.spend(1)
    outer.spend(2)
    assert (outer.left, inner.left) == (91, 92)


def test_a_charge_on_another_thread_is_not_paid():
    def on_another_thread():
        thread = threading.Thread(target=charge, args=[7])
        thread.start()
        thread.join()

    assert cost_of(on_another_thread) == 0


def test_uncharged_work_leaves_no_trace_and_has_its_own_limit():
    def work():
        charge_symbols(SYMBOLS_PER_STEP - 1)
        with uncharged():
            assert cost_of(lambda: charge(7)) == 7
        charge_symbols(1)

    assert cost_of(work) == 1


def test_a_hit_in_a_charged_cache_costs_what_the_miss_did():
    cache, calls = ChargedCache(), []

    def compute():
        calls.append(charge(7))
        return "result"

    assert [cost_of(lambda: cache.get("key", compute)) for _ in range(2)] == [7, 7]
    assert (cache.get("key", compute), len(calls)) == ("result", 1)


def test_giving_up_is_remembered_and_charged_too():
    cache = ChargedCache()

    def give_up():
        charge(7)
        raise OutOfSteps

    def look_up():
        with pytest.raises(OutOfSteps):
            cache.get("key", give_up)

    assert [cost_of(look_up) for _ in range(2)] == [7, 7]


def test_what_is_remembered_with_a_rule_is_free_and_keyed_by_every_argument():
    (rule,) = valid(rules("c --> d")).specification.rules
    calls = []

    @per_rule
    def doubled(rule, number):
        calls.append(charge(7))
        return 2 * number

    assert cost_of(lambda: doubled(rule, 1)) == 0
    assert ([doubled(rule, n) for n in (1, 2, 1)], len(calls)) == ([2, 4, 2], 2)
    with pytest.raises(TypeError):
        doubled(rule, number=3)


def test_a_search_that_was_paused_inherits_nothing():
    budget = Budget(10)
    charge_symbols(2 * SYMBOLS_PER_STEP - 1)
    budget.resume()
    charge_symbols(1)
    budget.spend(0)
    assert budget.left == 10
