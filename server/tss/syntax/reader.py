"""Reads a file and its imports, and on the next reading does again only what changed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

from tss.core.budget import OutOfSteps
from tss.syntax.assemble import assemble
from tss.syntax.declarations import Declaration
from tss.syntax.incremental import FileParser
from tss.syntax.names import NAME, undecorated
from tss.syntax.problems import Invalid, Problem, Span
from tss.syntax.rule_parser import WrittenRule, parse_rule
from tss.syntax.scope import Scope
from tss.syntax.text import Unreadable
from tss.syntax.unit import Error, Location, Placed, SourceFile, Unit

Loader = Callable[[str, str], tuple[str, str]]
"""From an importer's key and a path as written to the imported file's key and text; may raise
`Unreadable`.
"""

_NOT_SIGNATURE = ("rule", "check", "import", "")


def no_imports(importer: str, path: str) -> tuple[str, str]:
    raise Unreadable("this text is not in a file, so there is no folder to look in")


class Reader:
    """Remembers the last reading of one file."""

    def __init__(self, key: str, load: Loader = no_imports) -> None:
        self._key, self._load = key, load
        self._parsers: dict[str, FileParser] = {}
        self._declared: list[Declaration] = []
        self._scope = Scope([])
        self._rules: dict[Declaration, WrittenRule | Problem] = {}

    def read(self, text: str) -> Unit:
        imports = _Imports(self._load, self._parse)
        imports.visit(self._parse(self._key, text), None)
        files = list(imports.files.values())
        self._parsers = {key: self._parsers[key] for key in imports.files}
        declarations = [d for file in files for d in file.declarations]
        self._update_scope([d for d in declarations if d.keyword not in _NOT_SIGNATURE])
        known = self._rules
        self._rules = {d: known.get(d) or self._resolve(d) for d in declarations if d.keyword == "rule"}
        written = {d: rule for d, rule in self._rules.items() if type(rule) is WrittenRule}
        errors = imports.errors + self._errors(files, len(written))
        specification, checks, errors = assemble(files, self._scope, written, errors)
        errors = _without_echoes(errors)
        return Unit(
            files,
            imports.resolved,
            imports.entry_points,
            self._scope,
            written,
            specification,
            checks,
            errors,
        )

    def _parse(self, key: str, text: str) -> SourceFile:
        if key not in self._parsers:
            self._parsers[key] = FileParser(key)
        return self._parsers[key].parse(text)

    def _update_scope(self, declared: list[Declaration]) -> None:
        if declared == self._declared:
            return
        old, new = self._scope, Scope(declared)
        self._declared, self._scope = declared, new
        stems = {undecorated(n) for n, _ in old.names.items() ^ new.names.items()}
        stems |= {undecorated(n) for n in old.sites.keys() ^ new.sites.keys()}
        # Tokens change how text is split, and relations are not looked up like names: go by the text.
        pieces = {t for _, mixfix in old.mixfix.items() ^ new.mixfix.items() for t in mixfix.tokens}
        pieces |= {name for name, _ in old.relations.items() ^ new.relations.items()}
        pieces |= {"-"} if "->" in pieces else set()
        self._rules = {
            d: rule
            for d, rule in self._rules.items()
            if isinstance(rule, WrittenRule)
            and not (stems and any(undecorated(name) in stems for name in rule.looked_up))
            and not (pieces and (not d.text.isascii() or any(piece in d.text for piece in pieces)))
        }

    def _resolve(self, declaration: Declaration) -> WrittenRule | Problem:
        try:
            return parse_rule(declaration, self._scope)
        except Invalid as error:
            return error.problem
        except OutOfSteps:
            return Problem(
                "limit-exceeded", "with its exponents written out, this rule is too large", Span(0, 4)
            )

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


class _Imports:
    def __init__(self, load: Loader, parse: Callable[[str, str], SourceFile]) -> None:
        self._load, self._parse = load, parse
        self.files: dict[str, SourceFile] = {}
        self.resolved: dict[tuple[str, str], SourceFile] = {}
        self.entry_points: dict[str, Location] = {}
        self.errors: list[Error] = []
        self._open: set[str] = set()

    def visit(self, file: SourceFile, entry_point: Location | None) -> None:
        self.files[file.key] = file
        self._open.add(file.key)
        pairs = zip(file.starts, file.declarations, strict=True)
        for place in [Placed(file, start, d) for start, d in pairs if d.keyword == "import"]:
            path, span = place.declaration.mentions[0]
            try:
                key, text = self._load(file.key, path)
                if key in self._open:
                    raise Unreadable("it imports this file in turn, which makes a cycle")
            except Unreadable as error:
                code = "limit-exceeded" if error.code == "limit-exceeded" else "import-error"
                self.errors.append(Error(place, Problem(code, f"cannot import `{path}`: {error}", span)))
                continue
            if key not in self.files:
                self.entry_points[key] = entry_point or place.locate(span)
                self.visit(self._parse(key, text), self.entry_points[key])
            self.resolved[file.key, path] = self.files[key]
        self._open.remove(file.key)


def _swallowed(error: Error) -> Iterator[Declaration]:
    """Gives the declarations of names, and the imports, that are indented into an invalid declaration."""
    text, problem = error.placed.declaration.text, error.problem
    for start, end in pairwise([*(keyword.start for keyword in problem.swallowed), len(text)]):
        keyword = text[start:end].split()[0].lower()
        if keyword not in ("rule", "check"):
            yield Declaration(text[start:end], keyword, problem)


def _without_echoes(errors: list[Error]) -> list[Error]:
    """Drops "not declared" where the name's own declaration is there, and already has an error."""
    broken = [e.placed.declaration for e in errors if e.placed.declaration.keyword not in ("rule", "check")]
    broken += [declaration for error in errors for declaration in _swallowed(error)]
    texts = "\n".join(d.text for d in broken if d.text[:4].lower() != "rule" and d.text[0].isalpha())
    words = set(re.findall(NAME, texts))

    def is_echo(error: Error) -> bool:
        use = error.problem.undeclared
        if use is None or not broken:
            return False
        if any(d.keyword == "import" for d in broken):
            return True
        if use.role == "set":
            return any(d.problem and use.name in d.text for d in broken)
        if use.role in ("prefix", "infix"):
            return use.name[0] in texts
        return not words.isdisjoint((use.name, undecorated(use.name)))

    return [error for error in errors if not is_echo(error)]
