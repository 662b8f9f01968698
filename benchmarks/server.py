"""Times a real server process over standard input and output."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median, quantiles

from benchmarks import specifications
from benchmarks.client import Client, milliseconds
from benchmarks.commands import EXAMPLES, SIZES, TSS, Row

_SAMPLES = 100
_IDLE = (sys.executable, str(Path(__file__).with_name("idle_server.py")))


class Editing:
    """Works at the end of a conclusion in the middle of the file."""

    def __init__(self, text: str, command: tuple[str, ...] = (TSS, "lsp")) -> None:
        lines = text.split("\n")
        self.line = next(n for n in range(len(lines) // 2, len(lines)) if lines[n - 1].startswith("  ---"))
        self.end = len(lines[self.line])
        self.client, self.is_real = Client(command), command != _IDLE
        self._padding = 0
        self.client.open(text)
        self.client.diagnostics()
        self.settle()

    def settle(self) -> None:
        """Code lenses wait for a running check."""
        if self.is_real:
            self.client.ask("codeLens")

    def keystroke(self, number: int) -> None:
        """Types an undeclared name, or takes it away again."""
        self.client.replace(self.line, self.end, self.end + 99, "" if number % 2 else f"q{number}")
        assert bool(self.client.diagnostics()) == (self.is_real and not number % 2)

    def edit(self) -> None:
        """Leaves a valid rule that the server has not just seen."""
        self.client.replace(self.line, 0, self._padding, " " * (self._padding + 1))
        self._padding, self.end = self._padding + 1, self.end + 1
        self.client.diagnostics()

    def after_edit(self, feature: str) -> float:
        self.edit()
        return milliseconds(lambda: self.client.ask(feature, self.line, self.end - 1))

    def during_check(self, feature: str) -> float:
        self.edit()
        self.client.save()
        time.sleep(0.01)
        return milliseconds(lambda: self.client.ask(feature, self.line, self.end - 1))

    def save(self) -> float:
        self.edit()
        return milliseconds(lambda: (self.client.save(), self.settle()))


def _percentile(times: list[float]) -> str:
    return f"{quantiles(times, n=20)[-1]:.1f} ms"


def _column(editing: Editing) -> list[str]:
    cells = [_percentile([milliseconds(lambda n=n: editing.keystroke(n)) for n in range(_SAMPLES)])]
    cells += [_percentile([editing.after_edit(f) for _ in range(_SAMPLES)]) for f in ("hover", "completion")]
    if editing.is_real:
        cells += [
            _percentile([editing.during_check(f) for _ in range(_SAMPLES)]) for f in ("hover", "completion")
        ]
        cells.append(f"{median(editing.save() for _ in range(11)):.0f} ms")
    cells += ["–"] * (6 - len(cells)) + [f"{editing.client.megabytes():.0f} MB"]
    editing.client.close()
    return cells


def latencies(folder: Path) -> Iterator[Row]:
    texts = [(EXAMPLES / "paper" / "microchocs.tss").read_text(), *map(specifications.operators, SIZES)]
    columns = [_column(Editing(text)) for text in texts] + [_column(Editing(texts[2], _IDLE))]
    yield ("Server", "MicroCHOCS", *(f"{size:,} rules" for size in SIZES), "Idle pygls, 1,000 rules")
    names = (
        "Keystroke to diagnostics, 95th percentile",
        "Hover after an edit, 95th percentile",
        "Completion after an edit, 95th percentile",
        "Hover during a check, 95th percentile",
        "Completion during a check, 95th percentile",
        "Save to format diagnostics, median",
        "Memory at the end",
    )
    yield from zip(names, *columns, strict=True)


def endurance(folder: Path) -> Iterator[Row]:
    editing, memory = Editing(specifications.operators(1_000)), []
    for number in range(10_000):
        editing.keystroke(number)
        if number % 50 == 49:
            editing.save()
            editing.client.ask("hover", editing.line, editing.end - 1)
        if number % 2_000 == 1_999:
            memory.append(f"{editing.client.megabytes():.0f} MB")
    editing.client.close()
    yield ("Edits at 1,000 rules, with a save after every 50", *(f"{2_000 * (n + 1):,}" for n in range(5)))
    yield ("Memory", *memory)
