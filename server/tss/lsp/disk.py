"""Files that are not open in the editor, and the one place where URIs become keys."""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from tss import files
from tss.syntax.text import Unreadable

_MOST_PROJECT_FILES = 2_000
_DRIVE = re.compile(r"/[A-Za-z]:(?=/|$)")

_Stamp = tuple[int, int, int] | None


def name_of(uri: str) -> str:
    """The path of a `file:` URI, however its drive letter and escapes are spelt; any other URI as it is."""
    if not uri.lower().startswith("file:"):
        return uri
    parts = urlsplit(uri)
    path = unquote(parts.path, errors="surrogateescape").replace("\0", "")
    if _DRIVE.match(path):
        path = path[os.name == "nt" : 3].lower() + path[3:]
    return os.path.normpath(f"//{parts.netloc}{path}" if parts.netloc not in ("", "localhost") else path)


def key_of(name: str) -> str:
    return files.key_of(name) if Path(name).is_absolute() else name


def uri_of(key: str) -> str:
    return Path(key).as_uri() if Path(key).is_absolute() else quote(key, safe=":/")


class Disk:
    def __init__(self) -> None:
        self.folders: list[str] = []
        self._seen: dict[str, tuple[_Stamp, str | None]] = {}

    def resolve(self, importer: str, path: str) -> str:
        if not Path(importer).is_absolute() and not Path(path).is_absolute():
            raise Unreadable("this buffer is not saved, so there is no folder to look in")
        return files.imported_key(importer, path)

    def read(self, key: str) -> str:
        stamp = _stamp(key)
        seen, text = self._seen.get(key, (None, None))
        if text is None or seen != stamp:
            self._seen[key] = (stamp, None)
            text = files.read_imported(key)
            self._seen[key] = (stamp, text)
        return text

    def has_changed(self, key: str) -> bool:
        """Since it was last read."""
        return key in self._seen and self._seen[key][0] != _stamp(key)

    def forget(self, key: str) -> None:
        self._seen.pop(key, None)

    def project_files(self) -> Iterable[str]:
        found: Iterator[str] = (
            files.key_of(path) for folder in self.folders for path in files.tss_files(folder)
        )
        return dict.fromkeys(islice(found, _MOST_PROJECT_FILES))


def _stamp(key: str) -> _Stamp:
    try:
        status = Path(key).stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino
