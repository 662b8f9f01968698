"""Times `tss` beside other tools. They take turns, so that a change in the machine's load hits them alike."""

import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

from benchmarks import specifications
from benchmarks.commands import EXAMPLES, SIZES, TSS, UNSORTED, Row, measure, shown, written

PROLOG_CCS = Path(__file__).with_name("ccs.pl")
PREFIXES = 14

_Command = Sequence[str | Path]


def compared(ours: Sequence[_Command], baseline: _Command, package: str, rounds: int) -> list[Row]:
    """Gives, for each of our commands, its figures, those of the baseline, and the ratio of the times."""
    is_installed = shutil.which(baseline[0]) is not None
    commands = [*ours, baseline] if is_installed else ours
    turns = [[measure(*command, runs=1) for command in commands] for _ in range(rounds)]
    figures = [
        (median(time for time, _ in runs), max(memory for _, memory in runs))
        for runs in zip(*turns, strict=True)
    ]
    if not is_installed:
        return [(shown(own), f"not installed ({package})", "–") for own in figures]
    theirs = figures.pop()
    return [(shown(own), shown(theirs), f"{own[0] / theirs[0]:.2f}") for own in figures]


def against_ott(folder: Path) -> Iterator[Row]:
    yield ("Cold `tss check`", "tss", "Ott", "Ratio of times")
    variants = {"without sorts": specifications.operators, "with sorts": specifications.sorted_operators}
    for size in SIZES[:-1]:
        files = [written(folder, f"{text.__name__}.tss", text(size)) for text in variants.values()]
        ott = ("ott", written(folder, "operators.ott", specifications.operators_for_ott(size)))
        rows = compared([(TSS, "check", file) for file in files], ott, "ott-tools", rounds=3)
        for name, row in zip(variants, rows, strict=True):
            yield (f"{size:,} rules, {name}", *row)


def against_prolog(folder: Path) -> Iterator[Row]:
    states = 2**PREFIXES
    size = f"{states:,} states, {PREFIXES * states // 2:,} transitions"
    yield (f"Cold `tss lts`, {PREFIXES} CCS prefixes ({size})", "tss", "SWI-Prolog", "Ratio of times")
    variants = {"Without sorts": UNSORTED / "ccs.tss", "With sorts": EXAMPLES / "calculi" / "ccs.tss"}
    term = " | ".join(f"Name({n}).0" for n in range(PREFIXES))
    ours = [
        (TSS, "lts", file, term, "--format", "aut", "--max-states", str(states)) for file in variants.values()
    ]
    rows = compared(ours, ("swipl", PROLOG_CCS, str(PREFIXES)), "swi-prolog-core", rounds=5)
    for name, row in zip(variants, rows, strict=True):
        yield (name, *row)
