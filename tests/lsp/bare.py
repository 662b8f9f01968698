"""A bare client, so that it can send what no editor should."""

import json
import os
import subprocess
import sys
import tempfile
import threading

URI = "file:///a.tss"
TEXT = "var x\nrule Any: 0 --> x\n"
# Runs the server with its checks replaced.
PATCHED = """
import time
from tss.ide import workspace
from tss.core.budget import checkpoint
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
    def __init__(self, capabilities=None, command=(sys.executable, "-c", PATCHED), *, start=True, **params):
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log
        )
        # A message that never comes ends the server, and so fails the test in place of hanging it.
        self._watchdog = threading.Timer(120, self.process.kill)
        self._watchdog.daemon = True
        self._watchdog.start()
        self.version = 0
        self.received = []
        if start:
            self.initialize(capabilities, **params)

    def initialize(self, capabilities=None, **params):
        params = {"processId": None, "capabilities": capabilities or {}} | params
        self.abilities = self.result("initialize", params)["capabilities"]

    @property
    def log(self):
        return os.pread(self._log.fileno(), 2**20, 0).decode()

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
            self.received.append(message := json.loads(self.process.stdout.read(length)))
            if is_wanted(message):
                return message

    def request(self, method, params):
        self.send(method, params, id="it")
        return self.receive(lambda message: message.get("id") == "it")

    def result(self, method, params):
        response = self.request(method, params)
        assert "error" not in response, response
        return response["result"]

    def sent(self, method):
        return self.receive(lambda message: message.get("method") == method)

    def answer(self, request, **response):
        self.raw(json.dumps({"jsonrpc": "2.0", "id": request["id"], **response}).encode())

    def open(self, text, uri=URI):
        self.send(
            "textDocument/didOpen",
            {"textDocument": {"uri": uri, "languageId": "tss", "version": self.version, "text": text}},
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
        self._watchdog.cancel()
        self.process.kill()
        self.process.communicate()
        print(self.log)
        self._log.close()


def place(uri=URI, line=1, column=6):
    return {"textDocument": {"uri": uri}, "position": {"line": line, "character": column}}
