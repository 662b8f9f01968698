import pytest

import tss
from tests.support import EXAMPLES


def test_the_public_names():
    assert {name: hasattr(tss, name) for name in tss.__all__} == dict.fromkeys(
        [
            "Diagnostic",
            "Report",
            "Specification",
            "Steps",
            "Transition",
            "TssError",
            "Verdict",
            "__version__",
            "load",
            "loads",
        ],
        True,
    )


def test_check():
    report = tss.load(EXAMPLES / "paper" / "free-label.tss").check()
    assert (report.ok, [v.verdict for v in report.verdicts]) == (False, ["fails", "holds"])
    assert report.verdicts[0].witness[1] == "f(0) --1--> f(0)"
    assert (report.diagnostics[0].code, report.diagnostics[0].start) == ("source-dependence", (5, 18))
    assert len(tss.loads("rule A: 0 --> 1").check(all_properties=True).verdicts) == 12


def test_step():
    steps = tss.load(EXAMPLES / "calculi" / "ccs.tss").step("coin.0 | ~coin.0", label="tau")
    assert (steps.complete, [(t.label, t.target) for t in steps.transitions]) == (True, [("tau", "0 | 0")])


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
