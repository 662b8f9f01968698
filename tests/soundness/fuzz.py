"""Mangles the examples and random calculi, and puts the result through everything that reads a file.

`python -m tests.soundness.fuzz SECONDS` runs hypothesis for that long.
"""

import re
import sys
import time
from contextlib import nullcontext, suppress

from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

from tests.soundness.calculi import generator
from tests.soundness.watchdog import Hang, watchdog
from tests.support import EXAMPLE_FILES
from tss.analysis.verdicts import Analysis
from tss.diagnostics.collect import check_diagnostics
from tss.diagnostics.edits import apply_edits
from tss.diagnostics.invalid import syntax_diagnostics
from tss.explain.blocks import as_markdown
from tss.export.json_reports import diagnostic_json, fokkink_vu_json, verdict_json
from tss.export.latex.document import proofs_latex, rules_latex
from tss.ide import completion, hover, outline, signature_help, symbols
from tss.ide.formatting import formatted
from tss.ide.rename import Refusal, rename
from tss.syntax.reader import Reader

TEXTS = [path.read_text(encoding="utf-8") for path in EXAMPLE_FILES]
_PIECE = re.compile(r"[\w']+|--+>?|-/->|\s+|.")
FRAGMENTS = [
    *"(){}[],:#\"_^'+*<>=!|\\/%-–→↛𝑥\u0301\u2028\udce9\ufeff\t\f\r\n",
    *[
        "-->",
        "--",
        "-/->",
        "\n  ---\n",
        " where ",
        " for ",
        " not ",
        "_{i}",
        "^{i}",
        "^{i+1}",
        "...",
        " 0 ",
        "-->_r",
    ],
    *[
        "\nrule ",
        "\nset ",
        "\nop ",
        "\nvar ",
        "\nparam ",
        "\ncheck ",
        "\nimport ",
        "\nrelation ",
        "\nRule ",
        "\n// ",
    ],
]
_SORTED_FRAGMENTS = [
    *"↦∪∩∖∈∉⊆□⊢⇓⟨⟩λ",
    *["::=", "|->", "|-", "[.]", "{}", " _ ", " or ", " div ", " mod ", " in ", " int ", " -1 ", "[left 10]"],
    *["map(", "finset(", "dom(", "\nsort ", "\njudgement ", "\ndefine ", "\nfunction "],
]
_ANY_FRAGMENT = st.sampled_from(FRAGMENTS + _SORTED_FRAGMENTS)
_EXAMPLES = st.sampled_from(TEXTS)
CALCULI = st.integers(0, 10_000).map(lambda number: generator.text(generator.calculus(number), number))


@st.composite
def mangled(draw, texts):
    """Half of the changes put one of the file's own names for another, which tends to keep it valid."""
    pieces = _PIECE.findall(draw(texts))
    first_rule = pieces.index("rule") if "rule" in pieces else 0
    names = [
        n
        for n, piece in enumerate(pieces)
        if n > first_rule and piece[0].isalnum() and piece.islower() and piece != "rule"
    ]
    gentle = draw(st.booleans())
    for _ in range(draw(st.integers(1, 5))):
        if gentle and names:
            pieces[draw(st.sampled_from(names))] = pieces[draw(st.sampled_from(names))]
        else:
            new = _ANY_FRAGMENT | st.sampled_from(pieces) | st.text(max_size=3)
            pieces[draw(st.integers(0, len(pieces) - 1))] = "".join(draw(st.lists(new, max_size=2)))
    return "".join(pieces)


def exercise(text, offset, *, thoroughly=True):
    unit = Reader("fuzz").read(text)
    analysis = Analysis(unit)
    found = [*syntax_diagnostics(unit), *check_diagnostics(analysis)]
    for diagnostic in found:
        assert 0 <= diagnostic.location.span.start <= diagnostic.location.span.end <= len(text)
        diagnostic_json(diagnostic)
    completion.complete(unit, offset)
    signature_help.enclosing_call(unit, offset)
    symbols.highlights(unit, offset)
    if not thoroughly:
        return
    for fix in (fix for diagnostic in found for fix in diagnostic.fixes()):
        assert apply_edits(text, fix.edits) != text
    for verdict in analysis.everything:
        verdict_json(analysis, verdict)
    fokkink_vu_json(analysis, analysis.everything)
    if subject := hover.subject_at(unit, offset):
        as_markdown(hover.hover(analysis, subject))
    assert all(item.whole.span.start <= item.name_location.span.start for item in outline.outline(unit.file))
    with suppress(Refusal):
        rename([unit], offset, "fresh", lambda _, texts: Reader("fuzz").read(texts["fuzz"]))
    if (tidy := formatted(Reader("fuzz"), text)) is not None:
        assert formatted(Reader("fuzz"), tidy) == tidy
        rules_latex(unit, unit.specification.rules)
        proofs_latex(analysis)


def fuzzer(number, examples, guard=nullcontext, texts=_EXAMPLES):
    @seed(number)
    @settings(max_examples=examples, deadline=None, database=None, suppress_health_check=list(HealthCheck))
    @given(mangled(texts), st.floats(0, 1))
    def run(text, where):
        try:
            with guard():
                exercise(text, int(where * len(text)))
        except Hang:
            sys.exit(f"no answer for this file:\n{text!a}")

    return run


def main(seconds):
    start, rounds = time.monotonic(), 0
    while time.monotonic() - start < seconds:
        fuzzer(rounds, 100, watchdog, CALCULI if rounds % 2 else _EXAMPLES)()
        rounds += 1
    print(f"{100 * rounds} files in {time.monotonic() - start:.0f} s: no traceback and no hang")


if __name__ == "__main__":
    main(float(sys.argv[1]))
