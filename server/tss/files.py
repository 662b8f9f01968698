"""Internal. Reads and rewrites files on disk, for the command line, the server and the Python API."""

import errno
import os
import shutil
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from tss.syntax.problems import MAX_FILE_BYTES, TOO_LARGE
from tss.syntax.text import Encoding, TooLarge, Unreadable, decode

_SKIPPED_FOLDERS = ("node_modules", "__pycache__")
_CREATE_ANEW = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
_OWNER_ONLY, _EVERYONE = 0o600, 0o666


def key_of(path: str | os.PathLike[str]) -> str:
    """Gives a file's key, which is the same for every way of naming it."""
    return os.path.realpath(path)


def read_stream(stream: BinaryIO) -> tuple[str, Encoding]:
    data = stream.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise TooLarge(TOO_LARGE)
    return decode(data)


def read_file(path: str | os.PathLike[str]) -> tuple[str, Encoding]:
    try:
        with Path(path).open("rb") as stream:
            return read_stream(stream)
    except (OSError, ValueError) as error:
        raise Unreadable(reason_of(error)) from None


def reason_of(error: Exception) -> str:
    """Words an error of the operating system so that it can follow a colon."""
    text = getattr(error, "strerror", None) or str(error)
    return text[:1].lower() + text[1:]


def imported_key(importer: str, path: str) -> str:
    try:
        return key_of(Path(importer).parent / path.replace("\\", "/"))
    except (OSError, ValueError) as error:
        raise Unreadable(reason_of(error)) from None


def read_imported(key: str) -> str:
    """Refuses all but regular files, because a pipe or a device might never answer."""
    try:
        if not stat.S_ISREG(Path(key).stat().st_mode):
            raise Unreadable("it is not a regular file")
    except (OSError, ValueError) as error:
        raise Unreadable(reason_of(error)) from None
    text, _ = read_file(key)
    return text


def load_import(importer: str, path: str) -> tuple[str, str]:
    """Gives the key and the text of an imported file."""
    key = imported_key(importer, path)
    return key, read_imported(key)


def tss_files(folder: str | os.PathLike[str]) -> Iterator[Path]:
    """Finds the `.tss` files in and below a folder, in order. Hidden folders are skipped."""
    for root, folders, names in os.walk(folder):
        folders[:] = searched_folders(folders)
        yield from tss_files_among(root, names)


def searched_folders(names: Iterable[str]) -> list[str]:
    return sorted(name for name in names if not name.startswith(".") and name not in _SKIPPED_FOLDERS)


def tss_files_among(folder: str, names: Iterable[str]) -> Iterator[Path]:
    """Picks the `.tss` files. A broken link counts, so that it is reported; a pipe or a device does not."""
    paths = (Path(folder, name) for name in sorted(names) if name.lower().endswith(".tss"))
    # Unlike those of `Path`, these tests do not raise when permission is denied.
    return (path for path in paths if os.path.isfile(path) or not os.path.exists(path))  # noqa: PTH110, PTH113


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """The file is either as it was or wholly new. It keeps its permissions, and links to it keep working."""
    target = Path(key_of(path))
    exists = target.exists()
    if exists and not target.is_file():
        # A device or a pipe cannot be replaced.
        target.write_bytes(data)
        return
    if exists and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "Permission denied")
    draft = target.parent / f".tss-{os.urandom(8).hex()}.tmp"
    # The system applies the umask to a new file. Python could read it only by changing it for all threads.
    descriptor = os.open(draft, _CREATE_ANEW, _OWNER_ONLY if exists else _EVERYONE)
    try:
        with os.fdopen(descriptor, "wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if exists:
            _copy_owner_and_mode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_owner_and_mode(original: Path, draft: Path) -> None:
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        os.chown(draft, original.stat().st_uid, original.stat().st_gid)
    shutil.copymode(original, draft)
