"""Any character as LaTeX that pdflatex accepts with amsmath and amssymb alone."""

import re
import unicodedata
from itertools import groupby

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu "
    "xi pi rho sigma tau upsilon phi chi psi omega"
)
_UPPER = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK_NAMES = frozenset([*_LOWER.split(), *_UPPER.split()])

# Each word is a character followed by the name of its command.
_COMMANDS = """
→to ←leftarrow ↑uparrow ↓downarrow ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ⇓Downarrow
⇑Uparrow ↦mapsto ⟶longrightarrow ⟹Longrightarrow ↪hookrightarrow ⇝rightsquigarrow ↛nrightarrow
⊸multimap ↾upharpoonright ×times ·cdot ⋅cdot ∘circ •bullet ÷div ±pm ∓mp ⊕oplus ⊖ominus ⊗otimes ⊘oslash
⊙odot ⊞boxplus ⊠boxtimes ∪cup ∩cap ⊔sqcup ⊓sqcap ⊎uplus ∧wedge ∨vee ¬neg ∖setminus ∗ast ⋆star ★bigstar
†dagger ‡ddagger ≤leq ≥geq ≠neq ≡equiv ≈approx ∼sim ≃simeq ≅cong ≺prec ≻succ ≪ll ≫gg ⊂subset ⊃supset
⊆subseteq ⊇supseteq ⊑sqsubseteq ⊒sqsupseteq ∈in ∉notin ∋ni ⊢vdash ⊣dashv ⊨models ⊥bot ⊤top ∥parallel ‖Vert
∣mid ⋈bowtie ◁lhd ▷rhd ⊲lhd ⊳rhd △triangle ▽triangledown □square ◻square ◇Diamond ⋄diamond ◊lozenge
∀forall ∃exists ∅emptyset ∞infty ∂partial ∇nabla √surd ✓checkmark ∑Sigma ∏Pi ⟨langle ⟩rangle ⌈lceil ⌉rceil
⌊lfloor ⌋rfloor …ldots ⋯cdots ℓell ♯sharp ♭flat εvarepsilon ϵepsilon φvarphi ϕphi ςvarsigma ϑvartheta
⟼longmapsto ⟵longleftarrow ⟷longleftrightarrow ⟸Longleftarrow ⟺Longleftrightarrow ↠twoheadrightarrow
↞twoheadleftarrow ↣rightarrowtail ⊩Vdash λlambda ΛLambda µmu ↝rightsquigarrow ⇀rightharpoonup ↘searrow
↗nearrow ⇉rightrightarrows ⇊downdownarrows ⇛Rrightarrow ⊬nvdash ⊭nvDash ≜triangleq ≼preccurlyeq ⪯preceq
"""
_MATH = {word[0]: rf"\{word[1:]}" for word in _COMMANDS.split()} | {
    "\\": r"\backslash",
    "~": r"\sim",
    "^": r"\text{\textasciicircum}",
    "`": r"\text{\textasciigrave}",
    "'": r"\text{'}",
    '"': r"\text{''}",
    "−": "-",
    "⟦": r"[\![",
    "⟧": r"]\!]",
    "≔": ":=",
    "∷": "::",
    **{c: rf"\{c}" for c in "#$%&_{}"},
}
_ACCENTS = {
    "\N{COMBINING GRAVE ACCENT}": "`",
    "\N{COMBINING ACUTE ACCENT}": "'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "\N{COMBINING TILDE}": "~",
    "\N{COMBINING MACRON}": "=",
    "\N{COMBINING BREVE}": "u",
    "\N{COMBINING DOT ABOVE}": ".",
    "\N{COMBINING DIAERESIS}": '"',
    "\N{COMBINING RING ABOVE}": "r",
    "\N{COMBINING DOUBLE ACUTE ACCENT}": "H",
    "\N{COMBINING CARON}": "v",
    "\N{COMBINING CEDILLA}": "c",
}
_LETTERS = {
    "ß": r"\ss",
    "ø": r"\o",
    "Ø": r"\O",
    "æ": r"\ae",
    "Æ": r"\AE",
    "œ": r"\oe",
    "Œ": r"\OE",
    "ł": r"\l",
    "Ł": r"\L",
}
_TEXT = {
    "–": "--",
    "—": "---",
    "…": r"\ldots{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    **{c: rf"\{c}" for c in "#%&_"},
}
_SHAPES = {
    "DOUBLE-STRUCK CAPITAL": "mathbb",
    "SCRIPT CAPITAL": "mathcal",
    "BOLD": "mathbf",
    "FRAKTUR": "mathfrak",
}


def in_math(text: str) -> str:
    pieces = [_math_character(c) for c in unicodedata.normalize("NFC", text)]
    # A space ends a command, which would otherwise run into a letter after it.
    return "".join(f"{piece} " if re.search(r"\\[A-Za-z]+$", piece) else piece for piece in pieces).strip()


def by_code_points(text: str) -> str:
    """Sets in math mode a text whose usual look would be mistaken for another's."""
    return "".join(
        in_math("".join(run)) if is_ascii else "".join(map(_code_point, run))
        for is_ascii, run in groupby(text, str.isascii)
    )


def in_text(text: str) -> str:
    return "".join(_text_character(c) for c in unicodedata.normalize("NFC", text))


def _text_character(c: str) -> str:
    if c in _TEXT:
        return _TEXT[c]
    if c.isascii() and c.isprintable() and (c not in _MATH or c == "'"):
        return c
    return _accented(c) or f"${_math_character(c)}$"


def _math_character(c: str) -> str:
    if c in _MATH:
        return _MATH[c]
    if c.isascii() and c.isprintable():
        return c
    name, plain = unicodedata.name(c, ""), unicodedata.normalize("NFKC", c)
    if greek := re.fullmatch(r"GREEK (?P<case>SMALL|CAPITAL) LETTER (?P<letter>\w+)", name):
        letter = greek["letter"].lower() if greek["case"] == "SMALL" else greek["letter"].title()
        return rf"\{letter}" if letter in GREEK_NAMES else _code_point(c)
    if accented := _accented(c):
        return rf"\text{{{accented}}}"
    if plain != c and len(plain) == 1:
        inner = _math_character(plain)
        if name.startswith("SUBSCRIPT"):
            return f"{{}}_{{{inner}}}"
        if name.startswith("SUPERSCRIPT"):
            return f"{{}}^{{{inner}}}"
        font = next((font for shape, font in _SHAPES.items() if shape in name), None)
        return rf"\{font}{{{inner}}}" if font else inner
    return _code_point(c)


def _accented(c: str) -> str | None:
    if c in _LETTERS:
        return f"{{{_LETTERS[c]}}}"
    letter, *marks = list(unicodedata.normalize("NFD", c))
    if len(marks) == 1 and marks[0] in _ACCENTS and letter.isascii() and letter.isalpha():
        return rf"\{_ACCENTS[marks[0]]}{{{letter}}}"
    return None


def _code_point(c: str) -> str:
    """Shows a character that pdflatex has no glyph for. The author can redefine the macro that holds it."""
    return rf"\text{{\textsf{{\scriptsize[U+{ord(c):04X}]}}}}"
