"""A relation that takes long holds up no verdict that exists already."""

import sys

import pytest

from tests.lsp.bare import Server, place
from tests.support import valid
from tss.ide.workspace import run_checks

TEXT = """\
var x, y
relation loose, hard, easy
rule Loose: 0 -->_loose x
rule Hard: 1 -->_hard y
rule Easy: x -->_easy x
check finite-branching
"""
# Runs the server, which cannot decide `hard` until there is a file at the given path.
GATED = """
import os, sys, time
from tss.analysis.verdicts import Analysis
from tss.core.cancellation import checkpoint
from tss.lsp.main import serve
real = Analysis._decide
def gated(self, name, prop):
    while name == "hard" and not os.path.exists(sys.argv[1]):
        checkpoint()
        time.sleep(0.01)
    return real(self, name, prop)
Analysis._decide = gated
serve()
"""


@pytest.fixture
def gate(tmp_path):
    return tmp_path / "gate"


def gated_server(gate, *, notifies=True):
    command = (sys.executable, "-c", GATED, str(gate))
    return Server(command=command, initializationOptions={"verdictNotifications": notifies})


def verdicts_with(server, pending):
    def is_wanted(message):
        return message.get("method") == "tss/checked" and message["params"].get("pending") == pending

    return [(v["relation"], v["verdict"]) for v in server.receive(is_wanted)["params"]["verdicts"]]


def lenses(server):
    return [lens["command"]["title"] for lens in server.result("textDocument/codeLens", place())]


def lines_with_diagnostics(server):
    published = [m for m in server.received if m.get("method") == "textDocument/publishDiagnostics"]
    return {each["range"]["start"]["line"] for each in published[-1]["params"]["diagnostics"]}


def test_verdicts_diagnostics_and_lenses_come_before_the_hard_relation_is_decided(gate):
    with gated_server(gate) as server:
        server.open(TEXT)
        assert verdicts_with(server, pending=1) == [("easy", "holds"), ("loose", "fails")]
        assert lines_with_diagnostics(server) == {2, 5}
        assert lenses(server) == ["✗ fails for loose · ✓ holds for easy · checking…"]
        gate.touch()
        assert verdicts_with(server, None) == [("loose", "fails"), ("hard", "fails"), ("easy", "holds")]
        assert lines_with_diagnostics(server) == {2, 3, 5}
        assert lenses(server) == ["✗ fails for loose, hard · ✓ holds for easy"]


def test_a_check_that_an_edit_cut_short_is_made_again(gate):
    with gated_server(gate) as server:
        server.open(TEXT)
        verdicts_with(server, pending=1)
        server.change(TEXT + "\n")
        server.diagnostics()
        assert lenses(server) == ["save to check"]
        gate.touch()
        server.save()
        assert len(verdicts_with(server, None)) == 3


def test_a_client_that_will_not_ask_again_gets_the_final_lens(gate):
    with gated_server(gate, notifies=False) as server:
        server.open(TEXT)
        while not server.diagnostics():
            pass
        server.send("textDocument/codeLens", place(), id="lens")
        server.result("textDocument/hover", place(line=0, column=4))
        gate.touch()
        (lens,) = server.receive(lambda message: message.get("id") == "lens")["result"]
        assert "checking" not in lens["command"]["title"]


def test_watching_a_check_changes_nothing_of_its_result():
    def summary(checked):
        verdicts = [(v.relation.name, v.outcome) for v in checked.verdicts]
        return verdicts, [(d.code, d.location.span, d.message, d.notes, d.help) for d in checked.diagnostics]

    reports = []
    assert summary(run_checks(valid(TEXT), report=reports.append)) == summary(run_checks(valid(TEXT)))
    assert [(len(so_far.verdicts), so_far.pending) for so_far in reports] == [(1, 2), (2, 1)]
