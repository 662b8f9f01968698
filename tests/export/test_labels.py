"""The labels of edges in `aut` and DOT."""

import re
import textwrap

import pytest

from tests.support import run

NAMES = "const c, d\n"


def explored(text, kind="aut"):
    result = run("lts", "-", "c", "--format", kind, stdin=NAMES + textwrap.dedent(text))
    assert result.returncode == 0, result.stderr
    pattern = r'\(0,"(.*)",1\)' if kind == "aut" else r'0 -> 1 \[label="(.*)"\]'
    return sorted(re.findall(pattern, result.stdout)), result.stderr


@pytest.mark.parametrize("kind", ["aut", "dot"])
def test_a_relation_is_marked_where_it_could_be_a_label(kind):
    text = """
        relation go, send(nat), r, other
        const go
        op send(_), "r _"
        rule A: c -->_go d
        rule B: c --go--> d
        rule C: c -->_send(1) d
        rule D: c --send(1)--> d
        rule E: c --d-->_r d
        rule F: c --r d--> d
        rule G: c --d-->_other d
    """
    assert explored(text, kind)[0] == ["_go", "_r d", "_send(1)", "go", "other d", "r d", "send(1)"]


def test_a_relation_is_not_marked_without_a_labelled_default():
    assert explored("relation go\nconst go\nrule A: c -->_go d")[0] == ["go"]


def test_wrapping_does_not_merge_labels():
    long = "a" * 36
    text = f'op "{long} _"\nconst {long}d\nrule A: c --{long} d--> d\nrule B: c --{long}d--> d'
    assert len(set(explored(text, "dot")[0])) == 2


@pytest.mark.parametrize("text", ["const τ\nrule A: c --τ--> d", "relation τ\nrule A: c -->_τ d"])
def test_the_silent_action_is_tau(text):
    assert explored(text) == (["tau"], "2 states, 1 transition\n")


@pytest.mark.parametrize("other", ["const tau\nrule B: c --tau--> d", "relation tau\nrule B: c -->_tau d"])
def test_the_silent_action_is_not_merged_with_another_tau(other):
    labels, messages = explored(f"const τ\nrule A: c --τ--> d\n{other}")
    assert labels == ["<U+03C4>", "tau"]
    assert "the file also has an action `tau`" in messages


@pytest.mark.parametrize(
    ("name", "written", "is_too_long"),
    [("a" * 5_000, 5_000, False), ("a" * 5_001, 5_001, True), ("α" * 626, 5_008, True)],
    ids=["at the limit", "past it", "past it once encoded"],
)
def test_a_long_label_is_whole_and_is_warned_of(name, written, is_too_long):
    (label,), messages = explored(f"const {name}\nrule A: c --{name}--> d")
    assert (len(label), "CADP reads at most 5,000" in messages) == (written, is_too_long)
