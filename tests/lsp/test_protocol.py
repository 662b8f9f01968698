"""What the protocol demands of a server, whatever the client."""

import json
from enum import Enum
from typing import get_args

import attrs
import pytest
from lsprotocol import types

from tests.lsp.bare import TEXT, URI, Server, place
from tss.lsp.converter import create_converter

DOCUMENT = {"textDocument": {"uri": URI}}
EVERYTHING = """\
set Act = {go}
var x
param a in Act
const stop
op f(_, _), "⟨ _ ; _ ⟩", τ(_), never(_)
rule A: f(x, stop) --a--> ⟨x; τ(sotp)⟩
rule Junk:
  never(x) --a-->_none x
  ---
  stop --a-->_other stop
relation none, other
const x
"""
CALL = place(line=5, column=13)
LINE = {"range": {"start": CALL["position"], "end": CALL["position"]}}
ACTIONS = DOCUMENT | LINE | {"context": {"diagnostics": []}}
OFFSETS = {"parameterInformation": {"labelOffsetSupport": True}, "activeParameterSupport": True}


def error_of(server, method, params=None):
    return server.request(method, params)["error"]["code"]


def test_requests_out_of_turn():
    with Server(start=False) as server:
        server.open(TEXT)
        assert {error_of(server, method, place()) for method in ("textDocument/hover", "shutdown", "no")} == {
            -32002
        }
        assert error_of(server, "initialize", {"capabilities": 7, "processId": "x"}) == -32602
        server.initialize()
        assert server.result("textDocument/hover", place()) is None
        assert error_of(server, "initialize", {"capabilities": {}}) == -32600
        server.send("no/such", None, id="it")
        assert server.receive(lambda message: "error" in message)["error"]["code"] == -32601
        server.request("shutdown", None)
        assert {error_of(server, method) for method in ("textDocument/hover", "shutdown", "no")} == {-32600}


def test_exit_before_initialize():
    with Server(start=False) as server:
        server.send("exit", None)
        assert server.process.wait(30) == 1


def test_what_is_no_message():
    cases = [
        (b"{", None, -32700),
        (b'"\xff"', None, -32700),
        (b"[" * 200_000, None, -32700),
        (b"[]", None, -32600),
        (b"7", None, -32600),
        (b'{"id": 3, "method": "shutdown"}', 3, -32600),
        (b'{"jsonrpc": "2.0", "id": 4, "method": 5}', 4, -32600),
        (b'{"jsonrpc": "2.0", "id": [], "method": "shutdown"}', None, -32600),
        (b'{"jsonrpc": "2.0", "id": 5, "method": "initialized", "params": {}}', 5, -32600),
        (b'{"jsonrpc": "2.0", "id": 6, "method": "no/such"}', 6, -32601),
    ]
    with Server() as server:
        for body, identifier, code in cases:
            server.raw(body)
            response = server.receive(lambda message: "error" in message)
            assert (response["id"], response["error"]["code"]) == (identifier, code)


def test_a_cancelled_command_shows_nothing():
    with Server() as server:
        server.open(TEXT + "const slow\n")
        command = {"command": "tss.showVerdicts", "arguments": [URI]}
        server.send("workspace/executeCommand", command, id=1)
        server.send("$/cancelRequest", {"id": 1})
        assert server.receive(lambda message: message.get("id") == 1)["error"]["code"] == -32800
        server.change(TEXT)
        server.result("workspace/executeCommand", command)
        server.result("tss/verdicts", {"uri": URI})
        assert [message.get("method") for message in server.received].count("window/showMessage") == 1
        assert error_of(server, "workspace/executeCommand", {"command": "tss.showVerdicts"}) == -32602


def fields_with_enumerations(kind, seen):
    """Yields each field, at any depth below the type, that can hold an enumeration."""
    for part in get_args(kind):
        yield from fields_with_enumerations(part, seen)
    if attrs.has(kind) and kind not in seen:
        seen.add(kind)
        for field in attrs.fields(kind):
            if (value := unknown_value(field.type)) is not None:
                yield field, value
            yield from fields_with_enumerations(field.type, seen)


def unknown_value(kind):
    if isinstance(kind, type) and issubclass(kind, Enum):
        return -1 if issubclass(kind, int) else "unheard of"
    inner = next((value for value in map(unknown_value, get_args(kind)) if value is not None), None)
    return [inner] if inner is not None and getattr(kind, "__name__", "") == "Sequence" else inner


def test_every_enumeration_in_every_message_takes_an_unknown_value():
    converter, seen = create_converter(), set()
    messages = [
        kinds[0]
        for method, kinds in types.METHOD_TO_TYPES.items()
        if types.message_direction(method) != "serverToClient"
    ]
    fields = [found for message in messages for found in fields_with_enumerations(message, seen)]
    assert len(fields) > 30
    for field, value in fields:
        structured = converter.structure(value, field.type)
        assert json.loads(json.dumps(structured)) == value
        if field.validator:
            field.validator(None, field, structured)


