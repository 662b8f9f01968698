import random

import pytest

from tests.soundness.fuzz import FRAGMENTS, TEXTS
from tests.support import example
from tss.syntax.reader import Reader
from tss.syntax.text import Lines


def summary(unit):
    written = [
        (w.rule.name, w.rule.premises, w.rule.conclusion, w.rule.conditions, w.uses)
        for w in unit.written.values()
    ]
    errors = [(error.placed.start, error.problem) for error in unit.errors]
    checks = [(check.relation, check.prop, check.location and check.location.span) for check in unit.checks]
    declarations = [declaration.text for declaration in unit.file.declarations]
    return (
        unit.file.starts,
        declarations,
        written,
        errors,
        checks,
        unit.specification.relations,
        unit.specification.incomplete,
    )


@pytest.mark.parametrize("seed", range(40))
def test_any_sequence_of_edits_ends_as_parsing_afresh(seed):
    rng = random.Random(seed)
    original = rng.choice(TEXTS).replace("\n", rng.choice(["\n", "\r\n", "\r"]))
    reader, lines = Reader("file"), Lines(original)
    for _ in range(60):
        text = lines.text
        start = rng.randrange(len(text) + 1)
        end = min(start + rng.choice([0, 0, 1, 3, 40]), len(text))
        borrowed = rng.choice(rng.choice(TEXTS).split("\n"))
        new = rng.choice(["", "  ", rng.choice(FRAGMENTS), f"\n{borrowed}\n", text[start : start + 60]])
        lines = Lines(original) if rng.random() < 0.15 else lines.replaced(start, end, new)
        assert lines.starts == Lines(lines.text).starts
        assert summary(reader.read(lines.text)) == summary(Reader("file").read(lines.text))


def test_an_edit_parses_only_what_it_touches():
    text, reader = example("unsorted/ccs"), Reader("file")
    before = reader.read(text).rules
    text = text.replace("rule SumL:", "# a comment\nrule SumL: ") + "const unused\n"
    assert [name for name, rule in reader.read(text).rules.items() if rule is not before[name]] == ["SumL"]
    before = reader.read(text).rules
    after = reader.read(text.replace("const tau", "var tau")).rules
    assert [name for name, rule in after.items() if rule is not before[name]] == ["CommL", "CommR"]
