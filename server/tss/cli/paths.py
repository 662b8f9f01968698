"""Expands `~`, variables and wildcards in paths, where the shell does not. Terms and names stay as typed."""

import glob
import os

import click


def shell_expands() -> bool:
    return os.name != "nt"


def expand_paths(
    context: click.Context, parameter: click.Parameter, paths: tuple[str, ...]
) -> tuple[str, ...]:
    return tuple(match for path in paths for match in _matches(path))


def expand_path(context: click.Context, parameter: click.Parameter, path: str | None) -> str | None:
    if path is None:
        return None
    matches = _matches(path)
    if len(matches) > 1:
        raise click.BadParameter(f"`{path}` matches {len(matches)} files, and one is needed")
    return matches[0]


def _matches(path: str) -> list[str]:
    """Expands a pattern. A path that exists stays as it is, as does a pattern that matches nothing."""
    if shell_expands() or os.path.lexists(path):
        return [path]
    pattern = os.path.expandvars(os.path.expanduser(path))  # noqa: PTH111 - Path raises on an unknown user
    return sorted(glob.glob(pattern, recursive=True)) or [pattern]  # noqa: PTH207 - it may be absolute
