"""Reads a file and its imports, and on the next reading does again only what changed."""

from __future__ import annotations

from collections.abc import Container, Iterator

from tss.core.budget import OutOfSteps
from tss.syntax.assemble import assemble
from tss.syntax.damage import Damage
from tss.syntax.declarations import Declaration
from tss.syntax.definitions import scope_of
from tss.syntax.follow_on import without_follow_on_errors
from tss.syntax.freshness_errors import with_hash_explained
from tss.syntax.imports import Imports, Loader, no_imports
from tss.syntax.incremental import FileParser
from tss.syntax.lexical import SHORT_ARROW, SHORT_LABEL_OPENER
from tss.syntax.names import undecorated
from tss.syntax.old_keywords import files_that_may_be_old, is_better
from tss.syntax.problems import Invalid, Problem, Span
from tss.syntax.rule_parser import WrittenRule, parse_rule
from tss.syntax.scope import Scope
from tss.syntax.tree import SyntaxTree
from tss.syntax.unit import Error, Location, Placed, SourceFile, Unit


class Reader:
    """Remembers the last reading of one file."""

    def __init__(self, key: str, load: Loader = no_imports) -> None:
        self._usual, self._old = _Reading(key, load), _Reading(key, load)

    def read(self, text: str) -> Unit:
        """A file that is valid without the keywords `sort`, `judgement` and `define` is read without them."""
        unit = self._usual.read(text)
        for keys in files_that_may_be_old(unit):
            old = self._old.read(text, keys)
            if is_better(old, unit):
                return old
        return unit


class _Reading:
    def __init__(self, key: str, load: Loader) -> None:
        self._key, self._load = key, load
        self._old_files: Container[str] = ()
        self._parsers: dict[str, FileParser] = {}
        self._declared: list[Declaration] = []
        self._scope = Scope([])
        self._damage = Damage(self._scope)
        self._rules: dict[Declaration, WrittenRule | Problem] = {}

    def read(self, text: str, old_files: Container[str] = ()) -> Unit:
        """The files with those keys are split by the old keywords alone."""
        self._old_files = old_files
        imports = Imports(self._load, self._parse)
        imports.visit(self._parse(self._key, text))
        files = list(imports.files.values())
        self._parsers = {key: self._parsers[key] for key in imports.files}
        declarations = [d for file in files for d in file.declarations]
        self._update_scope([d for d in declarations if d.adds_to_scope])
        known = self._rules
        self._rules = {d: known.get(d) or self._resolve(d) for d in declarations if d.keyword == "rule"}
        written = {d: rule for d, rule in self._rules.items() if type(rule) is WrittenRule}
        errors = imports.errors + self._errors(files, len(written))
        errors += _scattered_equations(files, self._scope)
        specification, rules, checks, errors = assemble(files, self._scope, written, errors, self._damage)
        errors = without_follow_on_errors(errors, is_calculus=self._scope.is_calculus)
        errors = [with_hash_explained(error, self._scope) for error in errors]
        return Unit(
            files=files,
            imports=imports.resolved,
            entry_points=imports.entry_points,
            scope=self._scope,
            written=written,
            specification=specification,
            rules=rules,
            checks=checks,
            errors=errors,
        )

    def _parse(self, key: str, text: str) -> SourceFile:
        is_old = key in self._old_files
        if key not in self._parsers or self._parsers[key].old_keywords != is_old:
            self._parsers[key] = FileParser(key, old_keywords=is_old)
        return self._parsers[key].parse(text)

    def _update_scope(self, declared: list[Declaration]) -> None:
        """Also forgets the rules that might be read differently in the new scope."""
        if declared == self._declared:
            return
        old, new = self._scope, scope_of(declared)
        self._declared, self._scope, self._damage = declared, new, Damage(new)
        if old.setting != new.setting:
            self._rules = {}
            return
        stems = {undecorated(n) for n, _ in old.names.items() ^ new.names.items()}
        stems |= {undecorated(n) for n in old.sites.keys() ^ new.sites.keys()}
        # Tokens change how text is split, and relations are not looked up like names: go by the text.
        pieces = {t for _, mixfix in old.mixfix.items() ^ new.mixfix.items() for t in mixfix.tokens}
        pieces |= {name for name, _ in old.relations.items() ^ new.relations.items()}
        changed = {name for name, _ in old.functions.items() ^ new.functions.items()}
        pieces |= {t for name in changed if name in new.mixfix for t in new.mixfix[name].tokens}
        # A word such as `λx` is split by what is declared, before any name is looked up.
        pieces |= {stem for stem in stems if not stem.isascii()}
        if SHORT_ARROW in pieces:
            pieces.add(SHORT_LABEL_OPENER)
        self._rules = {
            d: rule
            for d, rule in self._rules.items()
            if isinstance(rule, WrittenRule)
            and not (stems and any(undecorated(name) in stems for name in rule.looked_up))
            and not (pieces and (not d.text.isascii() or any(piece in d.text for piece in pieces)))
        }

    def _resolve(self, declaration: Declaration) -> WrittenRule | Problem:
        tree = SyntaxTree(declaration.text)
        try:
            return parse_rule(declaration, self._scope, tree)
        except Invalid as error:
            self._damage.note(declaration, tree)
            return error.problem
        except OutOfSteps:
            message = "with its exponents written out and its sorts worked out, this rule is too large"
            return Problem("limit-exceeded", message, Span(0, len("rule")))

    def _errors(self, files: list[SourceFile], valid_rules: int) -> list[Error]:
        problems = {d: d.problem for file in files for d in file.declarations if d.problem}
        if valid_rules < len(self._rules):
            problems |= {d: rule for d, rule in self._rules.items() if isinstance(rule, Problem)}
        clashes = {clash.declaration: clash for clash in reversed(self._scope.clashes)}
        if not problems and not clashes:
            return []
        wanted = problems.keys() | clashes.keys() | {c.other.declaration for c in clashes.values() if c.other}
        places = [
            Placed(f, s, d)
            for f in files
            for s, d in zip(f.starts, f.declarations, strict=True)
            if d in wanted
        ]
        first = {place.declaration: place for place in places}
        errors = [Error(p, problems[p.declaration]) for p in places if p.declaration in problems]
        for declaration, problem, other in clashes.values():
            earlier = first[other.declaration].locate(other.declared.span) if other else None
            errors.append(Error(first[declaration], problem, earlier))
        return errors


def _scattered_equations(files: list[SourceFile], scope: Scope) -> Iterator[Error]:
    """The first equation that matches counts, and files have no order. Each file gets one error."""
    if len(files) == 1 or not scope.equations:
        return
    first: dict[str, Location] = {}
    for file in reversed(files):
        seen = set()
        for place in file.placed():
            written = scope.equations.get(place.declaration)
            if written is None or (name := written.function.name) in seen:
                continue
            seen.add(name)
            if first.setdefault(name, place.locate(written.left)).file is not file:
                message = f"all equations of `{name}` must stand in one file, and another file has some"
                yield Error(place, Problem("duplicate-name", message, written.left), first[name])
