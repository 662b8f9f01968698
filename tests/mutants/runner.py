"""Runs each mutant, in a process of its own, against the tests that it could affect."""

import gc
import inspect
import json
import os
import resource
import signal
import sys
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import pytest

_LONGEST_TEST = 1.5
"""In seconds of processor time, as are the others. A slower test is not used, unless it is aimed."""
_FIRST_ROUND = 1.0
_SECOND_ROUND = 15.0
_MOST_MEMORY = 4 << 30
_SURVIVED = 255
_LOG = Path(__file__).parents[2] / "build" / "mutants-killed.jsonl"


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


def _takes_fixtures(item):
    return not inspect.signature(item.function).parameters.keys() <= _arguments(item).keys()


def _call(item, most_seconds):
    signal.setitimer(signal.ITIMER_PROF, most_seconds)
    try:
        item.function(**_arguments(item))
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def _forget_results():
    """A remembered result would hide a mutant. Only z3's answers stay, as they depend on no mutated code."""
    for name, module in list(sys.modules.items()):
        if name.startswith(("tss.", "tests.")) and name != "tss.solver.smt":
            for value in vars(module).values():
                if callable(clear := getattr(value, "cache_clear", None)):
                    clear()


class Runner:
    """A pytest plugin that takes over once the tests are collected.

    A mutant meets the quickest tests for a short while, and then every aimed test. If it survives those, it
    meets the others for longer.
    """

    def __init__(self, switch, mutants, aimed, has_second_round):
        """`mutants` are by number, and `aimed` are paths of tests."""
        self._switch, self._mutants, self._aimed = switch, mutants, tuple(aimed)
        self._has_second_round = has_second_round
        self._killers = defaultdict(list)
        lines = _LOG.read_text(encoding="utf-8").splitlines() if _LOG.exists() else []
        self._last_killer = dict(map(json.loads, lines))
        self.survivors = None

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session):
        assert not session.testsfailed, "the tests cannot be collected"
        signal.signal(signal.SIGPROF, _give_up)
        usable = [item for item in session.items if not _takes_fixtures(item)]
        assert usable, "every test takes a fixture"
        trials = sorted(filter(None, map(self._recorded, usable)), key=lambda trial: trial.seconds)
        _forget_results()
        gc.freeze()
        self.survivors = self._round(list(self._mutants), trials, _FIRST_ROUND)
        if self._has_second_round:
            self.survivors = self._round(sorted(self.survivors), trials, _SECOND_ROUND)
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
                self._note(self._mutants[number], chosen[code])
        return survivors

    def _note(self, mutant, killer):
        self._killers[mutant.function].append(killer)
        if self._last_killer.get(mutant.name) != killer.item.nodeid:
            _LOG.parent.mkdir(exist_ok=True)
            with _LOG.open("a", encoding="utf-8") as log:
                print(json.dumps([mutant.name, killer.item.nodeid]), file=log)

    def _trials_for(self, number, trials, seconds):
        """The test that killed it in an earlier run goes first, and then those that killed its neighbours."""
        mutant, affected = self._mutants[number], [trial for trial in trials if number in trial.reached]
        chosen = [trial for trial in affected if trial.item.nodeid == self._last_killer.get(mutant.name)]
        chosen += [trial for trial in self._killers[mutant.function][::-1][:3] if number in trial.reached]
        for trial in affected:
            if seconds > 0 and not trial.is_aimed:
                chosen.append(trial)
                seconds -= trial.seconds
        chosen += [trial for trial in affected if trial.is_aimed]
        return list({trial.item: trial for trial in chosen}.values())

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
