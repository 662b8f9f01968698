"""Mutation testing of the code that verdicts rest on. It fails if a mutant survives and is not explained.

It needs `fork`, so it does not run on Windows.
"""

import argparse
import gc
import importlib.machinery
import sys
from pathlib import Path

import pytest

from tests.mutants import scope
from tests.mutants.runner import Runner
from tests.mutants.sites import Switch, run_with

AIMED_TESTS = [*map(str, sorted(Path("tests").glob("*/test_*_guards.py"))), "tests/evidence/test_checker.py"]
BROAD_TESTS = [
    "tests/core/test_terms.py",
    "tests/evidence/test_evidence.py",
    "tests/rule_format/test_format.py",
    "tests/solver/test_premise_sets.py",
    "tests/solver/test_termination.py",
    "tests/soundness/test_random.py::test_verdicts_on_random_specifications",
    "tests/analysis/test_expected.py::test_corner_cases",
    "tests/analysis/test_expected.py::test_examples",
    "tests/analysis/test_expected.py::test_unsorted_calculi",
    "tests/analysis/test_methods.py",
    "tests/refute/test_witnesses.py",
]


def _import_instrumented(modules, switch):
    class Loader(importlib.machinery.SourceFileLoader):
        def exec_module(self, module):
            run_with(modules[module.__name__], module.__dict__, switch)

    class Finder(importlib.machinery.PathFinder):
        @classmethod
        def find_spec(cls, name, path=None, target=None):
            if name not in modules:
                return None
            spec = super().find_spec(name, path, target)
            spec.loader = Loader(name, spec.origin)
            return spec

    sys.meta_path.insert(0, Finder)


def _options():
    parser = argparse.ArgumentParser(prog="python -m tests.mutants", description=__doc__)
    parser.add_argument(
        "texts", nargs="*", metavar="TEXT", help="only the mutants whose names hold one of these"
    )
    parser.add_argument("--tests", action="append", metavar="PATH", help="only these tests; may be repeated")
    parser.add_argument("--quick", action="store_true", help="give survivors no second round")
    parser.add_argument("--explained", action="store_true", help="also run the survivors that are explained")
    return parser.parse_args()


def main():
    gc.set_threshold(50_000, 20, 3)
    options, explained, switch = _options(), scope.explained(), Switch()
    modules, mutants = scope.compiled()
    _import_instrumented(modules, switch)
    named = {n: m for n, m in enumerate(mutants) if any(text in m.name for text in options.texts or [""])}
    mattering = {number: mutant for number, mutant in named.items() if not explained.exempts(mutant)}
    chosen = {n: m for n, m in mattering.items() if options.explained or m.name not in explained.mutants}
    runner = Runner(switch, chosen, aimed=options.tests or AIMED_TESTS, has_second_round=not options.quick)
    pytest.main(["-qq", "--capture=no", *(options.tests or AIMED_TESTS + BROAD_TESTS)], [runner])
    if runner.survivors is None:
        return 2
    survivors = [mutants[number] for number in sorted(runner.survivors)]
    unexplained = [mutant for mutant in survivors if mutant.name not in explained.mutants]
    for mutant in unexplained:
        print(f"line {mutant.line:>3} of {mutant.name}")
    killed = len(chosen) - len(survivors)
    print(
        f"{len(named):,} mutants: {killed:,} killed, {len(unexplained):,} not explained, "
        f"{len(mattering) - killed - len(unexplained):,} explained, "
        f"{len(named) - len(mattering):,} in code that no verdict rests on"
    )
    return int(bool(unexplained))


if __name__ == "__main__":
    sys.exit(main())
