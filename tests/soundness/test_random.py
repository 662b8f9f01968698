import pytest

from tests.soundness import trials
from tests.support import each_example, valid
from tss.ide.analysis import Analysis
from tss.logic.conditions import is_abstract
from tss.logic.terms import App, member, members, numeral, substitute
from tss.verdict.methods import Methods
from tss.verdict.verdicts import ByDependencies

# Seeds that once found a fault.
KEPT = (68, 1145, 1180, 1241, 1346, 1362, 1442, 1443, 1549, 2171, 6344, 10151, 12831, 15163)


@pytest.mark.parametrize("first", range(0, 300, 10))
def test_random_specifications(first):
    assert {
        seed: found for seed in range(first, first + 10) if (found := trials.complaints_about(seed))
    } == {}


@pytest.mark.parametrize("seed", KEPT)
def test_kept_seeds(seed):
    assert trials.complaints_about(seed) == []


def test_the_trials_catch_a_prover_that_lies(monkeypatch):
    monkeypatch.setattr("tss.verdict.refuter.Refuter._witnesses", lambda *args: ())
    monkeypatch.setattr(
        Methods, "prove", lambda self, *args: ByDependencies(self._prover(args[2], for_verdicts=True), ())
    )
    header = trials.generator.HEADER
    for rule in ("rule A: c --a--> x", "rule A: c --a--> c\nrule B:\n  c --a--> x\n  ---\n  c --a--> g(x)"):
        assert trials.growth_under_holds(trials.analyse(header + rule))


def closed_sources(unit):
    """The rules' own sources, filled with small terms and then with each other."""
    sources = [
        rule.conclusion.args[-3] for rule in unit.specification.rules if rule.conclusion.symbol[0] == "→"
    ]

    def filled(term, filling):
        values = {
            v: (members(v.sort) or [member(v.sort, 1)])[0] if v.sort else filling for v in term.variables
        }
        return substitute(term, values)

    small = [filled(source, numeral(0)) for source in sources]
    return list(dict.fromkeys(small + [filled(source, term) for source in sources for term in small[:2]]))[
        :24
    ]


@each_example
def test_steps_agree_with_the_enumerator_on_the_examples(path):
    text = path.read_text(encoding="utf-8")
    unit = valid(text)
    # The enumerator knows no abstract conditions, so rules with them are left out on both sides.
    for rule in unit.specification.rules:
        if any(map(is_abstract, rule.conditions)):
            text = text.replace(unit.source_of(rule)[0].declaration.text, "")
    unit = valid(text)
    sources = [term for term in closed_sources(unit) if isinstance(term, App)]
    before = trials.STATISTICS["terms stepped"]
    assert (
        trials.disagreements_on_steps(Analysis(unit), list(map(unit.printer.term, sources)), (), 20_000) == []
    )
    assert trials.STATISTICS["terms stepped"] > before
