"""A wrong statement proves nothing, so the translation is put to Coq from both sides."""

import re

from tests.coq.support import certified, coq_errors, needs_coq, text_for
from tests.coq.survey import analysis_named
from tests.coq.transitions import transitions_file
from tests.support import EXAMPLES, ROOT, analysis_of, example, rules, sweep, sweep_examples, valid
from tss.coq.statement.definitions import heading

_STEPPED = [
    path
    for path in sorted((EXAMPLES / "calculi").glob("*.tss"))
    if not valid(path.read_text("utf-8")).scope.has_binders
]


@needs_coq
@sweep_examples("calculi/contexts", "calculi/priority", among=_STEPPED)
def test_coq_finds_the_transitions_that_step_finds(path, tmp_path):
    source, tally = transitions_file(analysis_of(path), sources_per_relation=8)
    assert coq_errors(source, tmp_path) == ""
    assert tally["transitions"] == tally["transitions tried"] > 0
    assert tally["lists"] > tally["lists tried"] / 2


@needs_coq
@sweep(
    "name",
    [f"{kind}:{seed}" for kind in ("unsorted", "sorted", "reductions") for seed in range(1, 4)],
    quick=["unsorted:1"],
)
def test_and_so_in_random_specifications(name, tmp_path):
    source, tally = transitions_file(analysis_named(name), sources_per_relation=4)
    assert coq_errors(source, tmp_path) == ""
    assert tally["transitions"] == tally["transitions tried"]


ALTERED = {
    "a target is set free": (rules("f(x) --a--> x"), "--> x", "--> g(y)"),
    "a bound is turned round": (rules("i --a--> j where j < i"), "j < i", "j > i"),
    "a premise grows": (rules("c --a--> d", "x --m--> y / g(x) --m--> g(y)"), "g(x) --m", "x --m"),
    "a negative premise no longer blocks": (
        rules("c --a--> d", "c --a-/-> / d --a--> i"),
        "c --a-/->",
        "c --b-/->",
    ),
    "a family is cut short": (rules("c --a--> i where i > 3"), "i > 3", "i < 3"),
    "two rules overlap": (
        rules("i --> c where i < 5", "i --> d where i >= 5", "check deterministic"),
        "i >= 5",
        "i >= 4",
    ),
    "a definition is no longer guarded": (example("calculi/ccs"), "coin.~tea.VM", "VM | coin.0"),
}


@needs_coq
@sweep("case", list(ALTERED), quick=["a bound is turned round"])
def test_a_proof_is_rejected_once_a_rule_makes_it_false(case, tmp_path):
    text, old, new = ALTERED[case]
    altered = text.replace(old, new)
    (theorem,), (opposite,) = certified(text), certified(altered)
    assert theorem != opposite
    assert theorem.replace("_not_", "_") == opposite.replace("_not_", "_")
    definitions, lemmas, _ = text_for(altered).partition(heading("Lemmas"))
    assert coq_errors(definitions, tmp_path) == ""
    assert "Error" in coq_errors(definitions + lemmas + text_for(text).partition(lemmas)[2], tmp_path)


def test_a_power_may_be_a_set_out_of_order():
    text = text_for(rules("sort Sides = finset(Side)", "x --i--> c where p ∈ g^{i}(x)"))
    assert "ordered_set power ->" in text


@needs_coq
def test_the_manuals_client_compiles(tmp_path):
    client = re.search(r"```coq\n(From .*?)```", (ROOT / "docs" / "coq.md").read_text("utf-8"), re.DOTALL)[1]
    assert coq_errors(text_for(example("calculi/ccs")), tmp_path, "CCS.v") == ""
    assert coq_errors(client + "Fail Check weight.", tmp_path) == ""


CLIENTS = {
    "a test for integers brings the negative ones": (
        rules("sort Other ::= d", "c --> x where x ∈ int, x < 0"),
        "Goal step c (Num (-1)). apply R1 with (member := (-1)%Z) (number := (-1)%Z); reflexivity. Qed.",
    ),
    "no operation applies to elements out of order": (
        rules("sort Sides = finset(Side)", "x --> c where p ∈ x"),
        "Goal ~ step (Element p (Element p Empty)) c. inversion 1. "
        "repeat match goal with H : ordered_set _ |- _ => inversion_clear H end. "
        "match goal with H : leads _ (Element _ _) |- _ => inversion H; discriminate end. Qed.",
    ),
}


@needs_coq
@sweep("case", list(CLIENTS), quick=["no operation applies to elements out of order"])
def test_what_a_reader_can_prove_of_the_definitions(case, tmp_path):
    text, proof = CLIENTS[case]
    definitions, _, _ = text_for(text).partition(heading("Lemmas"))
    assert coq_errors(definitions + proof, tmp_path) == ""
