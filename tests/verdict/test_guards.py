"""Near misses: rules on which one guard alone stands between a method and a wrong verdict.

Provers and refuters are each tried without the other, so that neither can mask a fault.
"""

import pytest

from tests.soundness import holds, witnesses
from tests.support import rules, valid
from tss.ide.analysis import Analysis
from tss.logic.properties import BY_NAME

DECLARATIONS = ("relation r, t", "predicate ok(_), link(_, _)", "condition test(_)", "function fun(_)")

NOT_FINITELY_BRANCHING = {
    "a label that a premise hands up from an unknown source": (
        "f(i) --i--> d",
        "f(i) --j--> d / c --j--> d where test(i)",
    ),
}

FINITELY_BRANCHING = {
    "two sets, of which one may be empty": (
        "link(i, j) where i < j + 10",
        "i -->_r k where i + k < 10",
        "{ link(i, j) for j }, { i -->_r k for k where i + k < 10 } / c --> i",
    ),
}


def analysed(lines):
    name = lines[0] if lines[0] in BY_NAME else None
    unit = valid(rules(*DECLARATIONS, *(lines[1:] if name else lines)))
    return Analysis(unit), unit.specification.relations["default"], BY_NAME[name or "finite-branching"]


@pytest.mark.parametrize("lines", NOT_FINITELY_BRANCHING.values(), ids=NOT_FINITELY_BRANCHING)
def test_no_method_proves_what_is_false(lines):
    """A case may begin with another property's name. With abstract parts, it is false for some meaning."""
    analysis, relation, prop = analysed(lines)
    assert holds.proofs_by_method(analysis.unit.specification).get((relation, prop)) is None


@pytest.mark.parametrize("lines", FINITELY_BRANCHING.values(), ids=FINITELY_BRANCHING)
def test_no_search_refutes_what_is_true(lines):
    analysis, relation, prop = analysed(lines)
    found, rejected = witnesses.witnesses_of(analysis)
    assert (relation, prop) not in [witness[:2] for witness in found]
    assert rejected == 0
