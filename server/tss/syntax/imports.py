"""Follows the imports of a file."""

from collections.abc import Callable

from tss.syntax.problems import Code, Problem
from tss.syntax.text import TooLarge, Unreadable
from tss.syntax.unit import Error, Location, Placed, SourceFile

Loader = Callable[[str, str], tuple[str, str]]
"""Takes an importer's key and a path as written. Gives a key and a text, or raises `Unreadable`."""


def no_imports(importer: str, path: str) -> tuple[str, str]:
    raise Unreadable("this text is not in a file, so there is no folder to look in")


class Imports:
    """Gathers the files that one leads to, each once."""

    def __init__(self, load: Loader, parse: Callable[[str, str], SourceFile]) -> None:
        self._load, self._parse = load, parse
        self.files: dict[str, SourceFile] = {}
        self.resolved: dict[tuple[str, str], SourceFile] = {}
        self.entry_points: dict[str, Location] = {}
        self.errors: list[Error] = []
        self._open: set[str] = set()

    def visit(self, file: SourceFile, entry_point: Location | None = None) -> None:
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
                code: Code = "limit-exceeded" if isinstance(error, TooLarge) else "import-error"
                self.errors.append(Error(place, Problem(code, f"cannot import `{path}`: {error}", span)))
                continue
            if key not in self.files:
                self.entry_points[key] = entry_point or place.locate(span)
                self.visit(self._parse(key, text), self.entry_points[key])
            self.resolved[file.key, path] = self.files[key]
        self._open.remove(file.key)
