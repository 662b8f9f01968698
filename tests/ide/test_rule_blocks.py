"""The index that hovers keep from one edit to the next."""

import random

from tss.analysis.verdicts import Analysis
from tss.explain.pages import explain_rule
from tss.ide import rule_blocks
from tss.ide.rule_blocks import RulesInBlocks
from tss.syntax.reader import Reader

HEADER = "var x, y\nop f(_, _)\nrelation other\n"


def test_edits_change_no_hover_and_leave_most_blocks_alone(monkeypatch):
    monkeypatch.setattr(rule_blocks, "BLOCK_SIZE", 6)
    chance, reader = random.Random(0), Reader("main.tss")

    def rule(number):
        source, inner, arrow = chance.randrange(20), chance.randrange(40), chance.choice(["-->", "-->_other"])
        return f"rule R{number}:\n  f({inner}, x) {arrow} y\n  ---\n  f({source}, x) {arrow} y\n"

    rules, index = [rule(number) for number in range(40)], None
    for number in range(40, 100):
        place = chance.randrange(len(rules))
        rules[place : place + chance.randrange(2)] = [rule(number)] * chance.randrange(2)
        unit, earlier = reader.read(HEADER + "".join(rules)), index
        assert not unit.errors
        index = RulesInBlocks(unit.specification, earlier)
        assert [r for block in index.blocks for r in block.specification.rules] == list(unit.rules.values())
        assert earlier is None or 2 * len(set(index.blocks) & set(earlier.blocks)) >= len(rules) // 6
        hovered = chance.choice(unit.specification.rules)
        afresh = list(explain_rule(Analysis(unit), hovered))
        assert list(explain_rule(Analysis(unit, rules=index), hovered)) == afresh
        symbol = hovered.conclusion.symbol
        assert list(index.of(symbol)) == unit.specification.rules_for[symbol]
