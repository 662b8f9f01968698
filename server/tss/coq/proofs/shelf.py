"""The lemmas and tactics that proofs may use. Only those that a theorem reaches are printed."""

import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

_WORD = re.compile(r"[^\W\d][\w']*")
_COMMENT = re.compile(r"\(\*.*?\*\)", re.DOTALL)
_DEFINED = re.compile(r"^(?:Definition|Fixpoint|Inductive|Lemma|Ltac) (\w+)", re.MULTILINE)


def words_in(text: str) -> list[str]:
    return _WORD.findall(_COMMENT.sub(" ", text))


@cache
def library() -> tuple[str, ...]:
    """Its items are separated by empty lines."""
    return tuple(files(__package__).joinpath("library.v").read_text(encoding="utf-8").strip().split("\n\n"))


class Shelf:
    def __init__(self) -> None:
        self._texts = {name: item for item in library() for name in _DEFINED.findall(item)}

    def __contains__(self, name: str) -> bool:
        return name in self._texts

    def put(self, text: str, *names: str) -> None:
        """The text defines these names."""
        self._texts |= dict.fromkeys(names, text)

    def needed_by(self, texts: Iterable[str]) -> list[str]:
        """Gives the items that the texts rest on, each after those that it uses."""
        ordered: list[str] = []
        seen: set[str] = set()

        def visit(text: str) -> None:
            for word in dict.fromkeys(words_in(text)):
                if (item := self._texts.get(word)) and item not in seen:
                    seen.add(item)
                    visit(item)
                    ordered.append(item)

        for text in texts:
            visit(text)
        return ordered
