"""Pairs of files with binders that differ in one name or condition, on which a verdict turns."""

import pytest

from tests.support import diagnostics, rejected_proofs, valid
from tss.analysis.verdicts import Analysis
from tss.core.properties import CHECKABLE
from tss.explain.steps import steps_of

PRELUDE = """\
set Var = {a, b, ...}
set Type
param x, y in Var
param s in Type
param i, j in nat
var e, f in Exp
var A, B in Terms
var m in Store
var t
predicate p(_)
relation r
sort Exp ::= x | s | c | d | g(e) | e1 e2 [left 20] | λx.e [level 10, binds x in e]
  | all(s, e) [binds s in e]
  | two(x, y, e, f) [binds x in e f, binds y in f]
sort Terms = finset(Exp)
sort Store = map(Var, Exp)
sort Scope ::= nu(x, A) [binds x in A] | mu(x, m) [binds x in m]
"""
BRANCHING, FOLDING, DETERMINISTIC = "finite-branching", "finite-folding", "deterministic"


def file_of(text):
    """Declarations are parted by `;`, and a rule is written `premises // conclusion`."""
    lines = []
    for number, line in enumerate(text.split("; ")):
        above, _, below = line.rpartition(" // ")
        body = f"\n  {above}\n  ---\n  {below}" if above else f" {below}"
        is_declaration = line.startswith(("define ", "function ", "condition "))
        lines.append(line if is_declaration else f"rule R{number}:{body}")
    return valid(PRELUDE + "\n".join(lines) + "\n")


def outcome(text, prop):
    analysis = Analysis(file_of(text))
    verdict = analysis._decide("default", CHECKABLE[prop])
    assert not rejected_proofs(analysis)
    return verdict.outcome


def steps(text, term):
    return [" ".join(step.line.split()) for step in steps_of(file_of(text), term, ["default"]).steps]


# Each row has the text with `$` in one place, what makes the property hold there, and what makes it false.
FINITE_OR_NOT = {
    "erasure: a disequation of names": ("x y --> i where i < 2, x != y$", "", "; x y --> i where x != y"),
    "erasure: a disequation without names": ("λx.e --> i where $", "c != c", "c != d"),
    "erasure: a disequation of abstractions": ("c --> i where (λx.x) != (λy.$)", "y", "a"),
    "erasure: a test of names": ("λx.e --> i where $", "i < 3, a ∉ fn(e)", "a ∉ fn(e)"),
    "erasure: an abstract function": ("function k(_) in nat; λx.e --> k($)", "c", "x"),
    "erasure: an abstract function behind a defined one": (
        "function k($) in nat; define h(t) = k(t); λx.e --> h(x)",
        "i",
        "y",
    ),
    "erasure: a substitution that renames": ("e[$/x] --> f // g(e) --> g(f); y --> c", "a", "g(g(x))"),
    "erasure: a set of two names": ("x y --> $ where {x, y} != {x}", "c", "i"),
    "worlds: a binder hides its name": ("λx.e --> λ$.g(e)", "x", "y"),
    "worlds: a binder hides it only in its scope": ("two(x, y, e, f) --> two(x, y, e, f) $", "c", "y"),
    "worlds: a name outside the scope": ("two(x, y, e, f) --> λx.$", "e", "f"),
    "worlds: freshness": ("λx.e --> e where $ ∉ fn(e)", "x", "y"),
    "worlds: freshness in another set": ("all(s, e) --> e where $ ∉ fn(e)", "s", "x"),
    "worlds: what a substitution removes": ("λx.e --> e[c/$]", "x", "y"),
    "worlds: what a substitution brings": ("λx.e --> e[$/x]", "a", "y"),
    "worlds: an element is not a free name": ("nu(x, A) --> A where x ∉ $", "fn(A)", "A"),
    "worlds: a key is not a value": ("mu(x, m) --> m where x ∉ $", "fn(m)", "dom(m)"),
    "worlds: union": ("A --> A ∪ {$}", "a", "x"),
    "worlds: intersection": ("A --> A $ {x}", "∩", "∪"),
    "worlds: difference": ("A --> $", "A ∖ {x}", "{x} ∖ A"),
    "worlds: membership": ("e --> x where x $ fn(e)", "∈", "∉"),
    "worlds: subsets": ("A --> B where $", "B ⊆ A", "A ⊆ B"),
    "worlds: a look-up": ("m --> $", "m(x) x", "m(x) y"),
    "worlds: an update": ("m --> m[$ ↦ c]", "a", "x"),
    "worlds: a defined function": ("define k(t) = g(t); λx.e --> k($)", "λx.e", "e"),
    "worlds: an abstract function": ("function k(_) in Var; λx.e --> k($)", "c) where c != (c", "e"),
    "worlds: a premise": ("x -->_r $; e -->_r f // λx.e --> f", "c", "x"),
    "names: a name that is used": ("c --> λx.$", "x", "y"),
    "names: a call that lets a name out": ("define k(λx.e) = e; c --> i where t = k(λx.$)", "x", "a"),
    "nominal: an opened name is not free": ("c --> i where (λb.b a) = (λ$.e)", "a", "b"),
    "nominal: two names in one scope": ("c --> i where two(a, b, c, $) = two(x, x, e, f)", "a", "b"),
    "nominal: names that may coincide": ("c --> i where (λx.y) = (λx.x)$", ", x != y", ""),
    "nominal: a substitution": ("c --> i where y[c/x] = c, x $ y", "!=", "="),
    "listed: an element": ("c --> i where x $ {x, y}", "∉", "∈"),
    "listed: the later entry counts": ("c --> i where m = {x ↦ c, y ↦ d}, m(x) = $, x = y", "c", "d"),
    "listed: the keys": ("c --> i where m = {x ↦ c, y ↦ d}, y $ dom(m)", "∉", "∈"),
    "listed: disjoint sets": ("c --> i where {x, a} ∩ {$, b} = {}", "x", "y"),
    "listed: a difference": ("c --> i where x ∈ {x, a} ∖ {$, b}", "x", "y"),
    "listed: a subset": ("c --> i where {x, y} ⊆ {a, $}, x != y", "a", "b"),
}


