"""A bare client, so that it can send what no editor should."""

import json
import subprocess
import sys

import pytest

from tests.support import BIN

URI = "file:///a.tss"
TEXT = "var x\nrule Any: 0 --> x\n"
# Runs the server with its checks replaced.
PATCHED = """
import time
from tss.ide import workspace
from tss.logic.budget import checkpoint
from tss.lsp.main import serve
real = workspace.check_diagnostics
def patched(analysis):
    print("stray output", flush=True)
    while "slow" in analysis.unit.file.text:
        checkpoint()
        time.sleep(0.01)
    return real(analysis) if "crash" not in analysis.unit.file.text else 1 / 0
workspace.check_diagnostics = patched
serve()
"""


class Server:
    def __init__(self, capabilities=None, command=(sys.executable, "-c", PATCHED), process_id=None):
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.version = 0
        self.abilities = self.request(
            "initialize", {"processId": process_id, "capabilities": capabilities or {}}
        )["result"]["capabilities"]

    def raw(self, body):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def send(self, method, params, **more):
        self.raw(json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode())

    def receive(self, is_wanted):
        """Anything on standard output but protocol fails here."""
        while True:
            length = int(self.process.stdout.readline().removeprefix(b"Content-Length: "))
            while self.process.stdout.readline().strip():
                pass
            if is_wanted(message := json.loads(self.process.stdout.read(length))):
                return message

    def request(self, method, params):
        self.send(method, params, id="it")
        return self.receive(lambda message: message.get("id") == "it")

    def open(self, text):
        self.send(
            "textDocument/didOpen",
            {"textDocument": {"uri": URI, "languageId": "tss", "version": self.version, "text": text}},
        )

    def change(self, text, *corners, uri=URI):
        self.version += 1
        ends = [{"line": line, "character": column} for line, column in corners]
        change = {"text": text, **({"range": {"start": ends[0], "end": ends[-1]}} if ends else {})}
        self.send(
            "textDocument/didChange",
            {"textDocument": {"uri": uri, "version": self.version}, "contentChanges": [change]},
        )

    def save(self):
        self.send("textDocument/didSave", {"textDocument": {"uri": URI}})

    def diagnostics(self):
        return self.receive(lambda message: message.get("params", {}).get("version") == self.version)[
            "params"
        ]["diagnostics"]

    def codes(self):
        return sorted(diagnostic["code"] for diagnostic in self.diagnostics())

    def __enter__(self):
        return self

    def __exit__(self, *details):
        self.process.kill()
        self.process.communicate()


def place(uri=URI, line=1, column=6):
    return {"textDocument": {"uri": uri}, "position": {"line": line, "character": column}}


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


@pytest.mark.parametrize("uri", ["file:///unknown.tss", "untitled:x", "", URI])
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
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as editor, Server(process_id=editor.pid) as server:
        editor.communicate()
        assert server.process.wait(30) == 1
