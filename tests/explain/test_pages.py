from tests.support import read, rules
from tss.analysis.verdicts import Analysis
from tss.core.properties import FINITE_BRANCHING
from tss.explain.blocks import as_text
from tss.explain.pages import explain_property


def test_a_relation_with_an_invalid_rule_is_not_said_to_meet_the_older_format():
    analysis = Analysis(read(rules("c --> d", "c --> undeclared(i)")))
    relation = analysis.unit.specification.relations["default"]
    page = as_text(explain_property(analysis, relation, FINITE_BRANCHING, rules=()))
    assert "Fokkink–Vu format: not met" in page
