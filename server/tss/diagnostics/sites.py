"""Where the parts of a rule are written."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence

from tss.core.conditions import as_written
from tss.core.formulas import BLANK
from tss.core.rules import Rule
from tss.core.terms import Var
from tss.diagnostics.edits import Edit, edit, indentation, line_end
from tss.syntax.lexical import FOREIGN_COMMENT, SHORTEST_BAR
from tss.syntax.problems import Span
from tss.syntax.scanner import LeafKind
from tss.syntax.text import LINE_END, line_start
from tss.syntax.unit import Location, Unit


class RuleSite:
    def __init__(self, unit: Unit, rule: Rule) -> None:
        self.unit, self.rule = unit, rule
        self.placed, self.written = unit.source_of(rule)

    def copies(self) -> list[RuleSite]:
        """Gives every place where the rule is stated, this one among them. A file may say a thing twice."""
        if len(self.unit.written) == len(self.unit.specification.rules):
            return [self]
        stated = (written.rule for written in self.unit.written.values())
        return [
            RuleSite(self.unit, rule)
            for rule in stated
            if rule.name == self.rule.name and rule.says_the_same_as(self.rule)
        ]

    @property
    def name(self) -> Location:
        return self.placed.locate(self.placed.declaration.subject.span)

    @property
    def may_be_cut_off(self) -> bool:
        """Whether a foreign comment follows it, with more below that might be the rest of the rule."""
        file = self.placed.file
        number = bisect_right(file.starts, self.placed.start)
        following = file.declarations[number].text if number < len(file.starts) else ""
        return bool(re.match(FOREIGN_COMMENT, following) and LINE_END.search(following))

    def formula(self, place: int | None) -> Location:
        return self.placed.locate(self.written.place(place).span)

    def part_spans(self, place: int | None, parts: Sequence[int]) -> list[Span]:
        formula = self.rule.conclusion if place is None else self.rule.premises[place].formula
        return [self.written.place(place).parts[part] for part in parts if formula.args[part] is not BLANK]

    def parts(self, place: int | None, parts: Sequence[int]) -> Location:
        """Gives the stretch from the first of these parts of a transition to the last."""
        spans = self.part_spans(place, parts) or [self.written.place(place).span]
        return self.placed.locate(Span(min(spans).start, max(spans).end))

    def occurrences(self, variable: Var, within: Iterable[Span] | None = None) -> list[Span]:
        """The span of each includes its subscript."""
        spans = [use.span for use in self.written.uses if use.variable is variable]
        if variable.subscript is not None:
            closers = [
                leaf.end for leaf in self.placed.declaration.tree.leaves if leaf.kind is LeafKind.CLOSE_BRACE
            ]
            spans = [Span(span.start, closers[bisect_right(closers, span.end)]) for span in spans]
        regions = None if within is None else list(within)
        return [
            s for s in spans if regions is None or any(r.start <= s.start and s.end <= r.end for r in regions)
        ]

    def variable(self, variable: Var, place: int | None, parts: Sequence[int]) -> Location:
        """Finds its first occurrence in those parts, or else in the formula, where it is then an index."""
        found = self.occurrences(variable, self.part_spans(place, parts))
        found = found or self.occurrences(variable, [self.written.place(place).span])
        return self.placed.locate(found[0]) if found else self.parts(place, parts)

    @property
    def names_in_use(self) -> set[str]:
        return {use.variable.name for use in self.written.uses if use.variable}

    def replace(self, span: Span, text: str) -> Edit:
        return edit(self.placed.file, *span.shifted(self.placed.start), text)

    def renaming(self, names: Mapping[Var, str]) -> tuple[Edit, ...]:
        """Edits every copy, since two different rules cannot share a name."""
        return tuple(
            copy.replace(span, name)
            for copy in self.copies()
            for variable, name in names.items()
            for span in copy.occurrences(variable)
        )

    def add_condition(self, condition: str, place: int | None = None) -> Edit:
        """Adds it to the rule, or to the premise set at that place."""
        text = self.placed.declaration.text
        if place is None:
            end, conditions = len(text), self.written.has_where
        else:
            closing_brace = self.written.premises[place].span.end - 1
            end, conditions = (
                len(text[:closing_brace].rstrip()),
                bool(as_written(self.rule.premises[place].conditions)),
            )
        return self.replace(Span(end, end), f", {condition}" if conditions else f" where {condition}")

    def add_premise(self, premise: str) -> Edit:
        declaration, text = self.placed.declaration, self.placed.file.text
        inner = indentation(text, self.placed.start) + "  "
        if declaration.bar:
            bar = self.placed.start + declaration.bar.start
            if line_start(text, bar) > self.placed.start:
                return edit(self.placed.file, bar, bar, f"{premise}\n{indentation(text, bar)}")
            return edit(self.placed.file, bar, bar, f"{premise}\n{inner}")
        start = self.formula(None).span.start
        before = len(text[:start].rstrip()) if line_start(text, start) <= self.placed.start else None
        bar_line = "-" * max(len(premise), line_end(text, start) - start, SHORTEST_BAR)
        if before is None:
            inner = indentation(text, start)
            return edit(self.placed.file, start, start, f"{premise}\n{inner}{bar_line}\n{inner}")
        return edit(self.placed.file, before, start, f"\n{inner}{premise}\n{inner}{bar_line}\n{inner}")
