"""Coq verifies a buffer on request. Where it has to take long or fail, a script stands in for it."""

import os
import shutil
import subprocess
import sys
import time

import pytest
from lsprotocol import types

from tests.lsp.bare import URI, Server, place
from tests.support import BIN, calculus, needs

TEXT = "var x, y\nop f(_)\nrule Any: f(x) --y--> f(x)\ncheck finite-branching\ncheck image-finite\n"
OTHER = "file:///b.tss"
# Gets through half of the file and then a quarter, as after a rejected script, and never ends.
STUCK = """
import os, time
size = os.path.getsize("Verdicts.v")
for done in (size // 2 + 1, size // 4):
    print(f"Chars 0 - {done} [Qed.] 0. secs", flush=True)
    time.sleep(0.3)
with open(os.path.join(os.environ["PATH"], "processes"), "a") as processes:
    print(os.getpid(), file=processes)
time.sleep(120)
"""
REJECTING = "if 'Theorem' in open('Verdicts.v').read(): raise SystemExit('Error: No such goal.')"


class FakeCoq:
    """A folder that is the server's whole PATH."""

    def __init__(self, folder):
        self.folder = folder

    def install(self, program):
        (self.folder / "coqc").write_text(f"#!{sys.executable}\n{program}")
        (self.folder / "coqc").chmod(0o755)
        (self.folder / "processes").touch()

    def server(self, capabilities=None, **params):
        command = (shutil.which("env"), f"PATH={self.folder}", BIN / "tss", "lsp")
        return Server(capabilities, command, **params)

    def process(self, number=0):
        """Waits until so many have got stuck before it, and it has too."""

        def started():
            return (self.folder / "processes").read_text().split()

        assert eventually(lambda: len(started()) > number)
        return int(started()[number])


@pytest.fixture
def coq(tmp_path):
    return FakeCoq(tmp_path)


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def is_running(process):
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return False
    return True


def start(server, name="verify", uri=URI):
    server.send("tss/verify", {"uri": uri, "workDoneToken": name}, id=name)


def is_cancelled(server, name="verify"):
    response = server.receive(lambda message: message.get("id") == name)
    return response["error"]["code"] == types.LSPErrorCodes.RequestCancelled


def stages(server, token):
    reports = [message["params"] for message in server.received if message.get("method") == "$/progress"]
    values = [report["value"] for report in reports if report["token"] == token]
    return [(value["kind"], value.get("message"), value.get("percentage")) for value in values]


@needs("coqc")
def test_coq_certifies_the_text_that_is_not_saved():
    with Server(command=(BIN / "tss", "lsp")) as server:
        server.open(TEXT.replace("--y-->", "--x-->"))
        server.change(TEXT)
        verified = server.result("tss/verify", {"uri": URI})
    assert [(each["title"], each["verdict"], each["certified"]) for each in verified["results"]] == [
        ("finite-branching of default", "fails", True),
        ("image-finite of default", "holds", True),
    ]
    assert verified["results"][1]["summary"] == "certified as `default_image_finite`, with no axioms"
    assert verified["tally"] == "Coq certified 2 of 2 verdicts."
    assert "Theorem default_not_finite_branching" in verified["text"]


def test_a_verdict_that_is_not_certified_has_its_reason(coq):
    coq.install(REJECTING)
    with coq.server() as server:
        server.open(calculus("lambda"))
        (result,) = server.result("tss/verify", {"uri": URI})["results"]
        assert (result["certified"], result["rejected"]) == (False, False)
        assert "binders" in result["summary"]
        server.change(TEXT)
        result, _ = server.result("tss/verify", {"uri": URI})["results"]
        assert (result["certified"], result["rejected"]) == (False, True)
        assert "No such goal" in result["summary"]
        server.change("var x\n")
        assert server.result("tss/verify", {"uri": URI})["tally"] == "The file has no transition rules."


def test_a_refusal_says_what_is_wrong(coq):
    with coq.server() as server:

        def refusal(**params):
            return server.request("tss/verify", {"uri": URI} | params)["error"]["message"]

        assert "not open" in refusal()
        server.open(TEXT)
        assert "apt install coq" in refusal()
        assert "`workDoneToken` must be" in refusal(workDoneToken=[])
        server.change(TEXT + "rule Bad: z -->\n")
        assert "the file has errors" in refusal()
        assert "Traceback" not in server.log


