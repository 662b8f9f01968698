"""Files that are not open in the editor."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from tss import files
from tss.core.cancellation import checkpoint
from tss.lsp.faults import log
from tss.syntax.text import Unreadable

_MOST_PROJECT_FILES = 2_000
_MOST_NEARBY_FOLDERS = 500


class _Stamp(NamedTuple):
    """What changes when a file does."""

    modified: int
    status_changed: int
    size: int
    inode: int


class _Seen(NamedTuple):
    """A file as it was last read. One that did not exist has no stamp."""

    stamp: _Stamp | None
    content: str | Unreadable


class Disk:
    """Finds and reads files.

    All three threads use it without a lock. Its tables are only replaced whole or an entry at a time, and a
    stamp is taken before the text that goes with it, so a race can only cause a file to be read again.
    """

    def __init__(self) -> None:
        self.folders: list[str] = []
        """These are the workspace's folders, as the client spells them."""
        self.found_as: dict[str, str] = {}
        """For each key, this has the path under which the last search of the project met the file."""
        self._seen: dict[str, _Seen] = {}

    def resolve(self, importer: str, path: str) -> str:
        if not Path(importer).is_absolute() and not Path(path).is_absolute():
            raise Unreadable("this buffer is not saved, so there is no folder to look in")
        return files.imported_key(importer, path)

    def read(self, key: str) -> str:
        """Reads a file again only if it has changed."""
        stamp, seen = _stamp(key), self._seen.get(key)
        if seen is None or seen.stamp != stamp:
            seen = self._seen[key] = _Seen(stamp, _text_or_fault(key))
        if isinstance(seen.content, Unreadable):
            # Raising the stored exception would add to its traceback each time.
            raise type(seen.content)(str(seen.content))
        return seen.content

    def forget(self, key: str) -> None:
        self._seen.pop(key, None)

    def project_files(self, near: Iterable[str]) -> Iterable[str]:
        """Finds the keys of the files in the workspace, and in or below the given files' folders."""
        nearby = [str(Path(key).parent) for key in near if Path(key).is_absolute()]
        in_workspace = (path for folder in self.folders for path in files.tss_files(folder))
        found: dict[str, str] = {}
        for path in chain(_nearby_files([*nearby, *self.folders]), in_workspace):
            checkpoint()
            key = files.key_of(path)
            if key not in found and len(found) == _MOST_PROJECT_FILES:
                log.warning("only the first %d files of the project are searched", _MOST_PROJECT_FILES)
                break
            if key not in found or Path(found[key]).is_symlink():
                found[key] = str(path)
        self.found_as = found
        return list(found)


def _nearby_files(folders: list[str]) -> Iterator[Path]:
    """Searches breadth first and through links. It is bounded, as a lone file may lie in a home folder."""
    waiting, visited = deque(folders), set[str]()
    while waiting and len(visited) < _MOST_NEARBY_FOLDERS:
        checkpoint()
        folder = waiting.popleft()
        if (key := files.key_of(folder)) not in visited:
            visited.add(key)
            for root, inner, names in islice(os.walk(folder), 1):
                waiting += (str(Path(root, name)) for name in files.searched_folders(inner))
                yield from files.tss_files_among(root, names)


def _text_or_fault(key: str) -> str | Unreadable:
    try:
        return files.read_imported(key)
    except Unreadable as fault:
        return fault


def _stamp(key: str) -> _Stamp | None:
    try:
        status = Path(key).stat()
    except (OSError, ValueError):
        return None
    return _Stamp(status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)
