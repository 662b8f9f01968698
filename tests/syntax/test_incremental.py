import random

from tests.soundness.fuzz import FRAGMENTS, TEXTS
from tests.support import example, sweep
from tests.syntax.calculi import CCS, LAMBDA, LAMBDA_RULES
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
        list(unit.scope.equations.values()),
    )


@sweep("seed", range(40), quick=range(4))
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


LINES = [
    *("sort Extra ::= e1 * e2 [left 60]", "sort Op ::= -e [level 80]", "sort List ::= [e] | e1[e2]"),
    *("define size(x) = 0", "define dom(s) = {}", "define e ++ e = e", "define λx(e) = e", "const λx"),
    *("judgement other: v done", "judgement step: e --> e'", 'op "_ or _" left 1', 'op "_ ∪ _" left 1'),
    *('op "_ : _" 1', 'op "not _" 1', "set int", "const sort,", "sort (x) --> x", "var n1", 'op "□"'),
]


@sweep("seed", range(12), quick=range(1))
def test_edits_of_a_calculus_end_as_parsing_afresh(seed):
    rng, reader = random.Random(seed), Reader("file")
    original = (LAMBDA + LAMBDA_RULES).split("\n")
    lines = list(original)
    for _ in range(40):
        before = reader.read("\n".join(lines))
        lines = list(original) if before.errors and rng.random() < 0.7 else lines
        at = rng.randrange(len(lines))
        cut = rng.randrange(len(lines[at]) + 1)
        typo = lines[at][:cut] + rng.choice(["", "1", " ", "'"]) + lines[at][cut + 1 :]
        added = rng.choice(LINES + CCS.split("\n"))
        reader.read("\n".join(lines))
        lines[at : at + 1] = rng.choice([[], [typo], [added, lines[at]], [added, lines[at]]])
        text = "\n".join(lines)
        assert summary(reader.read(text)) == summary(Reader("file").read(text))


def test_an_edit_of_an_equation_reads_again_only_the_rules_that_call_a_function():
    text, reader = LAMBDA + LAMBDA_RULES, Reader("file")
    before = reader.read(text).rules
    assert reader.read(text + "const unused\n").rules == before
    after = reader.read(text.replace("size(e) = 1", "size(e) = 2")).rules
    assert {"B-Var", "T-Abs"} <= {name for name, rule in after.items() if rule is not before[name]}
    assert after["E-Ctx"] is before["E-Ctx"]


def test_an_edit_parses_only_what_it_touches():
    text, reader = example("unsorted/ccs"), Reader("file")
    before = reader.read(text).rules
    text = text.replace("rule SumL:", "# a comment\nrule SumL: ") + "const unused\n"
    assert [name for name, rule in reader.read(text).rules.items() if rule is not before[name]] == ["SumL"]
    before = reader.read(text).rules
    after = reader.read(text.replace("const tau", "var tau")).rules
    assert [name for name, rule in after.items() if rule is not before[name]] == ["CommL", "CommR"]