def test_any_client_is_offered_a_command_on_a_check_line(coq):
    def offered(line):
        cursor = place(line=line, column=0)
        params = cursor | {"range": dict.fromkeys(("start", "end"), cursor["position"])}
        return server.result(
            "textDocument/codeAction", params | {"context": {"diagnostics": [], "only": ["source.coq"]}}
        )

    coq.install(REJECTING)
    with coq.server() as server:
        server.open(TEXT)
        assert offered(line=2) == []
        (command,) = offered(line=4)
        assert command["command"] in server.abilities["executeCommandProvider"]["commands"]
        server.send("workspace/executeCommand", command, id="verify")
        tally, first, _ = server.sent("window/showMessage")["params"]["message"].splitlines()
        assert tally == "Coq certified 0 of 2 verdicts."
        assert first.startswith("finite-branching of default: fails; not certified, because Coq rejected")


def test_checks_hover_and_stepping_go_on_while_coq_runs(coq):
    coq.install(STUCK)
    with coq.server() as server:
        server.open(TEXT)
        start(server)
        process = coq.process()
        server.change(TEXT.replace("--y-->", "--x-->"))
        server.save()
        assert server.result("textDocument/codeLens", place())[0]["command"]["title"] == "✓ holds"
        assert "S-type" in server.result("textDocument/hover", place(line=2))["contents"]["value"]
        assert server.result("tss/step", {"uri": URI, "term": "f(1)"})["steps"]
        assert is_running(process)
        server.send("$/cancelRequest", {"id": "verify"})
        assert is_cancelled(server)
        assert eventually(lambda: not is_running(process))
        assert stages(server, "verify") == [
            ("begin", "Writing the proofs", 0),
            ("report", "Coq is checking the proofs", 0),
            ("report", "Coq is checking the proofs", 50),
            ("end", None, None),
        ]


def test_the_progress_of_the_command_can_be_cancelled(coq):
    coq.install(STUCK)
    with coq.server({"window": {"workDoneProgress": True}}) as server:
        server.open(TEXT)
        server.result("textDocument/codeLens", place())
        server.send(
            "workspace/executeCommand", {"command": "tss.verifyWithCoq", "arguments": [URI]}, id="verify"
        )
        create = server.sent("window/workDoneProgress/create")
        server.answer(create, result=None)
        server.receive(lambda message: message.get("params", {}).get("value", {}).get("percentage") == 50)
        process = coq.process()
        server.send("window/workDoneProgress/cancel", create["params"])
        assert is_cancelled(server)
        assert eventually(lambda: not is_running(process))


def test_a_newer_request_takes_over_and_another_file_waits_until_this_one_is_closed(coq):
    coq.install(STUCK)
    with coq.server() as server:
        server.open(TEXT)
        server.open(TEXT, OTHER)
        start(server, "older")
        older = coq.process(0)
        start(server, "newer")
        assert is_cancelled(server, "older")
        newer = coq.process(1)
        assert not is_running(older)
        start(server, "other", OTHER)
        server.send("textDocument/didClose", {"textDocument": {"uri": URI}})
        assert is_cancelled(server, "newer")
        other = coq.process(2)
        assert not is_running(newer)
        server.send("$/cancelRequest", {"id": "other"})
        assert is_cancelled(server, "other")
        assert eventually(lambda: not is_running(other))
        messages = [message for _, message, _ in stages(server, "other")]
        assert messages[:2] == ["Waiting for another file", "Writing the proofs"]


@pytest.mark.parametrize("how", ["exit", "the client dies"])
def test_coq_does_not_outlive_the_server(coq, how):
    coq.install(STUCK)
    with (
        subprocess.Popen(["cat"], stdin=subprocess.PIPE) as client,
        coq.server(processId=client.pid) as server,
    ):
        server.open(TEXT)
        start(server)
        process = coq.process()
        if how == "exit":
            server.send("exit", None)
        else:
            client.communicate()
        server.process.wait(60)
        assert not is_running(process)


def test_the_server_starts_without_the_coq_package():
    program = "import sys, tss.lsp.main as main; main.create_session(); print('tss.coq' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"
