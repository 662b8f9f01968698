"""Makes identifiers and comments of users' text.

An identifier keeps its ASCII and Greek letters, and any other character is spelt out. One that would clash
gets a suffix.
"""

import re
import unicodedata
from collections.abc import Container, Iterable
from itertools import count

_KEYWORDS = """
    _ as at by cofix else end exists exists2 fix for forall fun if IF in let match mod return then using where
    with Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type Variable
    Admitted admit Abort Conjecture Lemma Proof Qed Inductive Section End Import Require Print Inline Eval
"""
_STANDARD = """
    nat O S N Z I bool true false list nil cons option Some None unit tt prod pair fst snd sum True False and
    or not iff eq eq_refl ex ex_intro conj or_introl or_intror In le lt ge gt id app length map left right
"""
_RESERVED = frozenset((_KEYWORDS + _STANDARD).split())
_SCHEME = re.compile(r".*_(ind|rec|rect|sind)")
"""Coq defines such names beside each inductive type."""
_KEPT = re.compile(r"[A-Za-z0-9_'α-ωΑ-ΡΣ-Ω]")
_SPELT = {
    "+": "Plus", "-": "Minus", "*": "Star", "/": "Slash", "\\": "Backslash", "|": "Bar", ".": "Dot",
    ",": "Comma", ";": "Semi", ":": "Colon", "!": "Bang", "?": "Query", "~": "Tilde", "=": "Eq", "<": "Lt",
    ">": "Gt", "&": "Amp", "@": "At", "^": "Hat", "%": "Percent", "$": "Dollar", "(": "Paren", "[": "Bracket",
    "{": "Brace", "⟨": "Angle", ")": "", "]": "", "}": "", "⟩": "", "→": "Arrow", "·": "Dot",
}  # fmt: skip


def identifier(text: str) -> str:
    """Gives a valid identifier that looks like the name, or that describes the pattern."""
    words = [word for word in text.split() if word != "_"] if " " in text else [text]
    spelt = "_".join(filter(None, ("".join(map(_character, _plain(word))) for word in words)))
    if not spelt:
        return "Apply" if " " in text else "Mark"
    spelt = spelt.lstrip("_") or "x"
    return spelt if spelt[0].isalpha() else f"x{spelt}"


def _plain(word: str) -> str:
    """Takes the accents off, and turns subscripts into digits."""
    return "".join(c for c in unicodedata.normalize("NFKD", word) if not unicodedata.combining(c))


def _character(character: str) -> str:
    if _KEPT.fullmatch(character):
        return character
    if character in _SPELT:
        return _SPELT[character]
    words = re.findall(r"[A-Z0-9]+", unicodedata.name(character, f"U{ord(character):X}"))
    return "".join(word.capitalize() for word in words[-2:])


def comment(text: str) -> str:
    """Coq reads brackets and strings inside comments too, so both are made harmless."""
    text = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    text = re.sub(r"(?<=\()(?=\*)|(?<=\*)(?=\))", " ", text).replace('"', "''")
    return "(* " + text.replace("\n", "\n   ") + " *)"


class Names:
    """The names that a file defines."""

    def __init__(self, reserved: Iterable[str]) -> None:
        self._taken = {*_RESERVED, *reserved}
        self._local: set[str] = set()
        """A script that has one of these must still see each name that is defined later."""

    def is_free(self, name: str) -> bool:
        return name not in self._taken and not _SCHEME.fullmatch(name)

    def new(self, text: str, *, on_clash: str = "_") -> str:
        wanted = identifier(text)
        name = self._unused(wanted if self.is_free(wanted) else wanted + on_clash, self._local)
        self._taken.add(name)
        return name

    def local(self, text: str, taken: Container[str]) -> str:
        """Gives a name that is neither taken nor the file's, without reserving it."""
        self._local.add(name := self._unused(identifier(text), taken))
        return name

    def _unused(self, wanted: str, taken: Container[str]) -> str:
        if self.is_free(wanted) and wanted not in taken:
            return wanted
        stem = wanted.rstrip("'0123456789")
        return next(name for n in count(1) if self.is_free(name := f"{stem}{n}") and name not in taken)
