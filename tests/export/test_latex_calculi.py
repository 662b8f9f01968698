"""Grammars, equations and judgements in LaTeX."""

from pathlib import Path

import pytest

from tests.export.test_latex import compile_latex
from tests.support import calculus, needs, run, sweep, valid
from tss.analysis.verdicts import Analysis
from tss.core.properties import BY_NAME
from tss.export.latex.document import file_latex, proofs_latex, rules_latex

NOTATIONS = Path(__file__).with_name("notations.tss")
NAMES = [
    "ccs-guarded",
    "contexts",
    "csp",
    "finite-sort",
    "imp",
    "integers",
    "notations",
    "same-map",
    "typed-arithmetic",
]


def source(name):
    return NOTATIONS.read_text(encoding="utf-8") if name == "notations" else calculus(name)


def compile_within_margins(folder, text):
    compile_latex(folder, text)
    assert r"Overfull \hbox" not in (folder / "a.log").read_text(errors="replace")


@needs("pdflatex")
@sweep("name", NAMES, quick=["imp", "notations"])
def test_a_calculus_compiles_within_the_margins(name, tmp_path):
    unit = valid(source(name))
    compile_within_margins(tmp_path, file_latex(unit, standalone=True))
    dyadic = rules_latex(unit, unit.specification.rules, BY_NAME["image-finite"], standalone=True)
    compile_within_margins(tmp_path, dyadic)


@needs("pdflatex")
@pytest.mark.parametrize("name", ["ccs-guarded", "contexts", "finite-sort", "integers", "same-map"])
def test_its_arguments_compile(name, tmp_path):
    text = proofs_latex(Analysis(valid(source(name))), standalone=True)
    assert r"\_value" not in text
    compile_within_margins(tmp_path, text)


@pytest.mark.parametrize(
    ("name", "piece"),
    [
        ("ccs-guarded", r"P, Q &\in \mathit{Proc} &\;\;\tssProduces{}{} &0 \tssOr{} K \tssOr{} "),
        ("ccs-guarded", r"\{\tssCoin{}, \tssTea{}, \ldots\}"),
        ("ccs-guarded", r"\tssBody{{\cdot}} &&: \mathit{Const} \rightharpoonup \mathit{Guarded}"),
        ("ccs-guarded", r"Q \tssStep{\tssCo{{\alpha}}}{} Q'"),
        ("ccs-guarded", r"\tssForm{P \tssStep{{\alpha}}{} P'}"),
        ("contexts", r"\tssFill{E}{e} \tssStep{}{} \tssFill{E}{e'}"),
        ("contexts", r"\tssHole{} \tssOr{} \tssSlash{E}{e}"),
        ("contexts", r"n = n_{1} \mathbin{\mathrm{div}} n_{2}"),
        ("csp", r"\tssFinsets{\mathit{Event}}"),
        ("csp", r"l = \tssTau{} \text{ or } l \notin A"),
        ("imp", r"\tssMaps{\mathit{Id}}{\mathbb{Z}}"),
        ("imp", r"&&= n &&\qquad\text{where }n = \tssValue{a_{1}}{s} \cdot \tssValue{a_{2}}{s}"),
        ("imp", r"\tssUpdate{s}{x}{\tssValue{a}{s}}"),
        ("imp", r"\tssIfThenElse{b}{c_{1}}{\tssAny{}}"),
        ("imp", r"\tssIfThenElse{b}{(\tssSemi{c}{\tssWhileDo{b}{c}})}"),
        ("typed-arithmetic", r"\providecommand{\tssRuleEIfTrue}{\tssRule{E-IfTrue}}"),
        ("typed-arithmetic", r"$\tssForm{\tssJudgementBig{t}{v}}\quad(\mathsf{big})$"),
        ("notations", r"\providecommand{\tssJudgementBig}[4]{#1 , #2 \vdash #3 \mathrel{{\Downarrow}} #4}"),
        ("notations", r"\providecommand{\tssApply}[2]{#1\;#2}"),
        ("notations", r"[2]{{\lambda}#1{.}#2}"),
        ("notations", r"{(\tssMinus{e})}}{(\tssApply{e_{1}}{e_{2}})}"),
        ("notations", r"\tssNot{\tssJudgementBig{{\Gamma}}{A}{e}{\tssAny{}}}"),
        ("notations", r"\overset{#2}{\Longrightarrow}"),
        ("notations", r"\tssForm{e \tssStep{v}{\mathsf{send}(c)} e'}"),
        ("notations", r"n = (n_{1} + 1) \cdot n_{2} \bmod 3 - {-2}"),
        ("notations", r"\tssMap{\tssEntry{x}{\tssInt{}}}"),
        ("notations", r"x \in \tssDom{{\Gamma}}"),
    ],
)
def test_notation_is_set_as_in_a_paper(name, piece):
    assert piece in file_latex(valid(source(name)))


