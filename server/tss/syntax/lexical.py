"""The spellings that the language fixes, other than those of names.

Some are given as regular expressions, to be put into larger ones. The first part of `grammar/tss.lark` has to
repeat `COMMENT`, `QUOTED` and `BAR`, and a test holds them equal.
"""

OLD_KEYWORDS = (
    "set",
    "var",
    "param",
    "const",
    "op",
    "relation",
    "predicate",
    "function",
    "condition",
    "rule",
    "check",
    "import",
)
NEW_KEYWORDS = ("sort", "judgement", "judgment", "define")
"""A file that is valid without these keywords is read without them."""
KEYWORDS = (*OLD_KEYWORDS, *NEW_KEYWORDS)
ELLIPSES = ("...", "…")

BLANK_SPACE = r"[^\S\r\n]"
"""This is white space that does not end the line."""
COMMENT = r"#[^\r\n]*"
END_OF_CODE = rf"{BLANK_SPACE}*(?:[#\r\n]|\Z)"
OPENING_QUOTES = ('"', "“", "„")
QUOTED = r'"[^"\r\n]*"|[“„][^“”"\r\n]*[”“"]'

SHORTEST_BAR = 3
BAR = rf"[-─—]{{{SHORTEST_BAR},}}"

LABEL_OPENER = "--"
POSITIVE_ARROWS = ("-->", "→", "⟶")
NEGATIVE_ARROWS = ("-/->", "↛")
SHORT_LABEL_OPENER, SHORT_ARROW = "-", "->"
"""These are arrows only in a file that has neither as an operator's token."""
ARROW_TIP = "[>→⟶↛]"
ARROW_HEAD = "(?:->|[→⟶↛])"
LONG_DASHES = "–—−"
"""A word processor writes these characters for `-`."""

TURNSTILES = ("⊢", "|-")
CONTEXT_HOLES = ("□", "[.]")
MAPS_TO = ("↦", "|->")
MEMBERSHIP = ("∈", "in")
NON_MEMBERSHIP = ("∉", "notin")
FREE_NAMES = ("fn", "fv")
FRESH = "♯"
SLASH = "/"
NEEDS_A_BINDER = "say which production binds a name, as in `λx.e [level 10, binds x in e]`"
CONDITION_WORDS = ("or", "in", "notin", "div", "mod")
"""These have their meaning in side conditions, unless the file gives them one of its own."""

FOREIGN_LINE_COMMENTS = ("//", "%", LABEL_OPENER)
"""These begin a comment in other languages. They are errors here, with a message of their own."""
FOREIGN_COMMENT_END = r"\*/|\*\)|-\}"
FOREIGN_COMMENT = "|".join(
    (
        "//",
        "%",
        # Two dashes may also begin a bar, an arrow or a label.
        rf"--(?![->→⟶/])(?![^\s#]*{ARROW_HEAD})",
        r"/\*",
        # A term may begin with `(*` or `{-`, so these count only when closed at the end of their line.
        r"\(\*(?=\*?[ \t][^\r\n]*\*\)[ \t]*(?![^\r\n]))",
        r"\{-(?=[ \t][^\r\n]*-\}[ \t]*(?![^\r\n]))",
    )
)
