"""Bad input, faults of the server's own, and the ways in which it ends."""

import json
import subprocess
import sys
import time

import pytest

from tests.lsp.bare import PATCHED, TEXT, URI, Server, place
from tests.support import BIN, sweep


def test_malformed_messages_get_errors_and_do_no_harm():
    with Server() as server:
        server.open(TEXT)
        for garbage in (b"{", b"[]", b"null", b'{"jsonrpc": "2.0"}', b"\xff\xfe"):
            server.raw(garbage)
        server.send("textDocument/didChange", {"textDocument": 7})
        for params in ({}, None, [], {"textDocument": {"uri": URI}, "position": "here"}, place(line=-1)):
            assert server.request("textDocument/hover", params)["error"]["code"] == -32602
        assert server.request("tss/step", {"uri": 1})["error"]["code"] == -32602
        assert server.request("no/such", {})["error"]["code"] == -32601
        assert "S-type" in server.request("textDocument/hover", place())["result"]["contents"]["value"]


@sweep("uri", ["file:///unknown.tss", "untitled:x", "", URI], quick=["untitled:x", URI])
def test_unknown_and_closed_uris(uri):
    with Server() as server:
        server.open(TEXT)
        server.send("textDocument/didClose", {"textDocument": {"uri": URI}})
        server.change("x", uri=uri)
        server.save()
        for feature in (
            "hover",
            "completion",
            "definition",
            "documentSymbol",
            "codeLens",
            "semanticTokens/full",
        ):
            assert server.request(f"textDocument/{feature}", place(uri))["result"] is None


@pytest.mark.parametrize(("encoding", "width"), [("utf-8", 4), ("utf-16", 2), ("utf-32", 1)])
def test_positions_and_edits_out_of_range(encoding, width):
    with Server({"general": {"positionEncodings": [encoding]}}) as server:
        assert server.abilities["positionEncoding"] == encoding
        server.open("var 𝑥\r\n")
        server.change(", y", (0, 999))
        server.change("rule A: 𝑥 --> y", (99, 99))
        server.change("z", (1, 99), (1, 13 + width))
        (error,) = (d for d in server.diagnostics() if d["severity"] == 1)
        assert (error["message"], error["range"]["start"]) == (
            "`z` is not declared",
            {"line": 1, "character": 13 + width},
        )


def test_a_burst_of_edits_and_cancellations():
    with Server(command=[BIN / "tss", "lsp"]) as server:
        server.open(TEXT)
        unanswered = set()

        def note(message):
            unanswered.discard(message.get("id"))
            return not unanswered

        for number in range(1_000):
            server.change("#", (2, 0))
            if number % 10 == 0:
                server.save()
                server.send("textDocument/hover", place(), id=number)
                server.send("$/cancelRequest", {"id": number})
                unanswered.add(number)
            if number % 100 == 99:
                server.receive(note)
        server.change("0", (1, 16), (1, 17))
        server.save()
        assert server.codes() == []


def test_a_fault_in_a_check_becomes_a_diagnostic_and_goes_again():
    with Server() as server:
        server.open(TEXT)
        assert server.codes() == ["property-fails", "source-dependence"]
        server.change(TEXT + "const crash\n")
        server.save()
        while (codes := server.codes()) != ["internal-error"]:
            assert codes == ["property-fails", "source-dependence"]
        server.change(TEXT)
        server.save()
        while (codes := server.codes()) == ["internal-error"]:
            pass
        assert codes == ["property-fails", "source-dependence"]


