"""Arguments are evaluated from left to right, which shows when one is undefined and another never ends."""

from itertools import product

import pytest

from tests.engine.calculi import listed
from tests.support import valid
from tss.core.budget import OutOfSteps
from tss.core.evaluation import Evaluator
from tss.core.terms import App, numeral
from tss.engine.stepping.runs import Ending, follow

FUNCTIONS = """\
var x, y
param i, j in nat
const c, yes, no
op box(_, _)
define none(1) = c
define fine(i) = c
define circle(i) = circle(i)
define climb(i) = climb(j) where j = i + 1
define both(x, y) = c
"""
PAIRS = [("none", "fine"), ("none", "circle"), ("none", "climb"), ("circle", "none")]
FORMS = ["both({}, {}) = c", "box({}, {}) != c", "{} = {}"]


@pytest.mark.parametrize(("pair", "form"), [*product(PAIRS, FORMS), (("climb", "none"), FORMS[0])])
def test_step_and_run_agree_with_the_core(pair, form):
    condition = form.format(*(f"{function}(i)" for function in pair))
    text = f"{FUNCTIONS}define pick(i) = yes where {condition}\ndefine pick(i) = no\nrule R: c --> pick(0)\n"
    specification = valid(text).specification
    lines, shortfall = listed(text, "c")
    outcome = follow(specification, specification.relations["default"], (), App("c"), max_steps=5, effort=1)
    try:
        value = Evaluator(200).value(App(specification.signature.defined_functions["pick"], (numeral(0),)))
    except OutOfSteps:
        assert shortfall
        assert outcome.ending is Ending.UNKNOWN
    else:
        assert (lines, shortfall) == ([f"--> {value}"] if value else [], "")
        assert (outcome.term, outcome.ending) == (value or App("c"), Ending.FINISHED)


@pytest.mark.parametrize("endless", ["circle", "climb"])
@pytest.mark.parametrize("form", ["both({}, {})", "box({}, {})", "c where {} = {}"])
def test_a_rule_stops_at_its_first_undefined_argument(endless, form):
    text = f"{FUNCTIONS}rule R: c --> {form.format('none(0)', f'{endless}(0)')}\n"
    assert listed(text, "c") == ([], "")
