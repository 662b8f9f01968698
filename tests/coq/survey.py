"""Measures the share of decided verdicts that Coq certifies, and finds scripts that it rejects.

    python -m tests.coq.survey examples tests/analysis/calculi
    python -m tests.coq.survey --all unsorted:0-200 sorted:0-100 reductions:0-100

A range of seeds stands for random specifications. Files with binders are left out. It exits 1 if Coq rejects
a script, which is a wrong verdict or a fault of the export.
"""

import argparse
import logging
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from tests.coq.support import is_a_fault
from tests.soundness import generator
from tests.soundness.calculi import generator as calculi
from tests.soundness.calculi import reductions
from tests.soundness.samples import analyse
from tests.support import read
from tss import files
from tss.analysis.verdicts import Analysis
from tss.coq.document import Document
from tss.coq.verify import Result, verify
from tss.threads import run_deep

RANDOM = {
    "unsorted": generator.files,
    "sorted": lambda seed: calculi.text(calculi.calculus(seed), seed),
    "reductions": lambda seed: calculi.text(reductions.calculus(seed), seed),
}


def analysis_named(name):
    kind, _, seed = name.partition(":")
    if kind in RANDOM:
        return analyse(RANDOM[kind](int(seed)))
    return Analysis(read(Path(name).read_text(encoding="utf-8"), name))


def _names(argument):
    kind, _, seeds = argument.partition(":")
    if kind in RANDOM:
        first, _, end = seeds.partition("-")
        return [f"{kind}:{seed}" for seed in range(int(first), int(end or int(first) + 1))]
    return [str(path) for path in files.tss_files(Path(argument))] if Path(argument).is_dir() else [argument]


def _results(analysis, options):
    document = Document(analysis, everything=options.all)
    rules_for = analysis.unit.specification.rules_for
    document.entries = [
        e for e in document.entries if e.verdict.checked or rules_for[e.verdict.relation.symbol]
    ]
    if options.without_coq:
        return [Result(entry, entry.obstacle) for entry in document.entries]
    return verify(document)


def _tally(options, name):
    started = time.monotonic()
    try:
        analysis = analysis_named(name)
        if analysis.unit.errors or analysis.unit.specification.signature.grammar.binders:
            return Counter()
        results = run_deep(partial(_results, analysis, options))
    except Exception:
        logging.exception(name)
        return Counter(faults=1)
    tally = Counter(files=1)
    for result in results:
        verdict = result.entry.verdict
        if verdict.outcome != "unknown":
            tally.update(decided=1, certified=result.is_certified, faults=is_a_fault(result))
            tally["with the excluded middle"] += result.uses_excluded_middle
            if not result.is_certified:
                print(f"{name}: {result.entry.title} {verdict.outcome}: {result.obstacle}", flush=True)
    if (seconds := time.monotonic() - started) > options.slow:
        print(f"{name} took {seconds:.0f} s", flush=True)
    return tally


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("inputs", nargs="+")
    parser.add_argument("--all", action="store_true", help="take all twelve properties")
    parser.add_argument("--without-coq", action="store_true", help="count the scripts, and compile none")
    parser.add_argument("--slow", type=float, default=20, help="name what takes more seconds than this")
    parser.add_argument("--processes", type=int)
    options = parser.parse_args()
    names = [name for argument in options.inputs for name in _names(argument)]
    with ProcessPoolExecutor(options.processes) as pool:
        total = sum(pool.map(partial(_tally, options), names), Counter())
    print(", ".join(f"{number:,} {name}" for name, number in total.items()))
    print(f"{total['certified'] / max(total['decided'], 1):.1%} certified")
    return int(total["faults"] > 0)


if __name__ == "__main__":
    sys.exit(main())
