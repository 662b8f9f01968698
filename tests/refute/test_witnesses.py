"""What is said about a witness is true of it, whatever names the file has taken."""

from itertools import permutations

import pytest

from tests.soundness.witnesses import misleading_reasons
from tests.support import marks, rejected_proofs, rules, valid, wording
from tss.analysis.verdicts import Analysis
from tss.core.properties import BY_NAME
from tss.core.sorts import NAT, TERM
from tss.core.substitution import fresh
from tss.core.terms import Var
from tss.explain.naming import readable

LENGTH = ("c --> 0", "y --> i / pair(x, y) --> j where j = i + 1")


def verdict_on(text, prop="finite-branching"):
    analysis = Analysis(valid(text))
    verdict = analysis.verdict("default", BY_NAME[prop])
    return wording(analysis, verdict)


def test_a_pump_that_every_member_goes_round_once_is_not_what_varies():
    reason, _ = verdict_on(rules(*LENGTH), "finite-folding")
    assert "trip" not in reason and "`pair(i, c) --> 1` for `i = 0, 1, 2, …`" in reason
    assert misleading_reasons(Analysis(valid(rules(*LENGTH)))) == []


def test_of_two_pumps_the_reason_names_the_one_that_is_repeated():
    text = rules(
        "relation r",
        "c -->_r c",
        "c -->_r x / c -->_r pair(x, x)",
        "c -->_r x / d --> x",
        "d --> y / d --> pair(y, c)",
    )
    assert misleading_reasons(Analysis(valid(text))) == []


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["c --> i", "d --> 70"], "members 72 and 144, beyond every numeral"),
        (
            ["c --> c", "c --> x / c --> g(x)", "d --> 100000"],
            "beyond every numeral in the rules are too large",
        ),
    ],
)
def test_the_argument_says_which_members_were_replayed(lines, words):
    assert words in verdict_on(rules(*lines))[1]


def test_a_family_that_is_right_only_at_first_is_not_believed(monkeypatch):
    monkeypatch.setattr("tss.refute.families.Families._meets_its_conditions", lambda self, family: ())
    analysis = Analysis(valid(rules("predicate ok(_)", "ok(i) where i > 40", "not ok(i) / c --i--> c")))
    assert analysis.checked[0].outcome == "holds"
    assert rejected_proofs(analysis)


@pytest.mark.parametrize("name", "jk")
def test_nested_premise_sets_may_bind_the_same_name(name):
    inner = f"{{ link(i, {name}) for {name} }} / ok(i)"
    assert (
        marks(rules("predicate ok(_), link(_, _)", "link(i, j)", inner, "{ ok(j) for j } / d --> x"))[0]
        == "-"
    )


@pytest.mark.parametrize("roles", list(permutations(["var {}", "param {} in Act", "const {}"])))
def test_invented_names_avoid_the_files_own(roles):
    declarations = [
        role.format(names) for role, names in zip(roles, ["n, k", "x, i, c", "j, y, z, a, b"], strict=True)
    ]
    scope = valid("\n".join(["set Act", "set Other", *declarations])).scope
    wanted = [fresh(Var("n", sort)) for sort in (TERM, NAT, *scope.sorts.values()) for _ in range(5)]
    names = readable(wanted, scope)
    assert len({name.name for name in names.values()}) == len(wanted)
    for name in names.values():
        entry = scope.lookup(name.name)
        assert entry is None or (entry.kind.name, entry.sorts) == (
            ("PARAMETER", (name.sort,)) if name.is_parameter else ("VARIABLE", ())
        )


def test_a_member_that_is_too_large_to_print_is_abridged():
    text = rules("c --> c", f"c --> x / c --> ({', '.join('x' * 100)})")
    reason, argument = verdict_on(text)
    assert "each further trip round `R1`" in reason
    assert "…" in argument and len(argument) < 100_000


@pytest.mark.parametrize(
    ("operators", "rule", "family"),
    [
        (
            '"if _ then _" 5, "if _ then _ else _" 5',
            "c --> if c then (if x then c) else c",
            "c --> if c then (if n then c) else c",
        ),
        ('"_ ! _" 5, "_ ! _ . _" 5, "_ . _" 3', "c --> (x!c).c", "c --> (n!c).c"),
        (
            'g(_), "_ ! _" 5, "_ ! _ . _" 5, "_ . _" 3',
            "c --> (c!c).c\nrule B:\n  c --> x\n  ---\n  c --> g(x)",
            "c --> g^{n+1}((c!c).c)",
        ),
    ],
)
def test_a_family_with_an_undeclared_counter_keeps_its_parentheses(operators, rule, family):
    assert f"`{family}`" in verdict_on(f"var x\nconst c\nop {operators}\nrule A: {rule}\n")[0]
