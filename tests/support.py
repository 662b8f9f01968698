"""What the tests share."""

import os
import re
import shutil
import subprocess
import sys
import textwrap
from contextlib import suppress
from functools import cache
from pathlib import Path

import pytest

from tss import files
from tss.analysis.verdicts import Analysis
from tss.core.budget import OutOfSteps
from tss.diagnostics.collect import check_diagnostics, in_order
from tss.diagnostics.edits import apply_edits
from tss.diagnostics.invalid import syntax_diagnostics
from tss.explain.arguments import argument
from tss.explain.blocks import as_text, plain
from tss.explain.notation import Notation
from tss.explain.reasons import reason
from tss.syntax.reader import Reader
from tss.threads import allow_deep_terms

# The front ends do this when they start a worker. Most tests call the layers below them directly.
allow_deep_terms()

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
UNSORTED = ROOT / "tests" / "analysis" / "unsorted"
BIN = Path(sys.executable).parent
EXAMPLE_FILES = [*sorted(EXAMPLES.rglob("*.tss")), *sorted(UNSORTED.glob("*.tss"))]


def thorough(*values, id=None):
    """A case that is left to `make test-thorough`."""
    return pytest.param(*values, marks=pytest.mark.thorough, id=id)


def sweep(name, values, *, quick, ids=None):
    """Parametrizes a test. `make test` runs the quick values, and `make test-thorough` the others."""
    assert quick and set(quick) <= set(values), quick
    cases = [value if value in quick else thorough(value) for value in values]
    return pytest.mark.parametrize(name, cases, ids=ids)


def _name_of(path):
    return f"{path.parent.name}/{path.stem}"


def sweep_examples(*quick, among=EXAMPLE_FILES):
    """A sweep of the examples. The quick ones are given by name, such as `paper/choice`."""
    by_name = {_name_of(path): path for path in among}
    return sweep("path", among, quick=[by_name[name] for name in quick], ids=_name_of)


each_example = pytest.mark.parametrize("path", EXAMPLE_FILES, ids=_name_of)

PRELUDE = """\
set Act = {a, b, ...}
set Side = {p, q}
var x, y, z
param i, j, k in nat
param m, n in Act
param s in Side
const c, d
op f(_), g(_), h(_), pair(_, _)
"""


def needs(program):
    return pytest.mark.skipif(
        not shutil.which(program) and not os.environ.get("CI"), reason=f"{program} is not installed"
    )


def example(name):
    """The text of a file in `examples/`, such as `paper/choice`, or of one such as `unsorted/ccs`."""
    folder = UNSORTED.parent if name.startswith("unsorted/") else EXAMPLES
    return (folder / f"{name}.tss").read_text(encoding="utf-8")


def path_of(name):
    """The sorted calculus of that name, from the examples or else from `tests/analysis/sorted`."""
    path = EXAMPLES / "calculi" / f"{name}.tss"
    return path if path.exists() else UNSORTED.with_name("sorted") / path.name


def calculus(name):
    return path_of(name).read_text(encoding="utf-8")


def rules(*lines):
    """A file with the prelude, from declarations and from rules written `premises / conclusion`."""
    declarations = []
    for number, line in enumerate(lines):
        above, _, below = line.rpartition(" / ")
        is_declaration = re.match(
            r"(set|var|param|const|op|relation|predicate|function|condition|sort|define|check|rule) ", line
        )
        body = f"\n  {above}\n  ---\n  {below}" if above else f" {below}"
        declarations.append(line if is_declaration else f"rule R{number}:{body}")
    return PRELUDE + "\n".join(declarations) + "\n"


def read(text, path="test.tss"):
    return Reader(files.key_of(path), files.load_import).read(text)


def valid(text):
    unit = read(text)
    assert not unit.errors, unit.errors[0].problem
    return unit


@cache
def analysis_of(path):
    """Tests share it, as verdicts are dear. One that plants a fault must make its own."""
    return Analysis(read(path.read_text(encoding="utf-8"), path))


def diagnostics(text, path="test.tss"):
    unit = read(text, path)
    return in_order([*syntax_diagnostics(unit), *check_diagnostics(Analysis(unit))])


def marks(text, relation="default"):
    """The twelve verdicts in the paper's order, as `+`, `-` and `?`."""
    return "".join(
        {"holds": "+", "fails": "-", "unknown": "?"}[v.outcome] for v in Analysis(read(text)).twelve(relation)
    )


def wording(analysis, verdict):
    """The reason for a verdict and its whole argument, as plain text."""
    notation = Notation(analysis.unit.printer)
    return plain(reason(verdict, notation)), as_text(argument(analysis, verdict))


def rejected_proofs(analysis):
    """How many derivations of the searches the checker has turned down."""
    return analysis._methods.refuter.rejected


def found_by(method, refuter, relation, wanted, steps):
    """The witnesses that one refuting method finds before its steps run out."""
    with suppress(OutOfSteps):
        yield from method.witnesses(refuter, relation, wanted, steps)


def at_cursor(text):
    """The unit, and the offset of `$0`."""
    text = textwrap.dedent(text)
    return read(text.replace("$0", "")), text.index("$0")


def fixes(text, code):
    """The text after each fix for the first diagnostic with the code, by title."""
    found = next(d for d in diagnostics(text) if d.code == code)
    return {fix.title: (apply_edits(text, fix.edits), fix.safe) for fix in found.fixes()}


def run(*args, stdin=None, cwd=None, env=None, **options):
    """The installed command. Bytes in give bytes out."""
    return subprocess.run(
        [BIN / "tss", *map(str, args)],
        input=stdin,
        capture_output=True,
        encoding=None if isinstance(stdin, bytes) else "utf-8",
        cwd=cwd,
        env=os.environ | {"PYTHONIOENCODING": "utf-8", "COLUMNS": ""} | (env or {}),
        timeout=300,
        **options,
    )
