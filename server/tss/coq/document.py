"""A file for Coq: the definitions, the lemmas that are used, and a theorem for each verdict."""

from collections.abc import Sequence
from pathlib import PurePath

from tss._version import __version__
from tss.analysis.verdicts import Analysis, Verdict
from tss.coq.statement.logic import Unsupported
from tss.coq.statement.names import comment
from tss.coq.writer import Entry, Writer, free_names


class Document:
    def __init__(self, analysis: Analysis, *, everything: bool = False, effort: int = 1) -> None:
        """Without `everything`, only the checked verdicts are taken."""
        verdicts = analysis.everything if everything else analysis.checked
        file = PurePath(analysis.unit.file.key).name
        self._title = comment(f"{file}, as tss {__version__} translates it.")
        names = free_names()
        wanted = [None if each.outcome == "unknown" else names.new(_theorem_name(each)) for each in verdicts]
        self._writer: Writer | None = None
        try:
            self._writer = Writer(analysis, names, effort)
        except Unsupported as obstacle:
            self.entries = [Entry(verdict, obstacle=str(obstacle)) for verdict in verdicts]
            return
        self.entries = list(map(self._writer.prove, verdicts, wanted))
        self._writer.stock()

    def text(self, entries: Sequence[Entry] | None = None) -> str:
        """Given some of the entries, it leaves out what only the others need."""
        texts = [entry.text for entry in (self.entries if entries is None else entries)]
        return "\n\n".join([self._title, *(self._writer.parts(texts) if self._writer else texts)]) + "\n"


def _theorem_name(verdict: Verdict) -> str:
    negation = "not_" if verdict.outcome == "fails" else ""
    return f"{verdict.relation.name}_{negation}{verdict.prop.name.replace('-', '_')}"
