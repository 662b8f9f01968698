"""A rule that is written as loops finds what its stages find, in the same order."""

import pytest

from tests.support import calculus, valid
from tss.core.budget import Budget, OutOfSteps
from tss.core.formulas import SOURCE
from tss.core.members import smallest_members
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.compiled.stages import NotForward
from tss.engine.stepping.derivations import Derivations
from tss.engine.stepping.forward import Forward
from tss.explain.typed_terms import closed_term

PATTERNS = """\
set Key = {k, l, ...}
param a in Key
param i, j in nat
var x, y, z
const c
op f(_, _)
op g(_)
define half(i) = j where j = i div 2, i mod 2 = 0
rule Leaf: g(x) --x--> x
rule Left:
  x --z--> x'
  ---
  f(x, y) --z--> f(x', y)
rule Twice:
  x --f(z, z)--> x', y --z--> y'
  ---
  f(x, y) --c--> g(y')
rule Keys:
  x --a--> x', y --g(a)--> y'
  ---
  f(x, y) --a--> c
rule Halves:
  x --i--> x', y --half(i)--> y'
  ---
  f(x, y) --j--> c where j = i + 1
"""


def by_loops_and_by_stages(specification):
    """Rules that report their derivations always run as stages."""
    rules, relations = specification.rules, specification.relations
    engines = [Forward(rules, relations.values(), Functions(), kept) for kept in (None, Derivations())]
    return [engine.transitions(relations["default"], ()) for engine in engines]


def results(transitions, source):
    try:
        return list(transitions(source, Budget(10_000)))
    except (NotForward, OutOfSteps) as reason:
        return type(reason)


@pytest.mark.parametrize("name", ["ccs", "kleene", "typed-arithmetic"])
def test_the_calculi_step_alike(name):
    specification = valid(calculus(name)).specification
    loops, stages = by_loops_and_by_stages(specification)
    for source in smallest_members(specification.relations["default"].sorts[SOURCE], 120):
        assert results(loops, source) == results(stages, source)


def test_patterns_and_calls_in_premises_step_alike():
    unit = valid(PATTERNS)
    loops, stages = by_loops_and_by_stages(unit.specification)
    labels = ["c", "k", "g(k)", "g(l)", "g(c)", "f(c, c)", "f(c, k)", "1", "2", "3", "4"]
    sources = [closed_term(unit, f"f(g({left}), g({right}))") for left in labels for right in labels]
    found = [results(loops, source) for source in sources]
    assert found == [results(stages, source) for source in sources]
    assert sum(len(each) > 1 for each in found) == 4
