"""The three ways of naming a file.

The client uses a *URI*. Its *name* is the path in that URI, with any symbolic links left in. Its *key* is the
file's real path, and so its identity. Answers go the other way, and use the names that the client would.
"""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from tss import files
from tss.syntax.unit import Unit

_DRIVE = re.compile(r"/([A-Za-z]:)(?=/|$)")


def name_of(uri: str) -> str:
    """Gives the path of a `file:` URI, however its drive and escapes are spelt. Any other URI stays."""
    if not uri.lower().startswith("file:"):
        return uri
    try:
        parts = urlsplit(uri)
    except ValueError:
        return uri
    path = unquote(parts.path, errors="surrogateescape").replace("\0", "")
    if not path:
        return uri
    if drive := _DRIVE.match(path):
        root = "" if os.name == "nt" else "/"
        path = root + drive[1].lower() + path[drive.end() :]
    is_local = parts.netloc in ("", "localhost")
    return os.path.normpath(path if is_local else f"//{parts.netloc}{path}")


def key_of(name: str) -> str:
    return files.key_of(name) if Path(name).is_absolute() else name


def uri_of(name: str) -> str:
    return Path(name).as_uri() if Path(name).is_absolute() else quote(name, safe=":/")


def imported_names(unit: Unit, name: str) -> dict[str, str]:
    """Gives, by key, the names that a unit's imports spell out, starting from the name of its own file."""
    names = {unit.file.key: name}
    # A unit lists each file after the first one that imports it.
    order = {file.key: place for place, file in enumerate(unit.files)}
    imports = [(importer, path, file) for (importer, path), file in unit.imports.items()]
    for importer, path, file in sorted(imports, key=lambda entry: order[entry[0]]):
        spelt = os.path.normpath(Path(names.get(importer, importer)).parent / path.replace("\\", "/"))
        if file.key not in names and key_of(spelt) == file.key:
            names[file.key] = spelt
    return names


def name_below(folders: Iterable[str], key: str) -> str | None:
    """Names a file by way of the first of the folders that holds it."""
    for folder in folders:
        real = key_of(folder)
        if Path(key).is_relative_to(real):
            return str(folder / Path(key).relative_to(real))
    return None


def linked_parents(name: str) -> list[str]:
    """Lists the folders above a file whose names go through a link, the nearest first."""
    return [str(parent) for parent in Path(name).parents if key_of(str(parent)) != str(parent)]
