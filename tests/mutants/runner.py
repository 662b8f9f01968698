"""Runs each mutant, in a process of its own, against the tests that it could affect."""

import gc
import os
import resource
import signal
import sys
import time
from collections import defaultdict
from typing import NamedTuple

import pytest

_LONGEST_TEST = 1.5
"""In seconds of processor time, as are the others. A slower test is not used, unless it is aimed."""
_FIRST_ROUND = 1.0
_SECOND_ROUND = 15.0
_MOST_MEMORY = 4 << 30
_IMPLICIT_FIXTURES = ("request", "event_loop_policy")
_SURVIVED = 255


class Trial(NamedTuple):
    item: pytest.Function
    is_aimed: bool
    seconds: float
    reached: frozenset[int]


class _TooSlow(BaseException):
    """Not an `Exception`, so that no fault handler swallows it."""


def _give_up(number, frame):
    raise _TooSlow


def _arguments(item):
    return item.callspec.params if hasattr(item, "callspec") else {}


def _call(item, most_seconds):
    signal.setitimer(signal.ITIMER_PROF, most_seconds)
    try:
        item.function(**_arguments(item))
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def _forget_results():
    """A remembered result would hide a mutant. Only z3's answers stay, as they depend on no mutated code."""
    for name, module in list(sys.modules.items()):
        if name.startswith("tss.") and name != "tss.logic.smt":
            for value in vars(module).values():
                if callable(clear := getattr(value, "cache_clear", None)):
                    clear()


class Runner:
    """A pytest plugin that takes over once the tests are collected.

    A mutant meets every aimed test, and then the quickest of the others for a short while. If it survives and
    is not explained, it meets them for longer.
    """

    def __init__(self, switch, mutants, aimed, deserves_second_round):
        """`mutants` are by number, and `aimed` are paths of tests."""
        self._switch, self._mutants, self._aimed = switch, mutants, tuple(aimed)
        self._deserves_second_round = deserves_second_round
        self._killers = defaultdict(list)
        self.survivors = None

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session):
        assert not session.testsfailed, "the tests cannot be collected"
        signal.signal(signal.SIGPROF, _give_up)
        usable = [i for i in session.items if set(i.fixturenames) <= {*_arguments(i), *_IMPLICIT_FIXTURES}]
        trials = sorted(filter(None, map(self._recorded, usable)), key=lambda trial: trial.seconds)
        _forget_results()
        gc.freeze()
        survivors = self._round(list(self._mutants), trials, _FIRST_ROUND)
        again = [number for number in survivors if self._deserves_second_round(self._mutants[number])]
        self.survivors = sorted(
            set(survivors).difference(again).union(self._round(again, trials, _SECOND_ROUND))
        )
        return True

    def _recorded(self, item):
        _forget_results()
        self._switch.reached.clear()
        is_aimed, start = item.nodeid.startswith(self._aimed), time.process_time()
        try:
            _call(item, 0 if is_aimed else _LONGEST_TEST)
        except _TooSlow:
            return None
        return Trial(item, is_aimed, time.process_time() - start, frozenset(self._switch.reached))

    def _round(self, numbers, trials, seconds):
        survivors, running, waiting = [], {}, numbers[::-1]
        while waiting or running:
            while waiting and len(running) < os.cpu_count():
                number = waiting.pop()
                chosen = self._trials_for(number, trials, seconds)
                running[self._start(number, chosen)] = number, chosen
                if len(waiting) % 100 == 0:
                    print(f"{len(waiting)} mutants to go", file=sys.stderr, flush=True)
            process, status = os.wait()
            (number, chosen), code = running.pop(process), os.waitstatus_to_exitcode(status)
            if code == _SURVIVED:
                survivors.append(number)
            elif 0 <= code < min(len(chosen), _SURVIVED - 1):
                self._killers[self._mutants[number].function].append(chosen[code])
        return survivors

    def _trials_for(self, number, trials, seconds):
        """Tests that killed a neighbour go first."""
        killers = self._killers[self._mutants[number].function][::-1][:3]
        chosen = {t.item: t for t in [*killers, *(t for t in trials if t.is_aimed)] if number in t.reached}
        for trial in trials:
            if seconds > 0 and number in trial.reached and trial.item not in chosen:
                chosen[trial.item] = trial
                seconds -= trial.seconds
        return list(chosen.values())

    def _start(self, number, trials):
        """The process exits with the place of the test that failed or hung."""
        if process := os.fork():
            return process
        code = 0
        try:
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
            self._switch.active = number
            for place, trial in enumerate(trials):
                code = min(place, _SURVIVED - 1)
                _call(trial.item, 3 + 5 * trial.seconds)
            code = _SURVIVED
        finally:
            os._exit(code)
