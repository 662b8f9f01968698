"""Binders and the arguments for determinism in LaTeX."""

import pytest

from tests.export.test_latex_calculi import compile_within_margins
from tests.support import ROOT, analysis_of, needs, sweep, valid
from tests.syntax.binding_calculi import BETA, LAMBDA, PI
from tss.analysis.verdicts import Analysis
from tss.export.latex.document import file_latex, proofs_latex

FOLDER = ROOT / "tests" / "analysis" / "with-binders"
ESCAPING = LAMBDA + "rule Eta: λx.e x --> e\n"


def proofs(text, prop):
    return proofs_latex(Analysis(valid(f"{text}check {prop}\n")))


@needs("pdflatex")
@sweep(
    "name",
    ["beta-eta", "own-functions", "pi-async", "references", "system-f"],
    quick=["beta-eta", "own-functions"],
)
def test_a_calculus_and_its_arguments_compile(name, tmp_path):
    analysis = analysis_of(FOLDER / f"{name}.tss")
    assert not analysis.unit.errors
    compile_within_margins(tmp_path, file_latex(analysis.unit, standalone=True))
    compile_within_margins(tmp_path, proofs_latex(analysis, standalone=True))


@pytest.mark.parametrize(
    ("text", "piece"),
    [
        (LAMBDA, r"$\tssMu{x}{e}$ binds $x$ in $e$."),
        (LAMBDA, r"binds $x$ in $e_{1}$ and $e_{2}$, and $y$ in $e_{1}$;"),
        (LAMBDA + BETA, r"\tssSubstitute{e}{e'}{x}"),
        (LAMBDA + BETA, r"\providecommand{\tssSubstitute}[3]{#1[#2/#3]}"),
        (LAMBDA + "rule R: e --> (e e)[y/x]", r"\tssSubstitute{(\tssApply{e}{e})}{y}{x}"),
        (LAMBDA + "rule R: e --> x where x ∈ fv(e)", r"x \in \tssFreeNames{e}"),
        (LAMBDA + "rule R: e --> x where x ∉ fn(e)", r"\tssFresh{x}{e}"),
        (PI, r"\tssFresh{b}{Q}"),
        (PI, r"\providecommand{\tssFresh}[2]{#1 \notin \tssFreeNames{#2}}"),
        (PI, r"{b}{(\tssBar{P'}{Q})}"),
    ],
)
def test_notation(text, piece):
    assert piece in file_latex(valid(text))


def test_a_format_with_binders_is_not_put_down_to_the_paper():
    text = proofs(LAMBDA + BETA, "finite-branching")
    assert r"\tssFreeNames{e'} \subseteq \tssFreeNames{e}" in " ".join(text.split())
    assert "by induction on the size of" in text
    assert "this reading is not the paper's" in text
    assert "The S-types are" in text
    assert "By the rule-format theorem" not in text


def test_a_witness_names_what_it_binds_as_the_rules_do():
    text = proofs(ESCAPING, "finite-branching")
    assert r"{x}{\tssApply{x}{x}}" in text
    assert "Only the choice of names is infinite" in text
    assert "the paper's" not in text


def test_two_targets_have_their_derivations_in_one_display():
    text = proofs(LAMBDA + BETA + "rule Stay: e --> e\n", "deterministic")
    assert "replayed both derivations" in text
    assert (text.count(r"\begin{mathpar}"), text.count("\n\\and\n")) == (1, 1)


def test_a_proof_of_determinism_has_its_claim_and_every_overlap():
    text = proofs(LAMBDA + BETA[: BETA.index("rule Under")], "deterministic")
    assert "We show that for each source there is at most one target." in text
    assert r"$\text{\tssRuleBeta}$ and $\text{\tssRuleLeft}$" in text
