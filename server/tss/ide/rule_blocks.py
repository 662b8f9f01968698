"""An index of rules that outlives an edit, so that a hover need not go through a large file again."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from tss.core.rules import Rule
from tss.core.specification import Specification
from tss.core.symbols import Symbol
from tss.core.terms import App
from tss.rule_format.system import Rules

BLOCK_SIZE = 256


class RulesInBlocks(Rules):
    """Each run of rules has an index of its own, which the next reading takes over if the run is unedited.

    Which needless candidates it offers depends on past edits, and they cost steps. So it serves no verdict.
    """

    def __init__(self, specification: Specification, earlier: RulesInBlocks | None = None) -> None:
        super().__init__(specification)
        # Short blocks are made again with their neighbours, or edits would leave ever more of them.
        long = [b for b in earlier.blocks if 2 * len(b.specification.rules) >= BLOCK_SIZE] if earlier else []
        self.blocks: list[Rules] = list(_blocks(specification, {b.specification.rules[0]: b for b in long}))
        self._candidates: dict[App, Sequence[Rule]] = {}

    def of(self, symbol: Symbol) -> tuple[Rule, ...]:
        if symbol not in self._rules:
            self._rules[symbol] = tuple(chain.from_iterable(block.of(symbol) for block in self.blocks))
        return self._rules[symbol]

    def concluding(self, formula: App) -> Sequence[Rule]:
        if formula not in self._candidates:
            self._candidates[formula] = list(chain.from_iterable(b.concluding(formula) for b in self.blocks))
        return self._candidates[formula]


def _blocks(specification: Specification, by_first_rule: Mapping[Rule, Rules]) -> Iterator[Rules]:
    rules, start = specification.rules, 0
    while start < len(rules):
        block = by_first_rule.get(rules[start])
        if (
            block is None
            or rules[start : start + len(block.specification.rules)] != block.specification.rules
        ):
            limit = min(start + BLOCK_SIZE, len(rules))
            end = next((n for n in range(start + 1, limit) if rules[n] in by_first_rule), limit)
            block = Rules(replace(specification, rules=rules[start:end]))
        yield block
        start += len(block.specification.rules)
