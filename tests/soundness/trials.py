"""What must be true of every specification. Each trial returns its complaints.

`python -m tests.soundness.trials FIRST COUNT` runs them all on a range of seeds, on every processor.
"""

import gc
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.soundness import generator, holds, rewriting, steps, witnesses
from tests.soundness.samples import STATISTICS, analyse, marks, terms_to_step
from tests.soundness.watchdog import Hang, watchdog

_SEEDS_PER_JOB = 50


def wrong_verdicts(analysis):
    unit = analysis.unit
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
        *holds.false_lemmas(unit),
        *holds.growth_under_proofs(unit, proved),
        *witnesses.failed_replays(unit, refuted),
        *witnesses.misleading_reasons(analysis),
    ]


def complaints_about_files(files, stepped=slice(None)):
    analysis = analyse(files)
    rules_for = analysis.unit.specification.rules_for
    STATISTICS.update(v.outcome for v in analysis.everything if rules_for[v.relation.symbol])
    return [
        *wrong_verdicts(analysis),
        *steps.disagreements_on_steps(analysis.unit, terms_to_step(analysis.unit)[stepped]),
        *rewriting.changes_of_meaning(files, analysis),
    ], analysis


def complaints_about(seed):
    complaints, analysis = complaints_about_files(generator.files(seed), stepped=slice(seed % 3, None, 3))
    if marks(analyse(generator.disguised(seed))) != marks(analysis):
        complaints.append("a disguise changes a verdict")
    return complaints


def _job(seeds):
    gc.set_threshold(50_000, 20, 3)
    STATISTICS.clear()
    for seed in seeds:
        try:
            with watchdog():
                complaints = complaints_about(seed)
        except (Exception, Hang) as error:
            complaints = [repr(error)]
        STATISTICS["specifications"] += 1
        if complaints:
            STATISTICS["with complaints"] += 1
            print(f"seed {seed}: {complaints[0]}", flush=True)
    return Counter(STATISTICS)


def main(first, count, processes=None):
    seeds, total = range(first, first + count), Counter()
    with ProcessPoolExecutor(processes) as pool:
        for tally in pool.map(_job, (seeds[n : n + _SEEDS_PER_JOB] for n in range(0, count, _SEEDS_PER_JOB))):
            total += tally
            if total["specifications"] % 500 == 0:
                print(f"{total['specifications']} done", file=sys.stderr, flush=True)
    for name, number in sorted(total.items()):
        print(f"{number:>9,}  {name}")
    return int(bool(total["with complaints"]))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
