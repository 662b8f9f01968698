"""Prints the tables of docs/performance.md and docs/editors.md. Name some of them to run only those.

Name a folder to get a table of the `.tss` files in it.
"""

import argparse
import tempfile
from collections.abc import Iterable
from pathlib import Path

from benchmarks import baselines, commands, fixes, server

TABLES = {
    table.__name__: table
    for table in (
        baselines.against_ott,
        baselines.against_prolog,
        commands.by_size,
        commands.by_example,
        commands.by_search,
        commands.by_run,
        commands.with_binders,
        commands.by_shape,
        commands.with_coq,
        server.latencies,
        server.endurance,
        fixes.fixes_in_examples,
        fixes.fixes_in_other_calculi,
    )
}


def show(rows: Iterable[commands.Row]) -> None:
    for number, row in enumerate(rows):
        print(f"| {' | '.join(row)} |" + f"\n|{'---|' * len(row)}" * (not number), flush=True)
    print()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="TABLE|FOLDER", help=", ".join(TABLES))
    names = parser.parse_args().names or list(TABLES)
    for name in names:
        if name not in TABLES and not any(Path(name).rglob("*.tss")):
            parser.error(f"`{name}` is no folder of .tss files, and none of {', '.join(TABLES)}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in names:
            show(TABLES[name](Path(scratch)) if name in TABLES else commands.by_file(Path(name)))


main()
