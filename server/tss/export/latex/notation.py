"""Dyadic sources for a judgement such as `Γ ⊢ e : T`, whose rules make no sense without their index."""

from tss.core.properties import Property
from tss.core.terms import App
from tss.explain.notation import Notation
from tss.rule_format.s_types import SType


class PaperNotation(Notation):
    def _has_turnstile(self, source: App) -> bool:
        judgement = self.printer.scope.judgements.get(source.symbol)
        return judgement is not None and judgement.index_parts > 0

    def source(self, source: App, prop: Property, beside: App | None = None) -> str:
        if not self._has_turnstile(source) or (beside is not None and beside.symbol != source.symbol):
            return super().source(source, prop, beside)
        return rf"{self.printer.term(source.args[0])} \vdash {super().source(source, prop)}"

    def support(self, s_type: SType, prop: Property) -> str:
        if not self._has_turnstile(s_type.source):
            return super().support(s_type, prop)
        sources = self.set_of(self.source(entry.source, prop, s_type.source) for entry in s_type.entries)
        return rf"\eta({self.source(s_type.source, prop)}) = {sources}"
