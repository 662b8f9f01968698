import subprocess

import pytest

from tests.support import example, needs, rules, run, sweep_examples, valid
from tss.analysis.verdicts import Analysis
from tss.core.properties import BY_NAME
from tss.export.latex.characters import _MATH
from tss.export.latex.document import proofs_latex, rules_latex
from tss.export.latex.spellings import _INFIX_SYMBOLS


def compile_latex(folder, text):
    (folder / "a.tex").write_text(text, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "a.tex"]
    result = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=120
    )
    assert result.returncode == 0, result.stdout[-1500:]
    assert (folder / "a.pdf").stat().st_size


def compile_all(folder, unit):
    listed = unit.specification.rules
    compile_latex(folder, rules_latex(unit, listed, standalone=True))
    compile_latex(folder, rules_latex(unit, listed, BY_NAME["label-finite"], standalone=True))
    compile_latex(folder, proofs_latex(Analysis(unit), standalone=True))


@needs("pdflatex")
@sweep_examples("calculi/imp", "calculi/lambda", "paper/microchocs", "traps/index-pump", "unsorted/priority")
def test_every_example_compiles(path, tmp_path):
    compile_all(tmp_path, valid(path.read_text(encoding="utf-8")))


@needs("pdflatex")
def test_every_kind_of_character_compiles(tmp_path):
    symbols = [c for c in [*_MATH, *"!*+./:;<=>?@[]|☃⟪😀"] if not c.isalnum() and c not in "#\"_'"]
    names = [
        "a_b",
        "é",
        "Łß",
        "τ",
        "Σ₁",
        "ж",
        "名",
        "𝑥",
        "ℝ",
        "x²",
        "alpha''",
        "tssStep",
        "Step",
        "x\u0301\u0323",
        "CITATION",
    ]
    text = "".join(
        f'op "_ {s}{s} _"\nrule S{n}: 0 {s}{s} 1 --(0 {s}{s} 1)--> 0\n' for n, s in enumerate(symbols)
    )
    text += "".join(f"const {n}\nrelation {n}\nrule {n}: {n} -->_{n} {n}\n" for n in names)
    text += "".join(f'op "_ {s} _"\nrule A{n}: 0 {s} 1 --0--> 0\n' for n, s in enumerate(_INFIX_SYMBOLS))
    text += 'op "[ _ ]", "_ *" 9, wide(_, _, _, _, _, _, _, _, _, _)\nvar p\n'
    text += "rule W:\n  [0] --0--> p, [1]** --0--> p\n  ---\n  wide(0, 0, 0, 0, 0, 0, 0, 0, 0, 0) --0--> p\n"
    compile_all(tmp_path, valid(text.replace("[1]**", "[1]* *")))


@pytest.mark.parametrize(
    ("name", "rule", "pieces"),
    [
        (
            "paper/microchocs",
            "SubstRecv",
            [r"\tssQueryDot{c}{b}{x}", r"a, b \in \mathit{Atom},\ c \in \mathit{Chan},\ a \neq b"],
        ),
        ("paper/microchocs", "Tau", [r"\providecommand{\tssTauDot}[1]{{\tau}{.}#1}", r"\tssStep{}{{\tau}}"]),
        (
            "unsorted/priority",
            "Theta",
            [r"\tssNoStep{j}{} \;\mid\; j \in \mathbb{N},\ j > i", r"\tssTheta{x'}"],
        ),
        ("paper/non-uniform-targets", "F", [r"\tssGPower{i}{y_{i}}"]),
    ],
)
def test_rules_are_set_as_a_person_would(name, rule, pieces):
    unit = valid(example(name))
    text = rules_latex(unit, [unit.rules[rule]])
    assert all(piece in text for piece in pieces), text


@pytest.mark.parametrize(
    ("name", "pieces"),
    [
        (
            "paper/choice",
            [
                "is finitely branching}",
                r"\mathcal{D}_1",
                "the size of the source",
                r"\eta",
                r"\langle",
                r"\cite{AFGI}",
            ],
        ),
        ("traps/idle-loop", ["Claim 1."]),
        ("traps/unguarded-pump", ["is not finitely branching", r"\inferrule*[right={\tssRulePump}]"]),
        ("traps/abstract-relation", ["is left open"]),
    ],
)
def test_the_argument_fits_the_verdict(name, pieces):
    text = run("latex", "-", "--proof", stdin=example(name)).stdout
    assert all(piece in text for piece in pieces), text


@needs("pdflatex")
def test_powers_primes_and_negative_leaves(tmp_path):
    unit = valid(rules('op "_ \'" 5', "x --a-/-> / (x)' --a--> g^{i}(x)"))
    assert r"\tssGPower{i}{x}" in rules_latex(unit, unit.specification.rules)
    assert r"\tssNoStep" in proofs_latex(Analysis(unit))
    compile_all(tmp_path, unit)
