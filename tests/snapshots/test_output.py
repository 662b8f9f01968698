"""What tss prints for a selection of inputs, kept in `recorded/` with one file for each.

After a change to the output that is meant, run `make snapshots` and read the diff.
"""

import json
import shlex
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from syrupy.extensions.single_file import SingleFileSnapshotExtension, WriteMode

from tests.lsp.bare import Server, place
from tss.cli.main import main

# syrupy expects a snapshot to be named after its test function, and these are named after their cases.
pytestmark = pytest.mark.filterwarnings(r"ignore:\s*Can not relate snapshot")

PAPER, TRAPS, UNSORTED = "examples/paper", "examples/traps", "tests/analysis/unsorted"
TEXTBOOK, CORNERS = "tests/analysis/calculi", "tests/analysis/corner-cases"
CALCULI = "examples/calculi"

COMMANDS = {
    # Each diagnostic about the format or a verdict.
    "check-source-dependence": f"check {PAPER}/free-label.tss",
    "check-non-uniform-source": f"check {PAPER}/non-uniform-sources.tss",
    "check-non-uniform-target": f"check {PAPER}/non-uniform-targets.tss",
    "check-no-stratification": f"check {UNSORTED}/replication.tss",
    "check-infinite-support": f"check {PAPER}/infinite-support.tss",
    "check-infinite-s-type": f"check {PAPER}/infinite-s-type.tss",
    "check-junk-rule": f"check {PAPER}/endless-junk.tss",
    "check-unknown-abstract-condition": f"check {TRAPS}/abstract-relation.tss",
    "check-unknown-no-measure": f"check {TEXTBOOK}/ski-star.tss",
    "check-conserved-weight": f"check {TEXTBOOK}/petri-mutex.tss",
    "check-all-ccs": f"check --all {UNSORTED}/ccs.tss",
    "check-all-microchocs": f"check --all {PAPER}/microchocs.tss",
    "check-json": f"check --format json {PAPER}/free-label.tss {TRAPS}/abstract-relation.tss",
    "check-json-all": f"check --all --format json {TRAPS}/unguarded-pump.tss",
    "check-diff": f"check --diff {PAPER}/non-uniform-targets.tss {TRAPS}/harmless-renaming.tss",
    # Each kind of argument that a property holds.
    "explain-in-format": f"explain {PAPER}/choice.tss",
    "explain-foreign-premises": f"explain {UNSORTED}/imp.tss --rule Assign",
    "explain-foreign-premises-by-claims": f"explain {TEXTBOOK}/lossy-channel.tss --property image-finite",
    "explain-dependencies": f"explain {TRAPS}/two-derivatives.tss",
    "explain-size-then-size-change": f"explain {TRAPS}/idle-loop.tss",
    "check-all-numeral-measures": f"check --all {TEXTBOOK}/gcd.tss",
    "explain-weights": f"explain {UNSORTED}/guarded-constants.tss",
    "explain-lemma-smaller": f"explain {TRAPS}/finite-lookahead.tss",
    "explain-lemma-no-larger": f"explain {TRAPS}/growing-argument.tss",
    "explain-lemma-deterministic": f"explain {TEXTBOOK}/lambda-closures.tss",
    "explain-lemma-subterm": f"explain {TEXTBOOK}/ccs-finite-state.tss --property finite-branching",
    "explain-lemma-provenance": f"explain {UNSORTED}/weak-steps.tss",
    "explain-unfolding": f"explain {TEXTBOOK}/csp-rec.tss --property finite-branching",
    "explain-premise-set": f"explain {CORNERS}/two-sets-fails.tss --property finite-branching",
    # Each kind of witness, and a verdict that is unknown.
    "explain-open-variable": f"explain {PAPER}/free-target.tss",
    "explain-pump": f"explain {TRAPS}/index-pump.tss",
    "explain-unknown": f"explain {TRAPS}/abstract-relation.tss",
    "latex-rules": f"latex {UNSORTED}/ccs.tss",
    "latex-standalone": f"latex --standalone {UNSORTED}/priority.tss",
    "latex-dyadic": f"latex --dyadic image-finite {UNSORTED}/value-passing.tss",
    "latex-proof-in-format": f"latex --proof {UNSORTED}/imp.tss",
    "latex-proof-lemma-and-pump": f"latex --proof {UNSORTED}/weak-steps.tss",
    "latex-proof-dependencies": f"latex --proof {TRAPS}/finite-lookahead.tss",
    "step-proof": f"step --proof {UNSORTED}/ccs.tss '(coin.0 | ~coin.0) \\ coin + tea.0'",
    "step-negative-premise": f"step --proof {UNSORTED}/priority.tss 'theta(1.0 + 2.0)'",
    "step-family": f"step --proof {UNSORTED}/value-passing.tss 'input(Chan(0), 0)'",
    "step-cut-short": f"step --limit 3 {TRAPS}/unguarded-pump.tss c",
    "lts-dot": f"lts {UNSORTED}/ccs.tss 'coin.0 | ~coin.0'",
    "lts-aut": f"lts --format aut {UNSORTED}/ccs.tss 'coin.0 | ~coin.0'",
    "lts-json": f"lts --format json {UNSORTED}/timed.tss 'wait(2, 0)'",
    "lts-cut-short": f"lts --max-states 2 {UNSORTED}/ccs.tss 'coin.tea.0 | tea.0'",
    "lts-infinitely-branching": f"lts {UNSORTED}/value-passing.tss 'input(Chan(0), 0)'",
    # Files with sorts.
    "sorted-check-all-ccs": f"check --all {CALCULI}/ccs.tss",
    "sorted-run-contexts": f"run --trace {CALCULI}/contexts.tss '(1 + 2) + (3 + 4) / 2'",
    "sorted-latex-imp": f"latex {CALCULI}/imp.tss",
}

