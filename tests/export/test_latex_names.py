"""What macros and names look like on the page, alone and with other exports in one paper."""

import re

import pytest

from tests.export.test_latex import compile_latex
from tests.support import needs, valid
from tss.export.latex.document import rules_latex
from tss.export.latex.printer import LatexPrinter
from tss.syntax.rule_parser import parse_term

UNARY = "var x\nop f(_)\nrule A: f(x) --> x"
BINARY = "var x, y\nop f(_, _)\nrule A: f(x, y) --> x"
CONSTANT = "const f\nrule A: f --> 0"
CAPITAL = "var x\nop F(_)\nrule A: F(x) --> x"
# The log lists each glyph of a box with its font.
GLYPH = re.compile(r"^\.+\\(?:OT1|OML|OMS|U)/\S+ (\S)$", re.MULTILINE)
FIRST_GLYPHS = str.maketrans(";", ",")
"""In the math italic font, a comma has the place of a semicolon."""


def export(text):
    unit = valid(text)
    return rules_latex(unit, unit.specification.rules)


def printed(folder, preamble, *parts):
    """The glyphs that pdflatex sets for these parts of a paper, in order."""
    compile_latex(
        folder,
        "\\documentclass{article}\\usepackage{amsmath,amssymb,mathpartir}\\pagestyle{empty}\n"
        f"\\tracingoutput=1 \\showboxdepth=99 \\showboxbreadth=9999\n{preamble}\n"
        f"\\begin{{document}}\n{''.join(parts)}\n\\end{{document}}\n",
    )
    log = (folder / "a.log").read_text(encoding="latin-1")
    return "".join(GLYPH.findall(log)).translate(FIRST_GLYPHS)


@needs("pdflatex")
def test_exports_in_one_paper_keep_their_own_meanings(tmp_path):
    exports = [export(text) for text in (UNARY, BINARY, CONSTANT, CAPITAL, UNARY)]
    alone = [printed(tmp_path, "", text) for text in exports]
    assert "f(x,y)" in alone[1] and "F(x)" in alone[3]
    assert printed(tmp_path, "", *exports) == "".join(alone)


@needs("pdflatex")
def test_an_override_applies_wherever_its_arity_fits(tmp_path):
    exports = [export(text) for text in (UNARY, BINARY, CONSTANT, UNARY)]
    glyphs = printed(tmp_path, r"\newcommand{\tssF}[1]{[#1]}", *exports, r"$\tssF{z}$")
    assert re.findall(r"\[.\]|f(?:\(.*?\))?", glyphs) == ["[x]", "f(x,y)", "f", "[x]", "[z]"]


@needs("pdflatex")
def test_macros_can_be_used_and_redefined_after_an_export(tmp_path):
    between = r"$\tssF{z}$\renewcommand{\tssF}[1]{[#1]}"
    glyphs = printed(tmp_path, "", export(UNARY), between, export(UNARY))
    assert re.findall(r"\[.\]|f\(.\)", glyphs) == ["f(x)", "f(z)", "[x]"]


@needs("pdflatex")
def test_rule_names_can_be_restyled_and_replaced(tmp_path):
    preamble = r"\newcommand{\tssRule}[1]{[#1]}\newcommand{\tssRuleB}{Other}"
    glyphs = printed(tmp_path, preamble, export(f"{UNARY}\nrule B: 0 --> 1"))
    assert "[A]" in glyphs and "Other" in glyphs and "B" not in glyphs


def test_an_operator_keeps_its_macro_from_a_rule():
    text = export("op rule(_)\nconst ruleA\nrule A: rule(ruleA) --> 0")
    assert r"\tssRule{\tssRuleA{}}" in text and r"lab={\tssRuleATwo}" in text


def look(printer, text):
    """With the macros written out, and without the braces and spaces that leave no mark."""
    shown = printer.term(parse_term(text, printer.scope))
    for name, body in re.findall(r"command\{(\\\w+)\}(.*)", "\n".join(printer.macros.definitions())):
        shown = re.sub(re.escape(name) + r"\b", lambda _, body=body: body, shown)
    return re.sub(r"[{} ]", "", shown)


@pytest.mark.parametrize(
    ("declared", "terms"),
    [
        ("var x", ["x1", "x_1", "x₁"]),
        ("var x\nparam i in nat", ["x1'", "x_1'", "x1_{i}", "x_1_{i}"]),
        ("const c1, c_1", ["c1", "c_1"]),
        ("const tau, τ", ["tau", "τ"]),
        ("var mu, μ, µ, x, 𝑥", ["mu", "μ", "µ", "x", "𝑥"]),
        ("set A\nvar A0", ["A(0)", "A0"]),
        ('op "_ |-> _", "_ ↦ _", "_ - _", "_ − _"', ["0 |-> 0", "0 ↦ 0", "0 - 0", "0 − 0"]),
        ('op "< _ >", "⟨ _ ⟩"', ["<0>", "⟨0⟩"]),
    ],
)
def test_distinct_names_look_distinct(declared, terms):
    unit = valid(f"{declared}\nrule A: ({', '.join(terms)}) --> 0")
    assert len({look(LatexPrinter(unit), term) for term in terms}) == len(terms)


@pytest.mark.parametrize("name", ["x1", "x_1", "x₁"])
def test_a_name_with_no_rival_has_its_subscript(name):
    assert r"x_{1} \tssStep" in export(f"var x\nrule A: {name} --> 0")


@pytest.mark.parametrize(
    ("pattern", "term", "symbol"),
    [
        ("_ |-> _", "0 |-> 1", r"\mapsto"),
        ("_ [ _ |-> _ ]", "0[1 |-> 2]", r"\mapsto"),
        ("|-> _", "|-> 0", r"\mapsto"),
        ("_ <- _", "0 <- 1", r"\leftarrow"),
        ("_ /\\ _", "0 /\\ 1", r"\wedge"),
        ("_ |= _", "0 |= 1", r"\models"),
    ],
)
def test_symbols_drawn_in_ascii_are_set_properly(pattern, term, symbol):
    assert f"{{{symbol}}}" in export(f'op "{pattern}"\nrule A: {term} --> 0')