@pytest.mark.parametrize(("text", "safe", "unsafe"), FINITE_OR_NOT.values(), ids=FINITE_OR_NOT)
def test_finite_branching_turns_on_one_change(text, safe, unsafe):
    assert outcome(text.replace("$", safe), BRANCHING) == "holds"
    assert outcome(text.replace("$", unsafe), BRANCHING) != "holds"


ONE_TARGET_OR_NOT = [
    ("(λx.e) f --> λx.e f$", " where x ∉ fn(f)", ""),
    ("(λx.e) f --> $[c/x]", "e", "f"),
    ("$ -->_r c; b -->_r d; e -->_r f // g(e) --> f", "a", "x"),
    ("x -->_r c$; e -->_r f // λx.e --> λx.f", "", " where x != a; a -->_r d"),
]


@pytest.mark.parametrize(("text", "safe", "unsafe"), ONE_TARGET_OR_NOT)
def test_determinism_turns_on_one_change(text, safe, unsafe):
    assert outcome(text.replace("$", safe), DETERMINISTIC) == "holds"
    assert outcome(text.replace("$", unsafe), DETERMINISTIC) == "fails"


@pytest.mark.parametrize(
    ("text", "prop"),
    [
        ("define k(λx.x) = d; c --> t where k(t) = d", BRANCHING),
        ("define k(λx.x) = d; c --> t where k(t) = d", DETERMINISTIC),
        ("define k(λx.c) = d; c --> g(t) where k(t) = d", BRANCHING),
        ("define k(λx.x) = d; t --> k(t)", FOLDING),
    ],
)
def test_a_pattern_that_opens_a_binder_is_one_term_whatever_its_name(text, prop):
    assert outcome(text, prop) != "fails"


def test_no_size_bound_speaks_of_a_binding_position():
    assert outcome("g(e) --> λx.x where y ∈ fn(f)", BRANCHING) == "holds"
    assert outcome("g(e) --> λx.y where y ∈ fn(x f)", BRANCHING) != "holds"


def test_a_call_does_not_make_a_premise_set_look_empty():
    assert steps("{ p(λx.y) for x } // c --> y", "c") == []


def test_a_step_shows_that_the_calls_of_a_premise_set_must_be_defined():
    assert steps("define k(x, x) = c; { not p(k(x, y)) for x } // c --> y", "c") == [
        "c --> y for y in Var where { k(x, y) is defined for x }"
    ]


def test_a_power_under_a_binder_is_narrowed_to_a_sort_only_once():
    sorts = "sort Even ::= x | g(Odd)\nsort Odd ::= g(Even)\nsort Value ::= λx.w\n"
    sorts += "var w in Even\nvar v in Value\n"
    analysis = Analysis(valid(PRELUDE + sorts + "rule R: c --> v where v = (λx.g^{i}(y))\n"))
    assert analysis.verdict("default", CHECKABLE[BRANCHING]).outcome == "fails"


def test_a_premise_source_may_meet_a_power():
    rule = "rule R:\n  g(f) --> x\n  ---\n  g^{i}(λx.x) --> λa.e\ncheck finite-branching\n"
    assert "internal-error" not in {found.code for found in diagnostics(PRELUDE + rule)}
