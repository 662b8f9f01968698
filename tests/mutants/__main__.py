"""Mutation testing of the code that verdicts rest on. It needs `fork`, so not Windows.

`python -m tests.mutants [TEXT…]` runs the mutants whose names hold one of the texts, or all of them. It fails
if one survives that `explained.toml` does not explain.
"""

import gc
import importlib.machinery
import os
import resource
import signal
import sys
from collections import Counter
from typing import NamedTuple

import pytest

from tests.mutants import scope
from tests.mutants.sites import Switch, run_with

_AIMED_TESTS = [
    "tests/verdict/test_guards.py",
    "tests/semantics/test_checker.py",
    "tests/logic/test_termination.py",
    "tests/logic/test_premise_sets.py",
]
"""Each mutant meets all of these that it could affect."""
_BROAD_TESTS = [
    "tests/verdict/test_methods.py",
    "tests/format",
    "tests/verdict/test_expected.py::test_examples",
    "tests/verdict/test_expected.py::test_corner_cases",
    "tests/soundness/test_random.py::test_verdicts_on_random_specifications",
]
"""It then meets the cheapest of these, up to `_MOST_WORK`."""
_MOST_WORK = 400_000
"""In passes through mutated places. Unlike time, that is the same in every run."""
_HANG_SECONDS = 20
_MOST_MEMORY = 4 << 30


class Trial(NamedTuple):
    item: pytest.Function
    work: int
    reached: frozenset[int]


def _import_instrumented(modules, switch):
    class Loader(importlib.machinery.SourceFileLoader):
        def exec_module(self, module):
            run_with(modules[module.__name__], module.__dict__, switch)

    class Finder(importlib.machinery.PathFinder):
        @classmethod
        def find_spec(cls, name, path=None, target=None):
            if name in modules:
                spec = super().find_spec(name, path, target)
                spec.loader = Loader(name, spec.origin)
                return spec
            return None

    sys.meta_path.insert(0, Finder)


def _arguments(item):
    return item.callspec.params if hasattr(item, "callspec") else {}


def _forget_results():
    """A remembered result would hide a mutant. Only z3's answers stay, as they depend on no mutated code."""
    for name, module in list(sys.modules.items()):
        if name.startswith("tss.") and name != "tss.logic.smt":
            for value in vars(module).values():
                if callable(clear := getattr(value, "cache_clear", None)):
                    clear()


class Runner:
    """A pytest plugin that takes over once the tests are collected."""

    def __init__(self, switch, mutants):
        self._switch, self._mutants = switch, mutants
        self.outcomes = {}

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session):
        assert not session.testsfailed, "the tests cannot be collected"
        without_fixtures = (
            item for item in session.items if set(item.fixturenames) <= {*_arguments(item), *_IMPLICIT}
        )
        trials = sorted(map(self._recorded, without_fixtures), key=lambda trial: trial.work)
        _forget_results()
        gc.freeze()
        running = {}
        for number in self._mutants:
            if len(running) == os.cpu_count():
                self._collect(running)
            running[self._start(number, trials)] = number
        while running:
            self._collect(running)
        return True

    def _recorded(self, item):
        _forget_results()
        self._switch.reached.clear()
        item.function(**_arguments(item))
        return Trial(item, self._switch.reached.total(), frozenset(self._switch.reached))

    def _start(self, number, trials):
        affected = [trial for trial in trials if number in trial.reached]
        chosen = [trial for trial in affected if trial.item.nodeid.startswith(tuple(_AIMED_TESTS))]
        work = 0
        for trial in affected:
            if trial not in chosen and work < _MOST_WORK:
                chosen.append(trial)
                work += trial.work
        if process := os.fork():
            return process
        status = 1
        try:
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
            self._switch.active = number
            for trial in chosen:
                signal.setitimer(signal.ITIMER_PROF, _HANG_SECONDS)
                trial.item.function(**_arguments(trial.item))
            status = 0
        finally:
            os._exit(status)

    def _collect(self, running):
        process, status = os.wait()
        number = running.pop(process)
        self.outcomes[number] = "killed" if status else "survived"
        if len(self.outcomes) % 100 == 0:
            print(f"{len(self.outcomes)} of {len(self._mutants)}", file=sys.stderr, flush=True)


_IMPLICIT = ("request", "event_loop_policy")


def main(texts):
    gc.set_threshold(50_000, 20, 3)
    (modules, mutants), explained, switch = scope.compiled(), scope.explained(), Switch()
    _import_instrumented(modules, switch)
    chosen = [
        n for n, mutant in enumerate(mutants) if not texts or any(text in mutant.name for text in texts)
    ]
    runner = Runner(switch, [n for n in chosen if not explained.exempts(mutants[n])])
    if pytest.main(["-q", "--capture=no", "--no-summary", *_AIMED_TESTS, *_BROAD_TESTS], [runner]):
        return 2
    tally = Counter({"in code that no verdict rests on, not run": len(chosen) - len(runner.outcomes)})
    for number, outcome in sorted(runner.outcomes.items()):
        mutant = mutants[number]
        if outcome == "survived":
            outcome = "survived, explained" if mutant.name in explained.mutants else "survived, NOT explained"
        if outcome.endswith("NOT explained"):
            print(f"line {mutant.line:>3} of {mutant.name}")
        tally[outcome] += 1
    for outcome, count in sorted(tally.items()):
        print(f"{count:>6,}  {outcome}")
    return int(bool(tally["survived, NOT explained"]))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
