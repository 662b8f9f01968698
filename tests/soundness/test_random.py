import re
from pathlib import Path

import pytest

from tests.soundness import generator, holds, rewriting, steps, trials, witnesses
from tests.soundness.judge import Judge
from tests.soundness.samples import STATISTICS, analyse
from tests.support import EXAMPLE_FILES, EXAMPLES, sweep, sweep_examples, valid
from tss.core.formulas import SOURCE, is_transition
from tss.core.signature import named_members, nth_member
from tss.core.substitution import substitute
from tss.core.terms import App, numeral
from tss.diagnostics.edits import Fix
from tss.evidence.verdicts import ByDependencies
from tss.prove.provers import Provers

KEPT = Path(__file__).with_name("kept.txt").read_text(encoding="utf-8").split("# ---\n")
WITHOUT_SORTS = [path for path in EXAMPLE_FILES if path.parent != EXAMPLES / "calculi"]


@sweep("seed", range(120), quick=range(15))
def test_every_trial_on_random_specifications(seed):
    assert trials.complaints_about(seed) == []


@sweep("seed", range(120, 300), quick=range(120, 140))
def test_verdicts_on_random_specifications(seed):
    assert trials.wrong_verdicts(analyse(generator.files(seed))) == []


@sweep("rules", KEPT, quick=KEPT[:9], ids=range(len(KEPT)))
def test_rules_that_once_found_a_fault(rules):
    assert trials.complaints_about_files({"main": generator.header() + rules})[0] == []


@pytest.mark.parametrize(
    "pattern",
    [
        r"\{.* for .*\}\n.*\{.* for .*\}",
        r"_\{\w\}",
        r"= fun\(",
        r"not test\(",
        r"\) \+ |~",
        r"-->_fam\(",
        r"-->_at\(",
        r"import ",
        r"var .*\bn\b",
        r"param .*\bi\b.* in Act",
        r"param k in Side",
    ],
)
def test_the_generator_reaches(pattern):
    texts = ["".join(generator.files(seed).values()) for seed in range(120)]
    assert sum(bool(re.search(pattern, re.sub('op ".*', "", text))) for text in texts) >= 3


# The trials must be able to fail. Each test below plants a fault, and switches off what else would catch it.


@pytest.mark.parametrize(
    "rules",
    [
        "rule A: c --a--> x",
        "rule A: c --a--> c\nrule B:\n  c --a--> x\n  ---\n  c --a--> g(x)",
        "rule A: c --a--> i where test(i)",
        "rule A: c --a--> i where not test(i)",
        "rule A: j --a--> i where j = fun(i)",
    ],
)
def test_the_enumerator_catches_a_prover_that_lies(monkeypatch, rules):
    monkeypatch.setattr(Provers, "prove", lambda *args: ByDependencies(()))
    unit = analyse(generator.header() + rules).unit
    assert holds.growth_under_proofs(unit, holds.proofs_by_method(unit.specification))


def complaints_without_the_checker(monkeypatch, rules):
    monkeypatch.setattr("tss.evidence.checker.Checker.check", lambda *args: [])
    analysis = analyse(generator.header() + rules)
    return witnesses.failed_replays(analysis.unit, witnesses.witnesses_of(analysis)[0])


def test_the_enumerator_catches_a_witness_that_is_right_only_at_first(monkeypatch):
    monkeypatch.setattr("tss.engine.derive._covers_its_set", lambda *args: True)
    rules = "rule L: link(i, k) where i < k + 10\nrule R:\n  { link(i, k) for k }\n  ---\n  c --a--> i"
    assert "side condition is false" in complaints_without_the_checker(monkeypatch, rules)[0]


def test_the_enumerator_catches_a_false_negative_premise(monkeypatch):
    monkeypatch.setattr("tss.engine.negation.Negation.certainly_true", lambda *args: True)
    rules = "rule D: d --i--> d where i > 5\nrule C:\n  d --i-/->\n  ---\n  c --a--> i"
    assert "which is not false" in complaints_without_the_checker(monkeypatch, rules)[0]


def test_the_enumerator_catches_a_fix_that_is_not_safe(monkeypatch):
    monkeypatch.setattr(Fix, "safe", property(lambda fix: True, lambda fix, value: None), raising=False)
    files = {"main": generator.header() + "rule A: f(y_{i}, y_{j}) --a--> c"}
    assert any("changes the steps" in text for text in rewriting.changes_of_meaning(files, analyse(files)))


def closed_sources(unit):
    """The rules' own sources, filled with small terms and then with each other."""
    sources = [
        rule.conclusion.args[SOURCE] for rule in unit.specification.rules if is_transition(rule.conclusion)
    ]

    def filled(term, filling):
        values = {
            v: (named_members(v.sort) or [nth_member(v.sort, 1)])[0] if v.sort else filling
            for v in term.variables
        }
        return substitute(term, values)

    small = [filled(source, numeral(0)) for source in sources]
    nested = [filled(source, term) for source in sources for term in small[:2]]
    return [term for term in dict.fromkeys(small + nested) if isinstance(term, App)][:24]


@sweep_examples(
    "paper/microchocs", "traps/finite-lookahead", "unsorted/ccs", "unsorted/priority", among=WITHOUT_SORTS
)
def test_steps_agree_with_the_enumerator_on_the_examples(path):
    unit = valid(path.read_text(encoding="utf-8"))
    before = STATISTICS["terms stepped"]
    assert steps.disagreements_on_steps(Judge(unit, others=()), closed_sources(unit), work=20_000) == []
    assert STATISTICS["terms stepped"] > before
