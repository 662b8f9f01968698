"""Reads the files that a command was given, and writes those that it makes."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from tss import files
from tss.cli.excerpts import show_diagnostic
from tss.cli.status import Failure
from tss.cli.terminal import emit
from tss.core.rules import Rule
from tss.diagnostics.invalid import syntax_diagnostics
from tss.syntax.reader import Reader
from tss.syntax.spelling import nearest
from tss.syntax.text import Encoding, Unreadable
from tss.syntax.unit import Unit

STDIN = "-"


@dataclass
class Input:
    """A file or standard input, with its text or else the reason why it has none."""

    path: str
    """This is spelt as the user wrote it."""
    text: str = ""
    encoding: Encoding = field(default_factory=Encoding)
    fault: Unreadable | None = None

    @property
    def name(self) -> str:
        return "<stdin>" if self.path == STDIN else self.path

    @property
    def complaint(self) -> str:
        return f"cannot read {self.name}: {self.fault}"

    def reader(self) -> Reader:
        """Makes a reader for this file. The imports of standard input are found from the current folder."""
        return Reader(files.key_of(self.name), files.load_import)

    def shown_path(self, key: str) -> str:
        """Gives the path to print for this file, or for one that it imports."""
        if key == files.key_of(self.name):
            return self.name
        try:
            return min(os.path.relpath(key), key, key=len)
        except ValueError:
            # On Windows no relative path leads to another drive.
            return key

    def write(self, text: str) -> None:
        try:
            files.write_atomically(self.path, self.encoding.encode(text))
        except OSError as error:
            raise Failure(
                f"cannot write {self.path}, which is left as it was: {files.reason_of(error)}"
            ) from None
        self.text = text


def read_input(path: str) -> Input:
    if path == STDIN and sys.stdin is None:
        return Input(path, fault=Unreadable("it is closed"))
    try:
        text, encoding = files.read_stream(sys.stdin.buffer) if path == STDIN else files.read_file(path)
    except Unreadable as fault:
        return Input(path, fault=fault)
    return Input(path, text, encoding)


def read_inputs(paths: Iterable[str]) -> Iterator[Input]:
    """Reads the files, and those in the folders. Each comes once, however often it is named."""
    seen = set()
    for path in paths:
        is_folder = path != STDIN and os.path.isdir(path)  # noqa: PTH112 - Path.is_dir raises on long names
        found = [str(file) for file in files.tss_files(Path(path))] if is_folder else [path]
        if not found:
            yield Input(path, fault=Unreadable("the folder holds no .tss file"))
        for file in found:
            if (key := os.path.abspath(file)) not in seen:  # noqa: PTH100 - links are reported by their own names
                seen.add(key)
                yield read_input(file)


def read_one(path: str) -> tuple[Input, Unit]:
    given = read_input(path)
    if given.fault:
        raise Failure(given.complaint)
    return given, given.reader().read(given.text)


def show_errors(given: Input, unit: Unit) -> None:
    for diagnostic in syntax_diagnostics(unit):
        show_diagnostic(diagnostic, given.shown_path, stderr=True)


def read_valid(path: str) -> Unit:
    given, unit = read_one(path)
    if unit.errors:
        show_errors(given, unit)
        raise Failure(f"{given.name} has errors")
    return unit


def write_output(path: str | None, data: bytes, *, made_from: Unit) -> None:
    if path is None or path == STDIN:
        emit(data)
        return
    if any(_is_same_file(path, file.key) for file in made_from.files):
        raise Failure(f"{path} is the specification, or is imported by it, and is left as it was")
    try:
        files.write_atomically(path, data)
    except OSError as error:
        raise Failure(f"cannot write {path}: {files.reason_of(error)}") from None


def _is_same_file(first: str, second: str) -> bool:
    try:
        return Path(first).samefile(second)
    except (OSError, ValueError):
        return False


def rule_named(unit: Unit, name: str) -> Rule:
    if name not in unit.rules:
        guess = nearest(name, unit.rules)
        hint = f"; did you mean `{guess}`?" if guess else ""
        noun = "valid rule" if unit.errors else "rule"
        raise Failure(f"there is no {noun} `{name}`{hint}")
    return unit.rules[name]
