"""A bare client for a real server process, so that no client library is part of the timing."""

import json
import subprocess
import time
from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path
from typing import Any

Message = dict[str, Any]
URI = "file:///benchmark.tss"


class Client:
    def __init__(self, command: Sequence[str]) -> None:
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._ids, self.version = count(), 0
        self.request("initialize", {"processId": None, "rootUri": None, "capabilities": {}})
        self.notify("initialized", {})

    def _send(self, message: Message) -> None:
        assert self._process.stdin is not None
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._process.stdin.flush()

    def _await(self, is_wanted: Callable[[Message], bool]) -> Message:
        output = self._process.stdout
        assert output is not None
        while True:
            length = int(output.readline().split(b":")[1])
            while output.readline().strip():
                pass
            if is_wanted(message := json.loads(output.read(length))):
                return message

    def notify(self, method: str, params: Message) -> None:
        self._send({"method": method, "params": params})

    def request(self, method: str, params: Message) -> Any:
        number = next(self._ids)
        self._send({"id": number, "method": method, "params": params})
        return self._await(lambda message: message.get("id") == number and "method" not in message)["result"]

    def diagnostics(self) -> list[Message]:
        published = self._await(lambda message: message.get("params", {}).get("version") == self.version)
        return list(published["params"]["diagnostics"])

    def open(self, text: str) -> None:
        item = {"uri": URI, "languageId": "tss", "version": self.version, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})

    def replace(self, line: int, start: int, end: int, text: str) -> None:
        self.version += 1
        range_ = {"start": {"line": line, "character": start}, "end": {"line": line, "character": end}}
        document = {"uri": URI, "version": self.version}
        self.notify(
            "textDocument/didChange",
            {"textDocument": document, "contentChanges": [{"range": range_, "text": text}]},
        )

    def save(self) -> None:
        self.notify("textDocument/didSave", {"textDocument": {"uri": URI}})

    def ask(self, feature: str, line: int = 0, column: int = 0) -> Any:
        position = {"line": line, "character": column}
        return self.request(f"textDocument/{feature}", {"textDocument": {"uri": URI}, "position": position})

    def megabytes(self) -> float:
        status = Path(f"/proc/{self._process.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0]) / 1024

    def close(self) -> None:
        self._process.kill()
        self._process.wait()


def milliseconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return 1000 * (time.perf_counter() - start)
