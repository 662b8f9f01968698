"""A file together with its imports, read as far as it is valid."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from tss.core.conditions import as_written, terms_in
from tss.core.properties import Property
from tss.core.rules import Rule
from tss.core.specification import Specification
from tss.core.terms import Term
from tss.syntax.built_in_layout import with_calls_shown
from tss.syntax.declarations import Declaration, Declared
from tss.syntax.name_hints import NameHints
from tss.syntax.printer import Printer
from tss.syntax.problems import Problem, Span
from tss.syntax.rule_parser import WrittenRule
from tss.syntax.scope import Scope
from tss.syntax.text import Lines
from tss.syntax.uses import Use


@dataclass(frozen=True, eq=False)
class SourceFile:
    key: str
    """This is a path or a URI. Whoever loads files chooses, and gives one file one key."""
    text: str
    starts: list[int]
    declarations: list[Declaration]

    @cached_property
    def lines(self) -> Lines:
        return Lines(self.text)

    def placed(self) -> Iterator[Placed]:
        for start, declaration in zip(self.starts, self.declarations, strict=True):
            yield Placed(self, start, declaration)

    def at(self, offset: int) -> Placed | None:
        """Gives the declaration that starts at or before the offset."""
        number = bisect_right(self.starts, offset) - 1
        return Placed(self, self.starts[number], self.declarations[number]) if number >= 0 else None


class Location(NamedTuple):
    file: SourceFile
    span: Span
    """This counts from the start of the file."""

    @property
    def text(self) -> str:
        return self.file.text[self.span.start : self.span.end]


class Placed(NamedTuple):
    file: SourceFile
    start: int
    declaration: Declaration

    def locate(self, span: Span | None = None) -> Location:
        return Location(self.file, (span or Span(0, len(self.declaration.text))).shifted(self.start))


class Error(NamedTuple):
    placed: Placed
    problem: Problem
    other: Location | None = None
    """The declaration conflicts with what stands here."""


class Check(NamedTuple):
    relation: str
    prop: Property
    location: Location | None
    """This is the property's name on its `check` line, or None in a file that has no such line."""


@dataclass(frozen=True, eq=False)
class Unit:
    files: list[SourceFile]
    """The file itself comes first."""
    imports: Mapping[tuple[str, str], SourceFile]
    """These are found by the importer's key and the path as written."""
    entry_points: Mapping[str, Location]
    """For each imported file, the `import` in the first file that leads to it."""
    scope: Scope
    written: Mapping[Declaration, WrittenRule]
    specification: Specification
    rules: dict[str, Rule]
    """These are the rules of the specification, by name."""
    checks: list[Check]
    errors: list[Error]
    typed: tuple[Term, ...] = ()
    """The printer names binders after those of these terms, which have them as calls."""

    @property
    def file(self) -> SourceFile:
        return self.files[0]

    @cached_property
    def printer(self) -> Printer:
        return Printer(self.scope, NameHints(self.typed, self._terms()) if self.scope.has_binders else None)

    def with_typed(self, term: Term) -> Unit:
        return replace(self, typed=(*self.typed, term)) if self.scope.has_binders else self

    def _terms(self) -> Iterator[Term]:
        """Gives the terms that rules and equations make."""
        for written in self.written.values():
            yield with_calls_shown(written.rule.conclusion)
            yield from (term for each in as_written(written.rule.conditions) for term in terms_in(each))
        yield from (written.equation.result for written in self.scope.equations.values())

    @cached_property
    def _starts(self) -> list[dict[Declaration, int]]:
        return [dict(zip(f.declarations, f.starts, strict=True)) for f in self.files]

    def look_for(self, declaration: Declaration) -> Placed | None:
        for file, starts in zip(self.files, self._starts, strict=True):
            if declaration in starts:
                return Placed(file, starts[declaration], declaration)
        return None

    def find(self, declaration: Declaration) -> Placed:
        placed = self.look_for(declaration)
        assert placed is not None
        return placed

    @cached_property
    def _declarations(self) -> dict[Rule, Declaration]:
        return {written.rule: declaration for declaration, written in self.written.items()}

    def source_of(self, rule: Rule) -> tuple[Placed, WrittenRule]:
        declaration = self._declarations[rule]
        return self.find(declaration), self.written[declaration]

    def uses_in(self, declaration: Declaration) -> Sequence[Use]:
        """Gives the names and tokens that a declaration uses, in order. A `check` has only `mentions`."""
        written = self.written.get(declaration)
        return (
            written.uses
            if written
            else sorted(self.scope.uses.get(declaration, ()), key=lambda use: use.span)
        )

    def declared_by(self, declaration: Declaration) -> list[Declared]:
        """Gives all that a declaration declares, with what only shows beside the rest of the file."""
        scope = self.scope
        found = [*declaration.declares]
        found += [read.declared for read in scope.calculus.productions.get(declaration, ()) if read.declared]
        if judgement := scope.calculus.judgements.get(declaration):
            found.append(judgement.declared)
        site = declaration.keyword == "define" and declaration.head and scope.sites.get(declaration.head.text)
        return [site.declared] if site and site.declaration is declaration else found