# The file, and the text that begins at the cursor.
HOVERS = {
    "hover-rule": (f"{PAPER}/choice.tss", "L:"),
    "hover-operator": (f"{PAPER}/choice.tss", "+ y --a--> x'"),
    "hover-rule-out-of-format": (f"{PAPER}/infinite-support.tss", "F:"),
    "hover-check": (f"{UNSORTED}/weak-steps.tss", "image-finite of weak"),
}


class Recorded(SingleFileSnapshotExtension):
    """Keeps each snapshot in a text file that is named after its case."""

    file_extension = "txt"
    _write_mode = WriteMode.TEXT

    @classmethod
    def dirname(cls, *, test_location):
        return str(Path(__file__).with_name("recorded"))

    @classmethod
    def get_snapshot_name(cls, *, test_location, index=0):
        return index


@pytest.fixture
def recorded(snapshot, monkeypatch, pytestconfig):
    # Paths are printed as they were given, so they are given from the root of the repository.
    monkeypatch.chdir(pytestconfig.rootpath)
    return snapshot.use_extension(Recorded)


@pytest.mark.parametrize("name", COMMANDS)
def test_command(name, recorded):
    command = COMMANDS[name]
    result = CliRunner(env={"NO_COLOR": "1", "COLUMNS": ""}).invoke(
        main, shlex.split(command), catch_exceptions=False
    )
    output = result.output
    if "--format json" in command:
        # One long line would make a diff that nobody can read.
        output = json.dumps(json.loads(result.stdout), indent=2, ensure_ascii=False) + "\n" + result.stderr
    assert f"$ tss {command}\n{output}[exit {result.exit_code}]\n" == recorded(name=name)


@pytest.fixture(scope="module")
def server():
    capabilities = {"textDocument": {"hover": {"contentFormat": ["markdown"]}}}
    with Server(capabilities, command=(sys.executable, "-m", "tss", "lsp")) as started:
        yield started


@pytest.mark.parametrize("name", HOVERS)
def test_hover(name, server, recorded):
    path, at_cursor = HOVERS[name]
    text, uri = Path(path).read_text(encoding="utf-8"), Path(path).resolve().as_uri()
    *lines_above, before_cursor = text[: text.index(at_cursor)].split("\n")
    server.open(text, uri)
    hover = server.result("textDocument/hover", place(uri, len(lines_above), len(before_cursor)))
    assert f"Hover on `{at_cursor}` in {path}\n\n{hover['contents']['value']}\n" == recorded(name=name)
