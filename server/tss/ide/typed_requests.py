"""A term that is typed in an editor. There are no options there, so an index stands before `⊢`."""

import re
from typing import NamedTuple

from tss.syntax.lexical import TURNSTILES
from tss.syntax.scope import Scope

_TURNSTILE = re.compile(r"⊢|\|-(?!>)")


class Typed(NamedTuple):
    term: str
    given_index: str | None = None

    @property
    def prefix(self) -> str:
        """With this before it, another term is stepped under the same index."""
        return "" if self.given_index is None else f"{self.given_index} ⊢ "


def split_index(text: str, scope: Scope) -> Typed:
    """In a file whose operators have a turnstile, the whole text is the term."""
    found = _TURNSTILE.search(text)
    if not found or any(turnstile in token for token in scope.tokens for turnstile in TURNSTILES):
        return Typed(text)
    index = text[: found.start()].strip()
    is_list = "," in re.sub(r"\(.*\)|\{.*\}|\[.*\]|⟨.*⟩", "", index)
    return Typed(text[found.end() :].strip(), f"({index})" if is_list else index)


def for_editors(message: str) -> str:
    """An editor has none of the command line's options."""
    message = message.replace("--relation chooses one", "`tss run --relation` chooses one")
    return message.replace("--index", "`index ⊢ term`")