def test_rules_stand_under_their_judgement():
    body = file_latex(valid(source("contexts")), standalone=True).partition(r"\begin{document}")[2]
    marks = [r"\tssForm{e \tssStep", "RuleContext", r"\tssForm{\tssJudgementReduce", "RuleAdd", "RuleDiv"]
    assert sorted(marks, key=body.index) == marks


def test_a_condition_stays_where_it_was_written():
    unit = valid(source("csp"))
    above, beside = (rules_latex(unit, [unit.rules[name]]) for name in ("Hide", "Run"))
    assert r"P'} \\ {e \in A}}" in above
    assert "right=" not in above
    assert r"right={\normalfont\footnotesize$\,e \in A$}" in beside


def test_conditions_that_lowering_added_are_not_shown():
    unit = valid(source("ccs-guarded"))
    for dyadic in (None, BY_NAME["finite-branching"]):
        assert "right=" not in rules_latex(unit, [unit.rules["Com"]], dyadic)


def test_chosen_rules_come_without_the_grammar():
    assert "alignat" in run("latex", "-", stdin=source("imp")).stdout
    chosen = run("latex", "-", "--rule", "If-True", stdin=source("imp")).stdout
    assert r"\tssRuleIfTrue" in chosen
    assert "alignat" not in chosen


def test_a_dyadic_form_keeps_what_stands_before_the_turnstile():
    unit = valid(source("notations"))
    text = rules_latex(unit, [unit.rules["T-Abs"]], BY_NAME["finite-branching"])
    assert r"\tssUpdate{{\Gamma}}{x}{T_{1}} \vdash e " in text
    assert r"{\Gamma} \vdash \tss" in text


def test_a_support_keeps_it_too():
    declarations = "var G in Env\nvar e in Exp\nsort Env ::= nil\nsort Exp ::= z | s(e)\n"
    rules = "judgement ev: G ⊢ e ⇓ e'\nrule Z: G ⊢ z ⇓ z\nrule S:\n  G ⊢ e ⇓ e'\n  ---\n  G ⊢ s(e) ⇓ e'\n"
    text = proofs_latex(Analysis(valid(declarations + rules)))
    assert r"\eta (G \vdash \tssS{e})" in text


def test_an_argument_names_the_finite_sorts_that_it_rests_on():
    text = proofs_latex(Analysis(valid(source("finite-sort"))))
    assert r"$p$ ranges over the finite sort $\mathit{Pair}$." in text


def test_determinism_has_no_dyadic_form():
    text = proofs_latex(Analysis(valid("sort S ::= a\nrule A: a --> a\ncheck deterministic\n")))
    assert "deterministic" in text
    assert r"\mathcal{D}" not in text


@needs("pdflatex")
def test_long_definitions_are_broken(tmp_path):
    productions = " | ".join(f"operator{'x' * (n % 7)}{chr(97 + n % 26)}{n}(e1, e2)" for n in range(250))
    conditions = ", ".join(f"f(e) != pair(e, {n})" for n in range(12))
    wide = "pair(pair(pair(e, e), pair(e, e)), pair(pair(e, e), e))"
    text = (
        f"var e in Exp\nsort Exp ::= nat | pair(e1, e2) | {productions}\n"
        f"define f(e) = e\ndefine g(e) = {wide} where {conditions}\nrule R: e --> e where {conditions}\n"
    )
    compile_within_margins(tmp_path, file_latex(valid(text), standalone=True))
    assert r"Overfull \vbox" not in (tmp_path / "a.log").read_text(errors="replace")


@needs("pdflatex")
def test_names_and_tokens_stay_text(tmp_path):
    tokens = ["\\", "$", "%", "&", "^^", "~", "}", "{", "\\\\", "]", "☃", "ж", "a_b", "input"]
    text = "var e, é_1 in Ж_s\nset Se_t = {m_1, ß}\n"
    text += "sort Ж_s ::= Se_t | update | empty" + "".join(f' | e1 "{t}{t}" e2 [left 5]' for t in tokens)
    text += "\ndefine f_é(é_1) = é_1\n"
    for n, token in enumerate(tokens):
        text += f'judgement j_{n}: e "{token}" e\'\nrule {n}-a_b: f_é(e) {token} é_1\n'
    latex = file_latex(valid(text), standalone=True)
    assert r"\input" not in latex
    compile_latex(tmp_path, latex)


@needs("pdflatex")
def test_an_authors_macro_sets_the_grammar_and_the_rules(tmp_path):
    own = r"\newcommand{\tssTilde}[1]{\typeout{barred}\overline{#1}}"
    text = file_latex(valid(source("ccs-guarded"))) + file_latex(valid(source("notations")))
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb,mathpartir}"
    compile_latex(tmp_path, f"{preamble}{own}\\begin{{document}}\n{text}\\end{{document}}")
    assert "barred" in (tmp_path / "a.log").read_text(errors="replace")
