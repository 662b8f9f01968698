"""How often the first quick fix undoes a slip. docs/editors.md has the method and the figures."""

import math
import random
import statistics
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from benchmarks.slips import KINDS, Slip, is_restored, slips
from tss.core.cancellation import Cancelled, cancel_when
from tss.diagnostics.edits import apply_edits
from tss.diagnostics.invalid import syntax_diagnostics
from tss.diagnostics.model import Severity
from tss.ide.actions import diagnostics_at, quick_fixes
from tss.ide.workspace import Checked, run_checks
from tss.syntax.reader import Reader
from tss.syntax.unit import Unit

ROOT = Path(__file__).parent.parent
EXAMPLES = [*sorted((ROOT / "examples/calculi").glob("*.tss")), ROOT / "examples/paper/microchocs.tss"]
UNSEEN = [
    path
    for name in ("from-paper", "with-binders")
    for path in sorted((ROOT / "tests/analysis" / name).glob("*.tss"))
]
_PATIENCE = 1.0
"""A file or a slip is left out if its check takes more processor seconds than this."""


class Attempt(NamedTuple):
    slip: Slip
    is_noticed: bool
    rank: int | None = None
    """The fix that restores the original has this place among those offered, counted from 1."""
    seconds: float = 0
    is_slow: bool = False


def _checked(unit: Unit, patience: float) -> Checked | None:
    deadline = time.process_time() + patience
    with suppress(Cancelled), cancel_when(lambda: time.process_time() > deadline):
        return run_checks(unit)
    return None


def attempts(path: Path, share: float, seed: int = 0, patience: float = math.inf) -> Iterator[Attempt]:
    """Plants that share of the slips of each kind, but only as many wrong letters as other slips in rules."""
    reader = Reader(path.name)
    original = reader.read(path.read_text(encoding="utf-8"))
    checked = _checked(original, patience)
    if not checked or original.errors or any(verdict.outcome != "holds" for verdict in checked.verdicts):
        return
    known = {(d.code, d.rule, d.severity) for d in checked.diagnostics}
    rng, planted = random.Random(f"{seed} {path.name}"), slips(original)
    letters = [slip for slip in planted if slip.kind == KINDS[1]]
    others = [slip for slip in planted if slip.kind != KINDS[1]]
    primes_and_lines = sum(slip.kind in KINDS[:4] for slip in others)
    for slip in (*others, *rng.sample(letters, min(len(letters), primes_and_lines))):
        if rng.random() < share:
            yield _attempt(reader, original, known, slip, patience)


def _attempt(reader: Reader, original: Unit, known: set, slip: Slip, patience: float) -> Attempt:
    unit = reader.read(slip.text)
    # As in an editor, errors in reading are mended before all else.
    if not (found := syntax_diagnostics(unit)):
        if not (checked := _checked(unit, patience)):
            return Attempt(slip, is_noticed=False, is_slow=True)
        found = checked.diagnostics
    # A note that the property holds all the same does not tell the user that anything is wrong.
    new = [
        d
        for d in found
        if (d.code, d.rule, d.severity) not in known and d.severity is not Severity.INFORMATION
    ]
    if not new:
        return Attempt(slip, is_noticed=False)
    # The user goes to the first of the gravest marks, and to one on a rule rather than on a `check` line.
    mark = min(new, key=lambda d: (d.severity, d.code.startswith("property-"), d.location.span.start))
    start = time.process_time()
    offers = quick_fixes(
        diagnostics_at(found, unit.file, mark.location.span._replace(end=mark.location.span.start))
    )
    seconds = time.process_time() - start
    results = (reader.read(apply_edits(slip.text, fix.edits)) for _, fix in offers)
    rank = next((n for n, result in enumerate(results, 1) if is_restored(original, result)), None)
    return Attempt(slip, True, rank, seconds)


def within(found: Iterable[Attempt], places: int) -> int:
    return sum(attempt.rank is not None and attempt.rank <= places for attempt in found)


def rows(found: list[Attempt]) -> Iterator[list[str]]:
    yield ["Slip", "Planted", "Slow", "Silent", "Noticed", "First", "In three", "Median", "95th percentile"]
    for kind in (*KINDS, "All"):
        planted = [attempt for attempt in found if kind in (attempt.slip.kind, "All")]
        if noticed := [attempt for attempt in planted if attempt.is_noticed]:
            times = sorted(attempt.seconds for attempt in noticed)
            shares = [f"{within(noticed, places) / len(noticed):.0%}" for places in (1, 3)]
            waits = [f"{1000 * t:.0f} ms" for t in (statistics.median(times), times[len(times) * 95 // 100])]
            slow = sum(attempt.is_slow for attempt in planted)
            counts = (len(planted), slow, len(planted) - slow - len(noticed), len(noticed))
            yield [kind, *map(str, counts), *shares, *waits]


def fixes_in_examples(_: Path) -> Iterator[list[str]]:
    return rows(
        [attempt for path in EXAMPLES for attempt in attempts(path, share=0.25, seed=1, patience=_PATIENCE)]
    )


def fixes_in_other_calculi(_: Path) -> Iterator[list[str]]:
    return rows(
        [attempt for path in UNSEEN for attempt in attempts(path, share=0.1, seed=1, patience=_PATIENCE)]
    )