@pytest.mark.parametrize("how", ["by the user", "by newer text"])
def test_a_long_check_reports_progress_and_can_be_stopped(how):
    with Server({"window": {"workDoneProgress": True}}) as server:
        server.open(TEXT + "const slow\n")
        create = server.receive(lambda message: message.get("method") == "window/workDoneProgress/create")
        server.raw(json.dumps({"jsonrpc": "2.0", "id": create["id"], "result": None}).encode())
        begin = server.receive(lambda message: message.get("method") == "$/progress")["params"]
        assert begin["value"]["cancellable"]
        assert "S-type" in server.request("textDocument/hover", place())["result"]["contents"]["value"]
        if how == "by the user":
            server.send("window/workDoneProgress/cancel", {"token": begin["token"]})
        else:
            server.change(TEXT)
        assert (
            server.receive(lambda message: message.get("method") == "$/progress")["params"]["value"]["kind"]
            == "end"
        )
        server.change(TEXT)
        server.save()
        while not (codes := server.codes()):
            pass
        assert codes == ["property-fails", "source-dependence"]


def failing(target):
    """The command of a server in which the function divides by zero."""
    module, _, name = target.rpartition(":")
    patch = f"import {module} as module\ndef broken(*_, **__): return 1 / 0\nmodule.{name} = broken\nserve()"
    return sys.executable, "-c", PATCHED.replace("serve()", patch)


def assert_logged(server):
    """The server may write its log a little after it answers, and must go on answering."""
    for _ in range(600):
        if "ZeroDivisionError" in server.log:
            break
        server.request("no/such", {})
        time.sleep(0.1)
    assert "Traceback" in server.log and "in broken" in server.log


@pytest.mark.parametrize(
    "target",
    [
        "tss.ide.workspace:check_diagnostics",
        "tss.ide.workspace:syntax_diagnostics",
        "tss.syntax.reader:assemble",
        "tss.lsp.workers:Worker.run",
    ],
)
def test_a_fault_on_the_way_to_diagnostics_is_shown_and_logged(target):
    with Server(command=failing(target)) as server:
        server.open(TEXT)
        while not (codes := server.codes()):
            pass
        assert codes == ["internal-error"]
        assert_logged(server)


@pytest.mark.parametrize(
    ("target", "method"),
    [
        ("tss.ide.hover:hover", "textDocument/hover"),
        ("tss.ide.completion:complete", "textDocument/completion"),
        ("tss.diagnostics.undeclared_name:fixes", "textDocument/codeAction"),
        ("tss.lsp.commands:all_verdicts_json", "workspace/executeCommand"),
    ],
)
def test_a_fault_in_a_request_is_answered_and_logged(target, method):
    with Server(command=failing(target)) as server:
        server.open(TEXT + "rule B: 0 --> z")
        line = {"start": {"line": 2, "character": 0}, "end": {"line": 2, "character": 0}}
        more = {"range": line, "context": {"diagnostics": [], "triggerKind": 1}}
        params = place() | more | {"command": "tss.showVerdicts", "arguments": [URI]}
        assert server.request(method, params)["error"]["code"] == -32603
        assert_logged(server)


@pytest.mark.parametrize(
    "target",
    [
        "tss.lsp.session:Session.open",
        "tss.lsp.watching:catch_up_with_disk",
        "tss.lsp.checking:publish",
        "tss.lsp.watching:_repaint",
    ],
)
def test_a_fault_that_nobody_waits_for_is_logged(target):
    with Server(command=failing(target)) as server:
        server.open('import "b.tss"')
        server.open(TEXT, "file:///b.tss")
        assert_logged(server)


def test_a_refusal_leaves_no_traceback():
    with Server() as server:
        server.open(TEXT)
        assert "error" in server.request("tss/step", {"uri": URI, "term": "x"})
        assert "error" in server.request("textDocument/hover", {})
        server.request("no/such", {})
        assert "Traceback" not in server.log


def test_exit_codes():
    with Server() as server:
        server.request("shutdown", None)
        server.send("exit", None)
        assert server.process.wait(30) == 0
    with Server() as server:
        server.open(TEXT + "const slow\n")
        server.process.stdin.close()
        assert server.process.wait(30) == 1
        server.process.stdin = None


def test_it_exits_when_the_clients_process_does():
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as editor, Server(processId=editor.pid) as server:
        editor.communicate()
        assert server.process.wait(30) == 1
