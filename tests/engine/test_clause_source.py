"""What a search pays for its clauses does not depend on the searches before it."""

from contextlib import suppress

import pytest

from tests.support import rules, valid
from tss.core.budget import Budget, OutOfSteps
from tss.core.terms import numeral
from tss.engine.stepping.clause_source import ClauseSource

STEPS = 1_000_000
BELOW = "{ c --> j for j where j < i, 3 * j != i + 1, 2 * j > 5, j != 7 } / d --> i"
TOO_DEEP = "{ c --> g^{j}(c) for j where j < i, 3 * j != i + 1, i < j + 9, j != 7 } / d --> i"


def cost_of_writing_out(source, value):
    budget = Budget(STEPS)
    (rule,) = source.rules
    with suppress(OutOfSteps):
        (probe,) = source.for_goal(rule.conclusion)
        source.written(probe, dict.fromkeys(probe.shaping, numeral(value)))
    budget.spend(0)
    return STEPS - budget.left


@pytest.mark.parametrize(("rule", "value"), [(BELOW, 12), (TOO_DEEP, 6_005)], ids=["written", "given up"])
def test_a_later_search_pays_what_the_first_did(rule, value):
    source = ClauseSource(valid(rules(rule)).specification.rules)
    first = cost_of_writing_out(source, value)
    source.start_search()
    assert cost_of_writing_out(source, value) == first > 0


def test_one_search_pays_once():
    source = ClauseSource(valid(rules(BELOW)).specification.rules)
    assert cost_of_writing_out(source, 12) > 0
    assert cost_of_writing_out(source, 12) == 0
