import dataclasses
import inspect
from operator import attrgetter

import pytest

import tss
from tests.support import EXAMPLES, UNSORTED

FIELDS = {
    "Diagnostic": "code: str, severity: str, message: str, rule: str | None, "
    "start: tuple[int, int], end: tuple[int, int]",
    "Report": "diagnostics: tuple[Diagnostic, ...], verdicts: tuple[Verdict, ...], ok: bool",
    "Run": "term: str, steps: int, complete: bool, chose: bool, notes: tuple[str, ...], "
    "trace: tuple[str, ...]",
    "Steps": "transitions: tuple[Transition, ...], complete: bool",
    "Transition": "text: str, relation: str, label: str | None, target: str, constraints: str, "
    "undefined: bool, proof: str",
    "Verdict": "relation: str, property: str, checked: bool, in_format: bool, "
    "verdict: Literal['holds', 'fails', 'unknown'], reason: str, witness: tuple[str, ...]",
}
SIGNATURES = {
    "load": "(path: str | os.PathLike[str]) -> Specification",
    "loads": "(text: str, *, path: str | os.PathLike[str] = <text>) -> Specification",
    "Specification.check": "(self, *, all_properties: bool = False, effort: int = 1) -> Report",
    "Specification.step": "(self, term: str, *, relation: str | None = None, index: str | None = None, "
    "label: str | None = None, limit: int = 20, effort: int = 1) -> Steps",
    "Specification.run": "(self, term: str, *, relation: str | None = None, index: str | None = None, "
    "max_steps: int = 100000, trace: bool = False, effort: int = 1) -> Run",
}


def test_the_public_names():
    assert sorted(tss.__all__) == sorted(
        [*FIELDS, "Specification", "TssError", "__version__", "load", "loads"]
    )
    assert all(hasattr(tss, name) for name in tss.__all__)
    assert [name for name in vars(tss.Specification) if not name.startswith("_")] == ["check", "step", "run"]
    assert tss.TssError.__bases__ == (Exception,)


@pytest.mark.parametrize("name", FIELDS)
def test_the_public_fields(name):
    record = getattr(tss, name)
    assert ", ".join(f"{field.name}: {field.type}" for field in dataclasses.fields(record)) == FIELDS[name]
    assert record.__dataclass_params__.frozen


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_public_signatures(name):
    signature = inspect.signature(attrgetter(name)(tss))
    assert str(signature).replace("'", "") == SIGNATURES[name]


def test_check():
    report = tss.load(EXAMPLES / "paper" / "free-label.tss").check()
    assert (report.ok, [v.verdict for v in report.verdicts]) == (False, ["fails", "holds"])
    assert report.verdicts[0].witness[1] == "f(0) --1--> f(0)"
    assert (report.diagnostics[0].code, report.diagnostics[0].start) == ("source-dependence", (5, 18))
    assert len(tss.loads("rule A: 0 --> 1").check(all_properties=True).verdicts) == 12


def test_step():
    steps = tss.load(UNSORTED / "ccs.tss").step("coin.0 | ~coin.0", label="tau")
    assert (steps.complete, [(t.label, t.target) for t in steps.transitions]) == (True, [("tau", "0 | 0")])


def test_run():
    counter = tss.loads("param i, j in nat\nrule Down: i --> j where i = j + 1\n")
    assert counter.run("2", trace=True) == tss.Run(
        term="0",
        steps=2,
        complete=True,
        chose=False,
        notes=("2 steps",),
        trace=("2 --> 1  # Down", "1 --> 0  # Down"),
    )
    short = counter.run("9", max_steps=4)
    assert (short.term, short.steps, short.complete, short.trace) == ("5", 4, False, ())
    assert short.notes[-1].startswith("cut short: ")
    for options in ({"max_steps": -1}, {"effort": 0}, {"relation": "other"}, {"index": "0"}):
        with pytest.raises(tss.TssError):
            counter.run("2", **options)


def test_errors():
    assert not tss.loads("rule").check().ok
    with pytest.raises(tss.TssError, match="has errors"):
        tss.loads("rule").step("0")
    with pytest.raises(tss.TssError, match="no such file"):
        tss.load("missing.tss")


def test_an_effort_below_one_is_refused():
    specification = tss.loads("const c\nrule A: c --> c\n")
    for call in (lambda: specification.check(effort=0), lambda: specification.step("c", effort=0)):
        with pytest.raises(tss.TssError, match="at least 1"):
            call()
