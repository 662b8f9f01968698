"""Times the installed command, from a cold start."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks import specifications

TSS = str(Path(sys.executable).with_name("tss"))
EXAMPLES = Path(__file__).parent.parent / "examples"
UNSORTED = Path(__file__).parent.parent / "tests" / "analysis" / "unsorted"
CORNER_CASES = Path(__file__).parent.parent / "tests" / "analysis" / "corner-cases"
NOMINAL = Path(__file__).parent.parent / "tests" / "engine" / "nominal"
HARD_STEPS = {
    "reach-open-label": "run",
    "reach-bounded": "c",
    "negation-with-abstract-parts": "c",
    "many-parameters": "c",
    "structural-congruence": "1.0 + 2.0",
    "two-sets-holds": "c",
}
IMP = Path(__file__).with_name("imp.tss")
SUMMING = "⟨acc := 0 ; while 1 <= count do (acc := acc + count ; count := count - 1), {count ↦ 1000000}⟩"
RUN_LENGTHS = (100_000, 1_000_000)
SIZES = (100, 1_000, 10_000)

Row = tuple[str, ...]


def measure(*command: str | Path, runs: int = 5, status: int = 0) -> tuple[float, float]:
    """The median time in seconds, and the peak memory in MB."""
    times, memory = [], 0.0
    for _ in range(runs):
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, result, usage = os.wait4(process.pid, 0)
        times.append(time.perf_counter() - start)
        process.returncode = os.waitstatus_to_exitcode(result)
        if not 0 <= process.returncode <= status:
            raise SystemExit(f"{command[:4]} exited with {process.returncode}")
        memory = max(memory, usage.ru_maxrss / 1024)
    return median(times), memory


def shown(figures: tuple[float, float]) -> str:
    return f"{figures[0]:.2f} s, {figures[1]:.0f} MB"


def written(folder: Path, name: str, text: str) -> Path:
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def by_size(folder: Path) -> Iterator[Row]:
    yield ("Cold start", *(f"{size:,} rules" for size in SIZES))
    files = [written(folder, f"{size}.tss", specifications.operators(size)) for size in SIZES]
    for flags in ((), ("--all",)):
        yield (
            f"`{' '.join(('tss check', *flags))}`",
            *(shown(measure(TSS, "check", *flags, file)) for file in files),
        )
    files = [
        written(folder, f"sorted-{size}.tss", specifications.sorted_operators(size)) for size in SIZES[:-1]
    ]
    yield ("`tss check`, with sorts", *(shown(measure(TSS, "check", file)) for file in files), "not run")


def by_example(folder: Path) -> Iterator[Row]:
    yield ("Cold start", "Time and memory")
    yield ("`tss check`, MicroCHOCS", shown(measure(TSS, "check", EXAMPLES / "paper" / "microchocs.tss")))
    for group in sorted(path for path in EXAMPLES.iterdir() if path.is_dir()):
        times = {
            path.stem: measure(TSS, "check", "--all", path, runs=1, status=1) for path in group.glob("*.tss")
        }
        slowest = max(times, key=lambda name: times[name])
        yield (
            f"`tss check --all`, the slowest of `examples/{group.name}` (`{slowest}`)",
            shown(times[slowest]),
        )


def by_file(folder: Path) -> Iterator[Row]:
    """Times each `.tss` file in or below a folder. One with errors is timed too, and is marked."""
    yield (f"Cold start, `{folder.resolve().name}`", "`tss check`", "`tss check --all`")
    for path in sorted(folder.rglob("*.tss")):
        has_errors = subprocess.run((TSS, "check", path), capture_output=True, check=False).returncode > 1
        figures = (measure(TSS, "check", *flags, path, runs=3, status=2) for flags in ((), ("--all",)))
        yield (f"`{path.relative_to(folder)}`{' (has errors)' * has_errors}", *map(shown, figures))


def by_search(folder: Path) -> Iterator[Row]:
    yield ("Cold `tss step`", "Time and memory")
    for name, term in HARD_STEPS.items():
        yield (f"`{name}`", shown(measure(TSS, "step", CORNER_CASES / f"{name}.tss", term, status=1)))
    counting = written(folder, "counting.tss", specifications.COUNTING_UP)
    yield ("A premise that counts up for ever", shown(measure(TSS, "step", counting, "f(0)", status=1)))


def by_run(folder: Path) -> Iterator[Row]:
    yield ("Cold `tss run`", *(f"{steps:,} steps" for steps in RUN_LENGTHS))
    figures = (
        measure(TSS, "run", IMP, SUMMING, "--max-steps", str(n), runs=3, status=1) for n in RUN_LENGTHS
    )
    yield ("A while loop over a store, in `benchmarks/imp.tss`", *map(shown, figures))


def church(number: int) -> str:
    return f"(λx.λy.{'x (' * number}y{')' * number})"


def with_binders(folder: Path) -> Iterator[Row]:
    yield ("Cold start, with binders", "Time and memory")
    for path in sorted(NOMINAL.glob("*.tss")):
        yield (f"`tss check`, `{path.stem}`", shown(measure(TSS, "check", path, runs=3, status=1)))
    terms = {
        "3⁷ applied to the identity (4,375 β-steps)": f"{church(7)} {church(3)} (λx.x) y",
        "2⁹ to its normal form, 512 levels deep (1,022 β-steps)": f"{church(9)} {church(2)}",
    }
    for name, term in terms.items():
        yield (f"`tss run`, {name}", shown(measure(TSS, "run", NOMINAL / "lambda.tss", term, runs=3)))
    pairs = " | ".join(f"νa.(νb.a!b.b?c.0 | a?c.c!c.c{n}!c.0)" for n in range(6))
    process = "".join(f"νc{n}." for n in range(6)) + f"({pairs})"
    figures = measure(TSS, "lts", NOMINAL / "pi-symmetric.tss", process, "--format", "aut", runs=3)
    yield ("`tss lts`, 6 pairs that pass a private name in the early π-calculus (729 states)", shown(figures))


def by_shape(folder: Path) -> Iterator[Row]:
    yield ("`tss check`", "n", "At n", "At 10 n")
    for name, generate, size in specifications.SHAPES:
        files = (written(folder, "shape.tss", generate(n)) for n in (size, 10 * size))
        status = 2 * (generate is specifications.errors)
        yield (
            f"n {name}",
            f"{size:,}",
            *(shown(measure(TSS, "check", file, runs=3, status=status)) for file in files),
        )


def with_coq(folder: Path) -> Iterator[Row]:
    yield ("Cold `tss coq --verify`", "Time and memory")
    files = {
        "MicroCHOCS": EXAMPLES / "paper" / "microchocs.tss",
        "200 rules": written(folder, "coq.tss", specifications.operators(200)),
        "200 rules with sorts": written(folder, "coq-sorted.tss", specifications.sorted_operators(200)),
    }
    for name, file in files.items():
        yield (name, shown(measure(TSS, "coq", "--verify", file, runs=3)))
