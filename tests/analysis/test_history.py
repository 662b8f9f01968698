"""Verdicts and their arguments do not depend on what was asked before, or on work that was cancelled."""

from functools import partial
from itertools import count

import pytest

from tests.support import example, sweep, valid, wording
from tss.analysis.verdicts import Analysis
from tss.core.cancellation import Cancelled, cancel_when
from tss.core.properties import PROPERTIES
from tss.diagnostics.collect import check_diagnostics
from tss.explain.pages import explain_rule

NAMES = ["paper/microchocs", "unsorted/imp", "unsorted/replication", "unsorted/weak-steps", "traps/idle-loop"]


def all_wording(analysis):
    return [wording(analysis, verdict) for verdict in analysis.everything]


@sweep("name", NAMES, quick=["unsorted/replication", "traps/idle-loop"])
def test_hovers_and_diagnostics_change_no_verdict(name):
    unit = valid(example(name))
    expected = all_wording(Analysis(unit))
    # The rules now remember what the first analysis worked out.
    busy = Analysis(unit)
    for rule in reversed(unit.specification.rules):
        assert list(explain_rule(busy, rule, PROPERTIES[::-1]))
        busy.junk(rule)
    check_diagnostics(busy)
    assert all_wording(busy) == expected


@sweep("name", NAMES, quick=["unsorted/replication", "traps/idle-loop"])
def test_cancelled_work_changes_no_verdict(name):
    unit, checkpoints = valid(example(name)), count()
    with cancel_when(lambda: next(checkpoints) < 0):
        whole = Analysis(unit)
        assert whole.everything
    needed, cancelled = next(checkpoints), Analysis(unit)
    for stop in (needed // 20, needed // 5, needed // 2):
        with pytest.raises(Cancelled), cancel_when(partial(_has_reached, stop, count())):
            assert cancelled.everything
    assert all_wording(cancelled) == all_wording(whole)


def _has_reached(stop, checkpoints):
    return next(checkpoints) >= stop
