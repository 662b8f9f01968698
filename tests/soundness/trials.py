"""What must be true of every specification. Each trial returns its complaints.

`python -m tests.soundness.trials FIRST COUNT` runs them all on a range of seeds, on every processor. Each
seed gives a specification without sorts, a calculus with them, a nearly deterministic reduction semantics and
a specification with binders; `--only` picks one of these.
"""

import argparse
import gc
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from tests.soundness import generator, holds, rewriting, steps, witnesses
from tests.soundness.binders import generator as binders
from tests.soundness.binders.trials import complaints_about as complaints_about_binders
from tests.soundness.calculi import generator as calculi
from tests.soundness.calculi import reductions
from tests.soundness.calculi.comparison import differences_from_the_encoding
from tests.soundness.calculi.judge import CalculusJudge
from tests.soundness.determinism import wrong_determinism
from tests.soundness.judge import Judge
from tests.soundness.samples import STATISTICS, analyse, marks, terms_to_step
from tests.soundness.watchdog import Hang, watchdog

_SEEDS_PER_JOB = 50


def wrong_verdicts(analysis, judge=None):
    unit, judge = analysis.unit, judge or Judge(analysis.unit)
    proved = holds.proofs_by_method(unit.specification)
    refuted, rejected = witnesses.witnesses_of(analysis)
    complaints = [
        f"{prop} of {relation.name} is refuted, and also proved by {proved[relation, prop]}"
        for relation, prop, _ in refuted
        if (relation, prop) in proved
    ]
    if rejected:
        complaints.append("the checker rejected a proof that the search found")
    return [
        *complaints,
        *holds.false_lemmas(unit, judge),
        *holds.growth_under_proofs(unit, proved, judge),
        *witnesses.failed_replays(unit, refuted, judge),
        *witnesses.misleading_reasons(analysis),
        *wrong_determinism(analysis, judge),
    ]


def _count_verdicts(analysis):
    rules_for = analysis.unit.specification.rules_for
    STATISTICS.update(v.outcome for v in analysis.everything if rules_for[v.relation.symbol])


def complaints_about_files(files, stepped=slice(None)):
    analysis = analyse(files)
    _count_verdicts(analysis)
    return [
        *wrong_verdicts(analysis),
        *steps.disagreements_on_steps(Judge(analysis.unit), terms_to_step(analysis.unit)[stepped]),
        *rewriting.changes_of_meaning(files, analysis),
    ], analysis


def complaints_about(seed):
    complaints, analysis = complaints_about_files(generator.files(seed), stepped=slice(seed % 3, None, 3))
    if marks(analyse(generator.disguised(seed))) != marks(analysis):
        complaints.append("a disguise changes a verdict")
    return complaints


def complaints_about_calculus(calculus, seed=0, *, encode=True):
    """The seed picks among spellings that mean the same."""
    analysis = analyse(calculi.text(calculus, seed))
    _count_verdicts(analysis)
    judge = CalculusJudge(analysis.unit, calculus)
    sources = judge.terms_to_step()
    complaints = [*wrong_verdicts(analysis, judge), *steps.disagreements_on_steps(judge, sources)]
    if marks(analyse(calculi.text(calculus, -seed, disguise=True))) != marks(analysis):
        complaints.append("a disguise changes a verdict")
    return complaints + (differences_from_the_encoding(judge, analysis, sources) if encode else [])


_TRIALS = {
    "unsorted": complaints_about,
    "sorted": lambda seed: complaints_about_calculus(calculi.calculus(seed), seed),
    "reductions": lambda seed: reductions.complaints_about(reductions.calculus(seed), seed),
    "binders": lambda seed: complaints_about_binders(binders.specification(seed), seed),
}


def _job(language, seeds):
    gc.set_threshold(50_000, 20, 3)
    STATISTICS.clear()
    for seed in seeds:
        try:
            with watchdog():
                complaints = _TRIALS[language](seed)
        except (Exception, Hang) as error:
            complaints = [repr(error)]
        STATISTICS["specifications"] += 1
        if complaints:
            STATISTICS["with complaints"] += 1
            print(f"{language} seed {seed}: {complaints[0]}", flush=True)
    return Counter(STATISTICS)


def _run(language, first, count, processes):
    seeds, total = range(first, first + count), Counter()
    with ProcessPoolExecutor(processes) as pool:
        jobs = (seeds[n : n + _SEEDS_PER_JOB] for n in range(0, count, _SEEDS_PER_JOB))
        for tally in pool.map(partial(_job, language), jobs):
            total += tally
            if total["specifications"] % 500 == 0:
                print(f"{total['specifications']} done", file=sys.stderr, flush=True)
    print(f"{language}:")
    for name, number in sorted(total.items()):
        print(f"{number:>9,}  {name}")
    return total["with complaints"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("processes", type=int, nargs="?")
    parser.add_argument("--only", choices=list(_TRIALS))
    args = parser.parse_args()
    languages = [args.only] if args.only else _TRIALS
    return int(sum(_run(language, args.first, args.count, args.processes) for language in languages) > 0)


if __name__ == "__main__":
    sys.exit(main())
