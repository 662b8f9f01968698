"""Prints the tables of docs/performance.md and docs/editors.md. Name some of them to run only those."""

import sys
import tempfile
from pathlib import Path

from benchmarks import commands, fixes, server

TABLES = (
    commands.by_size,
    commands.by_example,
    commands.by_search,
    commands.by_run,
    commands.with_binders,
    commands.by_shape,
    server.latencies,
    server.endurance,
    fixes.fixes_in_examples,
    fixes.fixes_in_other_calculi,
)

with tempfile.TemporaryDirectory() as folder:
    for table in TABLES:
        if len(sys.argv) == 1 or table.__name__ in sys.argv:
            for number, row in enumerate(table(Path(folder))):
                print(f"| {' | '.join(row)} |" + f"\n|{'---|' * len(row)}" * (not number), flush=True)
            print()
