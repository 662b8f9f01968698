"""Whatever users call things, Coq accepts the file and reads their text as text."""

import re

import pytest

from tests.coq.support import certified, needs_coq, text_for
from tests.support import example, read, rules, sweep
from tss.coq.statement.names import Names, comment, identifier

_FEATURES = {
    "negation": rules(
        "function step_of(_)",
        "condition ok(_)",
        "relation up",
        "c --a--> step_of(c) where ok(c)",
        "x --m--> y, x --b-/-> / g(x) --m--> h(y)",
        "c -->_up d",
        "c -->_up x / c -->_up g(x)",
        "check finite-branching of default, up",
        "check deterministic of default, up",
    ),
    "imp": example("calculi/imp"),
    "contexts": example("calculi/contexts"),
    "weak-steps": example("calculi/weak-steps"),
    "idle-loop": example("traps/idle-loop"),
}
_USES = {
    "constant": "const {0}\n",
    "function": "function {0}(_)\nrule Use{1}: used({0}(0))\n",
    "rule": "rule {0}: used(0)\n",
}


def _with_each_word_of_its_script(text, use):
    words = dict.fromkeys(re.findall(r"[^\W\d][\w']*", text_for(text)))
    text += "predicate used(_)\n"
    own = set(re.findall(r"[^\W\d][\w']*", text))
    uses = [use.format(word, n) for n, word in enumerate(words) if word not in own]
    return text + "".join(each for each in uses if not read(text + each).errors)


@needs_coq
@sweep(
    "case",
    [*(f"{feature} rule" for feature in _FEATURES), "negation function", "negation constant"],
    quick=["negation rule"],
)
def test_no_word_of_a_script_is_hidden_by_a_name_of_the_users(case):
    feature, use = case.split()
    text = _FEATURES[feature]
    assert certified(_with_each_word_of_its_script(text, _USES[use])) == certified(text) != []


@needs_coq
def test_marks_and_letters_of_any_script():
    text = """\
set 通道 = {甲, é, e, ...}
var x, y
param α in 通道
const ø, x₁, Admitted, Type
op "(* _ *) _" 10
op "_ ⊗ _" left 20
op "_ Qed . _" left 5
relation default_finite_branching
rule 1-2: ø --甲--> x₁
rule 1_2: Admitted --é--> Type
rule Abort:
  x --α--> y
  ---
  (* x *) x --α--> y ⊗ y Qed . x
"""
    assert certified(text) == ["default_finite_branching", "default_finite_branching_finite_branching"]


@pytest.mark.parametrize(
    "text", ["*)", "(*", "(*)", "(*)*)", '"', "a\n*) Axiom no : False. (*", "*\x00)", "(", "*"]
)
def test_a_comment_ends_where_it_should(text):
    inside = comment(text).removeprefix("(* ").removesuffix(" *)")
    assert not re.search(r'\(\*|\*\)|"', inside)


@pytest.mark.parametrize("text", ["_ + _", "_ _", "⟨_, _⟩", "13", "'", "_", "😀", "\u0301", "a.b", "µ"])
def test_any_text_gives_an_identifier(text):
    assert re.fullmatch(r"[A-Za-zα-ωΑ-Ω][\w']*", identifier(text))


def test_names_that_look_alike_stay_apart():
    names = Names(reserved=["weight"])
    given = [names.new(text) for text in ("e", "é", "ê", "weight", "term_ind", "fun")]
    assert given[0] == "e"
    assert len({*given, "weight", "term_ind", "fun"}) == len(given) + 3
