"""The quick reading of a rule's layout agrees with the grammar."""

import random
from dataclasses import astuple

from tss.syntax import declarations
from tss.syntax.rule_layout import usual_layout

HEADERS = [
    "rule A:",
    "rule\n1-b' :",
    "rule e\u0301:",
    "rule where:",
    "rule A-:",
    "rule A # c\n:",
    "ruleA:",
    "rule A",
]
PIECES = [
    "\n",
    "\n",
    "\r\n",
    "\r",
    " ",
    "\t",
    "\f",
    "\u2028",
    "\x1c",
    "---",
    "---",
    "--",
    "─",
    "#",
    "x",
    ":",
    "-->",
]


def test_random_rules_are_read_as_the_grammar_reads_them(monkeypatch):
    chance = random.Random(0)
    texts = [
        chance.choice(HEADERS) + "".join(chance.choices(PIECES, k=chance.randrange(10))) for _ in range(4000)
    ]
    quick = {text: declarations.parse_declaration(text) for text in texts if usual_layout(text)}
    assert sum(declaration.bar is not None for declaration in quick.values()) > 30
    monkeypatch.setattr(declarations, "usual_layout", lambda text: None)
    for text, declaration in quick.items():
        assert astuple(declarations.parse_declaration(text)) == astuple(declaration), text
