"""Writes JSON that is nested as deeply as a proof may be."""

import json


def dumps(value: object) -> str:
    """Gives the same text as `json.dumps`, which on Python 3.12 fails on deep values."""
    try:
        return json.dumps(value)
    except RecursionError:
        pieces: list[str] = []
        _write(value, pieces)
        return "".join(pieces)


def _write(value: object, pieces: list[str]) -> None:
    if isinstance(value, dict):
        opening, closing = "{", "}"
        entries = [(f"{json.dumps(key)}: ", item) for key, item in value.items()]
    elif isinstance(value, list):
        opening, closing = "[", "]"
        entries = [("", item) for item in value]
    else:
        pieces.append(json.dumps(value))
        return
    pieces.append(opening)
    for n, (key, item) in enumerate(entries):
        pieces.append(f", {key}" if n else key)
        _write(item, pieces)
    pieces.append(closing)
