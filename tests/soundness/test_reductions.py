from dataclasses import replace

import pytest

from tests.soundness.calculi import reductions
from tss.analysis import schedule
from tss.evidence.determinism import TwoTargets
from tss.prove import determinism

_SEEDS = range(8)


def complaints():
    """It is lazy, so a test stops at the complaint that it looks for."""
    return (each for seed in _SEEDS for each in reductions.complaints_about(reductions.calculus(seed), seed))


def test_determinism_of_random_reduction_semantics():
    assert list(complaints()) == []


def test_the_trial_catches_a_false_proof(monkeypatch):
    monkeypatch.setattr(determinism, "_equal", lambda *args: True)
    assert any("holds, but not at" in complaint for complaint in complaints())


@pytest.mark.parametrize(
    ("spoil", "expected"),
    [
        (lambda first, second: (first, first), "not two targets"),
        (lambda first, second: (first, replace(first, conclusion=second.conclusion)), "does not replay"),
    ],
)
def test_the_trial_catches_a_false_refutation(monkeypatch, spoil, expected):
    two_targets = schedule.two_targets

    def spoilt(*args):
        found = two_targets(*args)
        return found and TwoTargets(spoil(*found.proofs))

    monkeypatch.setattr(schedule, "two_targets", spoilt)
    assert any(expected in complaint for complaint in complaints())
