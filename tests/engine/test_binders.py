"""Terms with binders run up to renaming, and both engines find the same transitions."""

import random
from collections import Counter
from itertools import product
from pathlib import Path

import pytest

from tests.engine.calculi import listed
from tests.support import sweep, valid
from tss.core.budget import Budget
from tss.core.collections import elements_of, entries_of, map_of, set_of
from tss.core.evaluation import Evaluator
from tss.core.formulas import SOURCE, TARGET
from tss.core.grammar import alternatives_of
from tss.core.names import abstraction
from tss.core.substitution import apply
from tss.core.terms import App, Member, numeral
from tss.core.traversal import subterms
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.forward import Forward, NewNames
from tss.engine.stepping.lts import Unlistable, explore
from tss.engine.stepping.resolver import Resolver
from tss.engine.stepping.stepper import STEPS, Stepper
from tss.explain.exploring import why_unlistable
from tss.explain.runs import run_of
from tss.explain.steps import steps_of
from tss.explain.typed_terms import closed_term, request
from tss.solver.solve import solve

TERMS = 300


def calculus(name):
    return (Path(__file__).with_name("nominal") / f"{name}.tss").read_text(encoding="utf-8")


def names_of(constants, unnamed):
    return [Member(constants, which) for which in (*constants.named, *range(unnamed))]


def random_term(rng, sort, depth):
    """It has few names, so that they often coincide."""
    own = alternatives_of(sort)
    size = rng.randrange(3) if depth > 0 else 0
    for keys, values in own.maps:
        return map_of({random_term(rng, keys, 0): random_term(rng, values, depth - 1) for _ in range(size)})
    for elements in own.finite_sets:
        return set_of({random_term(rng, elements, 0) for _ in range(size)})
    rows = [(symbol, row) for (symbol, _), rows in own.applied.items() for row in rows]
    leaves = [*own.members, *(App(symbol) for symbol, row in rows if not row)]
    leaves += [m for s in own.sets for m in ([numeral(1)] if s.name == "nat" else names_of(s, 2))]
    if not rows or (leaves and (depth <= 0 or rng.random() < 0.1)):
        return rng.choice(leaves)
    symbol, row = rng.choice([each for each in rows if each[1]])
    args = tuple(random_term(rng, inner, depth - 1) for inner in row)
    binder = sort.grammar.binders.get(symbol)
    return abstraction(binder, args) if binder else App(symbol, args)


def members(moves):
    """Counts how often each transition is listed, among those over a few names."""
    found = Counter()
    for move in moves:
        variables = move.formula.variables
        for values in product(*(names_of(variable.sort, 5) for variable in variables)):
            solutions = solve(zip(variables, values, strict=True), move.conditions)
            found.update({apply(move.formula, binding) for binding, _ in solutions})
    return found


def has_several_keys(term):
    """Resolution cannot put keys in order while one of them is an unknown name."""
    return any(len(entries_of(part) or elements_of(part) or ()) > 1 for part in subterms(term))


