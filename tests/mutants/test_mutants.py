import pytest

from tests.mutants import scope
from tests.mutants.sites import Switch, instrumented, run_with

SAMPLE = """
def admits(items, most) -> bool:
    found = [*items, 0]
    found.append(1)
    return len(found) + 1 < most and not any(item is None for item in found)
"""


def test_every_explanation_is_of_code_that_exists():
    (_, mutants), explained = scope.compiled(), scope.explained()
    assert explained.mutants - {mutant.name for mutant in mutants} == set()
    for name in explained.functions:
        assert any(scope.Explained({name}, set()).exempts(mutant) for mutant in mutants), name


@pytest.mark.parametrize(
    ("change", "arguments"),
    [
        ("*items → nothing", ([5], 4)),
        ("found.append(1) → skipped", ([], 3)),
        ("len(found) + 1 → len(found)", ([], 3)),
        ("len(found) + 1 < most → its boundary moved", ([], 3)),
        ("len(found) + 1 < most → True", ([], 0)),
        ("item is None → False", ([None], 9)),
    ],
)
def test_a_mutant_acts_only_while_it_is_on(tmp_path, change, arguments):
    (path := tmp_path / "sample.py").write_text(SAMPLE)
    mutants, namespace, switch = [], {}, Switch()
    run_with(instrumented(path, "sample", mutants), namespace, switch)
    number = [mutant.change for mutant in mutants].index(change)
    assert namespace["admits"](*arguments) is False
    assert number in switch.reached
    switch.active = number
    assert namespace["admits"](*arguments) is True
