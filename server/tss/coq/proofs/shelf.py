"""The lemmas and tactics that proofs may use. Only those that a theorem reaches are printed."""

import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from tss.coq.statement.names import Names

_STANDARD_LETTERS = ("I", "N", "O", "S", "Z")
_WORD = re.compile(r"(?<![\w'.])[^\W\d][\w']*")
_LOCAL_KINDS = re.compile(r"^(?:Definition|Fixpoint|Lemma|Ltac) ", re.MULTILINE)
_COMMENT = re.compile(r"\(\*.*?\*\)", re.DOTALL)
_DEFINED = re.compile(r"^(?:Definition|Fixpoint|Inductive|Lemma|Ltac) (\w+)", re.MULTILINE)


def made_local(item: str) -> str:
    """Keeps its name from a file that imports this one."""
    return _LOCAL_KINDS.sub(r"Local \g<0>", item)


def words_in(text: str) -> list[str]:
    """A name that is qualified, as in `List.seq`, counts as its module alone."""
    return _WORD.findall(_COMMENT.sub(" ", text))


def is_a_letter(word: str) -> bool:
    """Such a word is a bound variable wherever the fixed text has it."""
    return len(word.rstrip("'")) == 1 and word[0].isalpha() and word not in _STANDARD_LETTERS


@cache
def library() -> tuple[str, ...]:
    """Its items are separated by empty lines."""
    return tuple(files(__package__).joinpath("library.v").read_text(encoding="utf-8").strip().split("\n\n"))


class Shelf:
    def __init__(self, names: Names) -> None:
        """The library's letters give way to the user's, which are likelier to be read."""
        words = dict.fromkeys(word for item in library() for word in words_in(item))
        letters = {w: names.new(w) for w in words if is_a_letter(w) and not names.is_free(w)}
        items = (_WORD.sub(lambda word: letters.get(word[0], word[0]), item) for item in library())
        self._texts = {name: item for item in items for name in _DEFINED.findall(item)}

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
