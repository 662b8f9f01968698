import re
from functools import cache

import pytest

from tests.soundness.binders import generator
from tests.soundness.binders.reading import Reader
from tests.soundness.binders.tree import Rule, Specification, text, variable
from tests.soundness.binders.trials import complaints_about
from tests.soundness.samples import analyse
from tss.analysis.methods import Methods
from tss.core import evaluation, names
from tss.core.symbols import RelationSymbol
from tss.engine.stepping import stepper
from tss.engine.stepping.compiled.orbits import Orbits
from tss.engine.stepping.families import orbit_of
from tss.evidence.verdicts import ByDependencies
from tss.prove import determinism, nominal
from tss.prove.size_bounds import SizeBounds

_DISGUISED_EVERY = 3


@pytest.mark.parametrize("seed", range(100, 106))
def test_every_trial_on_random_specifications_with_binders(seed):
    assert complaints_about(generator.specification(seed), seed, disguise=seed % _DISGUISED_EVERY == 0) == []


@cache
def texts():
    return [text(generator.specification(seed)) for seed in range(40)]


@pytest.mark.parametrize(
    "pattern",
    [
        r"rule .*nu\(a",
        r"rule .*two\(",
        r"rule .*let\(",
        r"rule .*\bk\b",
        r"♯",
        r"∈ fn\(",
        r"e\d?\[.*/",
        r"[xyz] != [xyz]",
        r"define \w+\(lam\(",
        r"-/->",
        r"--out\(",
        r"(bag|env)\(.*-->|-->.*(bag|env)\(",
    ],
)
def test_the_generator_reaches(pattern):
    assert any(re.search(pattern, each) for each in texts())


def specification_of(*lines):
    """Each line is a rule, with ` / ` after its premise if it has one."""
    variables = {name: variable(name) for name in ("x", "y", "e", "e1")}
    rules = []
    for number, line in enumerate(lines):
        *above, below = (Reader(part, variables).whole(Reader.formula) for part in line.split(" / "))
        rules.append(Rule(f"R{number}", tuple(above), below))
    return Specification((), (), tuple(rules))


def test_a_size_bound_does_not_look_inside_an_abstraction():
    identity = "lam(x, x)"
    rules = specification_of(f"c --tau--> {identity}", f"e --tau--> e1 / e --tau--> {identity}")
    sizes = SizeBounds(Methods(analyse(text(rules)).unit.specification).theory.program)
    assert all(len(bound.part) == 1 for bound in sizes.lemmas(RelationSymbol("default")))


# The trials must be able to fail. Each function plants a fault in tss, and gives rules that show it.


def no_name_escapes(monkeypatch):
    monkeypatch.setattr(nominal, "new_names", lambda *args: None)
    return specification_of("lam(x, e) --tau--> e")


def shapes_are_finitely_many(monkeypatch):
    monkeypatch.setattr(nominal.NominalProvers, "shapes", lambda *args: ByDependencies(()))
    return specification_of("c --tau--> c", "c --tau--> e / c --tau--> g(e)")


def only_the_new_names_are_many(monkeypatch):
    shapes_are_finitely_many(monkeypatch)
    return specification_of("c --tau--> x", "c --tau--> e / c --tau--> g(e)")


def substitution_does_nothing(monkeypatch):
    monkeypatch.setattr(evaluation, "_evaluated", evaluation._evaluated.__wrapped__)
    monkeypatch.setattr(names, "substituted", lambda term, value, name: term)
    return specification_of("c --tau--> f(y, g(x)[c/x])")


def only_a_new_name_is_tried(monkeypatch):
    to_try = Orbits.to_try
    monkeypatch.setattr(Orbits, "to_try", lambda *args, **options: to_try(*args, **options)[-1:])
    return specification_of("g(e) --tau--> lam(x, e)")


def a_new_name_may_be_any_name(monkeypatch):
    monkeypatch.setattr(stepper, "orbit_of", lambda answer, new, in_play: orbit_of(answer, new, ()))
    return specification_of("lam(x, e) --tau--> e")


def any_two_targets_are_equal(monkeypatch):
    monkeypatch.setattr(determinism, "_equal", lambda *args: True)
    return specification_of("g(e) --tau--> lam(x, e)")


FAULTS = {
    no_name_escapes: "a destination has a new name",
    shapes_are_finitely_many: "the shapes keep growing",
    only_the_new_names_are_many: "the shapes keep growing: finite-branching",
    substitution_does_nothing: "a witness does not replay",
    only_a_new_name_is_tried: "a step is missed",
    a_new_name_may_be_any_name: "a step is not one",
    any_two_targets_are_equal: "there are two targets",
}


@pytest.mark.parametrize("fault", FAULTS)
def test_the_trials_catch_a_fault(fault, monkeypatch):
    complaints = complaints_about(fault(monkeypatch), disguise=False)
    assert any(complaint.startswith(FAULTS[fault]) for complaint in complaints), complaints


@pytest.mark.parametrize("fault", FAULTS)
def test_without_the_fault_there_is_no_complaint(fault):
    with pytest.MonkeyPatch.context() as monkeypatch:
        specification = fault(monkeypatch)
    assert complaints_about(specification, disguise=False) == []