def test_unknown_values_do_not_stop_a_session():
    capabilities = {
        "general": {"positionEncodings": ["utf-7"]},
        "textDocument": {
            "publishDiagnostics": {"tagSupport": {"valueSet": [-1]}},
            "documentSymbol": {"symbolKind": {"valueSet": [27]}},
            "hover": {"contentFormat": ["asciidoc", "markdown"]},
        },
    }
    with Server(capabilities, trace="chatty") as server:
        server.open(EVERYTHING)
        assert server.result("textDocument/hover", place(line=1, column=4))["contents"]["kind"] == "markdown"
        assert server.result("textDocument/completion", CALL | {"context": {"triggerKind": 9}})["items"]
        context = {"triggerKind": 9, "diagnostics": [LINE | {"message": "", "severity": 9, "tags": [9]}]}
        assert server.result("textDocument/codeAction", ACTIONS | {"context": context}) == []
        server.send("workspace/didChangeWatchedFiles", {"changes": [{"uri": URI, "type": 9}]})
        assert server.result("textDocument/documentSymbol", DOCUMENT)
        assert "ignored" not in server.log and "Traceback" not in server.log


def test_a_client_that_announces_nothing_gets_the_first_protocol():
    with Server() as server:
        assert server.abilities["codeActionProvider"] is True
        server.open(EVERYTHING.replace("sotp", "stop").removesuffix("const x\n"))
        while "junk-rule" not in [diagnostic["code"] for diagnostic in server.diagnostics()]:
            pass
        assert server.result("textDocument/hover", CALL)["contents"]["kind"] == "plaintext"
        (action,) = server.result("textDocument/codeAction", ACTIONS)
        assert action.keys() == {"title", "command", "arguments"}
        items = server.result("textDocument/completion", CALL)["items"]
        assert max(item["kind"] for item in items) <= 18
        assert not any("$" in item["textEdit"]["newText"] for item in items)
        for method, params in [
            ("textDocument/documentSymbol", DOCUMENT),
            ("workspace/symbol", {"query": ""}),
        ]:
            assert max(symbol["kind"] for symbol in server.result(method, params)) <= 18
        assert server.result("textDocument/signatureHelp", CALL)["signatures"] == [
            {
                "label": "f(_₁, _₂)",
                "documentation": "operator",
                "parameters": [{"label": "_₁"}, {"label": "_₂"}],
            }
        ]
        assert server.result("textDocument/rename", CALL | {"newName": "halt"}).keys() == {"changes"}
        server.change(EVERYTHING)
        assert "duplicate-name" in server.codes()
        assert server.result("textDocument/codeAction", ACTIONS) == []
        assert not any(key in json.dumps(server.received) for key in ('"tags"', '"relatedInformation"'))
        assert not any("id" in message and "method" in message for message in server.received)


def test_without_literals_a_fix_is_a_command():
    with Server({"workspace": {"applyEdit": True}}) as server:
        server.open(EVERYTHING)
        fix, other, *_ = server.result("textDocument/codeAction", ACTIONS)
        assert fix["title"].startswith("Change to `stop`")
        server.send("workspace/executeCommand", fix, id=1)
        request = server.sent("workspace/applyEdit")
        assert [edit["newText"] for edit in request["params"]["edit"]["changes"][URI]] == ["stop"]
        server.answer(request, result={"applied": True})
        assert "error" not in server.receive(lambda message: message.get("id") == 1)
        server.change(TEXT)
        assert error_of(server, "workspace/executeCommand", other) == -32801


@pytest.mark.parametrize(
    ("encoding", "client", "column", "label", "parameters"),
    [
        ("utf-16", "Code", 30, "⟨ _ ; _ ⟩", [[2, 3], [6, 7]]),
        ("utf-8", "Neovim", 32, "⟨ _ ; _ ⟩", [[4, 5], [8, 9]]),
        ("utf-8", "helix", 32, "⟨ _₁ ; _₂ ⟩", ["_₁", "_₂"]),
        ("utf-8", "helix", 13, "f(_, _)", [[2, 3], [5, 6]]),
    ],
)
def test_signature_help_marks_the_argument(encoding, client, column, label, parameters):
    capabilities = {
        "general": {"positionEncodings": [encoding]},
        "textDocument": {"signatureHelp": {"signatureInformation": OFFSETS}},
    }
    with Server(capabilities, clientInfo={"name": client}) as server:
        server.open(EVERYTHING)
        (signature,) = server.result("textDocument/signatureHelp", place(line=5, column=column))["signatures"]
        assert (signature["label"], signature["activeParameter"]) == (label, 1)
        assert [parameter["label"] for parameter in signature["parameters"]] == parameters