@sweep(
    "name",
    ["lambda", "escape", "typed-lambda", "pi-early", "pi-late", "pi-symmetric", "chocs", "corners"],
    quick=["lambda", "pi-late", "corners"],
)
def test_the_engines_agree(name):
    specification, rng = valid(calculus(name)).specification, random.Random(name)
    rules, relations = specification.rules, specification.relations.values()
    stepper, resolver = Stepper(rules, 200, relations=relations), Resolver(rules, Functions(), 200)
    forward, transitions = Forward(rules, relations, Functions()), 0
    # Those that are left out of CHOCS receive any process.
    compared = [r for r in relations if name != "chocs" or r.name == "send"]
    for relation, _ in product(compared, range(TERMS // len(compared))):
        source = random_term(rng, relation.sorts[SOURCE], rng.randint(2, 4))
        indices = tuple(random_term(rng, sort, 2) for sort in relation.indices)
        quick = stepper.moves_in(relation, indices, source, None, STEPS)
        general = resolver.moves(relation, indices, source, None, 4 * STEPS)
        if has_several_keys(source) and (general.cuts or any(m.conditions for m in general.found)):
            continue
        assert not quick.cuts and not general.cuts, source
        assert members(quick.found) == members(general.found), (relation.name, source)
        transitions += len(quick.found)
        try:
            every = list(forward.transitions(relation, indices)(source, Budget(STEPS)))
        except NewNames:
            assert not all(move.formula.closed for move in general.found), source
            continue
        assert len(every) == len(general.found), (relation.name, source)
        assert list(forward.transitions(relation, indices, most=2)(source, Budget(STEPS))) == every[:2]
    assert transitions > 3


def test_equations_open_binders_as_the_core_does():
    signature, rng = valid(calculus("corners")).specification.signature, random.Random(0)
    for function, _ in product(signature.defined_functions.values(), range(200)):
        call = App(function, (random_term(rng, signature.grammar.sorts["Exp"], 4),))
        assert Functions().value_of_call(call) is Evaluator().value(call)


FAMILIES = {
    "an input is one line": ("pi-early", "a?b.νc.b!c.0 | c!a.0", "default", 1, ""),
    "a restricted name is no condition": ("pi-early", "νb.νb1.a?c.c!b.0", "default", 1, ""),
    "an extruded name is new": ("pi-early", "νb.a!b.0 | c!a.0", "default", 1, "!= c"),
    "two names escape": ("corners", "both(x, y, nil, x y z)", "escape", 1, "!= z"),
    "a name that escapes may be a free one": ("corners", "(λx.x) y", "escape", 1, ""),
}


@pytest.mark.parametrize(("name", "term", "relation", "count", "condition"), FAMILIES.values(), ids=FAMILIES)
def test_both_engines_list_a_family_once(name, term, relation, count, condition):
    lines, shortfall = listed(calculus(name), term, relation)
    assert (len(lines), shortfall) == (count, "")
    assert condition in lines[0] and ("where" in lines[0]) == bool(condition)
    unit = valid(calculus(name))
    stepper, source = Stepper(unit.specification.rules, 200), closed_term(unit, term)
    (move,) = stepper.resolved(unit.specification.relations[relation], source, None, STEPS).found
    assert len(move.conditions) == lines[0].count("!=")
    assert set(move.variables) == set(move.formula.variables)


KEYS = {
    "λx.table({x ↦ nil, y ↦ x}) y": ["λx.x"],
    "λx.some({x, y})": ["some({y})"],
    "(λx.some({x, y})) y": ["some({y})"],
    "(λx.table({x ↦ nil, y ↦ nil})) y": [],
    "λy.(λx.table({x ↦ nil, z ↦ x})) y": ["λy.table({y ↦ nil, z ↦ y})"],
}


@pytest.mark.parametrize(("term", "targets"), KEYS.items())
def test_bound_names_as_keys(term, targets):
    unit = valid(calculus("corners"))
    _, steps, shortfall = steps_of(unit, term, ["keys"])
    assert [closed_term(unit, step.target) for step in steps] == [closed_term(unit, t) for t in targets]
    assert not shortfall


def test_a_label_picks_a_member_of_a_family():
    assert listed(calculus("pi-early"), "νb.a!b.b!b.0", label="new(a, c)") == (["--new(a, c)--> c!c.0"], "")
    assert listed(calculus("pi-early"), "νb.a!b.b!b.0", label="new(a, a)") == ([], "")


def test_a_proof_follows_a_name_that_is_received():
    unit = valid(calculus("pi-early"))
    source, relation = closed_term(unit, "a!b.0 | (a?c.c!c.0 | 0)"), unit.specification.relations["default"]
    (moves,) = Stepper(unit.specification.rules, 200).moves([relation], source, closed_term(unit, "tau"))
    (move,) = moves.found
    targets = [node.conclusion.args[TARGET] for node in move.proof({}).nodes()]
    assert closed_term(unit, "b!b.0") in targets


def test_calls_are_shown_in_place():
    text = calculus("chocs") + "\nrule Twice: c?a.P --R-->_recv(c) R[P/a] where a ∉ fn(P)\n"
    lines, _ = listed(text, "c?a.tau.a1", "recv")
    assert "[tau.a1/" in lines[1].split("  for ")[0]


def test_a_call_stays_a_condition_if_its_sort_says_more_than_the_judgement():
    text = calculus("typed-lambda") + "\nfunction f(_)\nrule Call: x --> v where v = f(x)\n"
    assert listed(text, "x", "default") == (["--> v  for v in Val where v = f(x)"], "")


def test_an_abstract_condition_on_a_bound_name_is_left_open():
    text = calculus("lambda") + "\ncondition good(_)\nrule Good: λx.e --> λx.x where good(x)\n"
    (line,), _ = listed(text, "λx.y")
    assert "good(" in line


def test_typing_tries_one_name_for_each_binder():
    values = ["1", "(λy:Nat.y)", "(λy:Nat.λx:Nat.y)"]
    term = "".join(f"let x{n} be {values[n % 3]} within " for n in range(60)) + "x1 x0"
    _, (step,), shortfall = steps_of(valid(calculus("typed-lambda")), term, ["typing"], index="{}")
    assert (step.target, shortfall) == ("Nat", "")


def test_typing_tries_old_keys_if_a_rule_can_see_them():
    text = calculus("typed-lambda") + "\nrule Any: G ⊢ 0 : Nat ⇒ Nat where dom(G) = {x}\n"
    _, steps, _ = steps_of(valid(text), "λx:Nat.λy:Nat.0", ["typing"], index="{}")
    assert {step.target for step in steps} == {"Nat ⇒ Nat ⇒ Nat", "Nat ⇒ Nat ⇒ Nat ⇒ Nat"}


def church(number):
    return f"(λx.λy.{'x (' * number}y{')' * number})"


def test_church_numerals():
    unit = valid(calculus("lambda"))
    ran = run_of(unit, f"{church(3)} {church(3)}", None, None, max_steps=1_000, effort=1)
    assert closed_term(unit, ran.term) is closed_term(unit, church(27))
    assert ran.has_chosen and not ran.shortfall


def test_a_run_takes_the_least_member_of_a_family():
    ran = run_of(valid(calculus("pi-early")), "a?b.b!b.0", None, None, max_steps=1, effort=1)
    assert (ran.term, ran.has_chosen) == ("Name(0)!Name(0).0", True)


def explored(name, term):
    start, _, relations, unit = request(valid(calculus(name)), term, (), None, effort=1)
    try:
        return len(explore(unit.specification, relations, start, 1_000, lambda done, found: None).states)
    except Unlistable as error:
        return why_unlistable(unit, error)


def test_states_that_differ_in_bound_names_are_one():
    assert explored("lambda", "(λx.x x) (λy.y y)") == 1
    assert explored("pi-symmetric", "νa.(a?c.c!c.0 | νb.a!b.b?c.0)") == 3


def test_a_state_with_a_family_is_infinitely_branching():
    assert "is infinitely branching" in explored("pi-early", "νb.a!b.0")
    assert "is infinitely branching" in explored("corners", "λx.x")


def test_a_new_name_that_escapes_as_a_key():
    term = "λx.table({x ↦ nil, y ↦ x})"
    start, _, relations, unit = request(valid(calculus("corners")), term, ["escape"], None, effort=1)
    with pytest.raises(Unlistable) as error:
        explore(unit.specification, relations, start, 10, lambda done, found: None)
    assert "is infinitely branching" in why_unlistable(unit, error.value)
    assert run_of(unit, term, "escape", None, 1, 1).term == "table({Var(0) ↦ nil, y ↦ Var(0)})"
