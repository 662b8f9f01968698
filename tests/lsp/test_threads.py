"""An analysis works lazily and has no lock, so it must stay on one worker."""

import sys

from tests.lsp.bare import URI, Server, place
from tests.support import example

# Runs the server, and logs the first use of an analysis on each thread. Its unit never changes.
WATCHED = """
import sys, threading
from tss.analysis.verdicts import Analysis
from tss.lsp.main import serve
users, real_init = {}, Analysis.__init__
def init(self, *args, **options):
    real_init(self, *args, **options)
    users[self] = set()
def get(self, name):
    if name != "unit" and self in users and threading.get_ident() not in users[self]:
        users[self].add(threading.get_ident())
        print(f"analysis used by {len(users[self])}", file=sys.stderr, flush=True)
    return object.__getattribute__(self, name)
Analysis.__init__, Analysis.__getattribute__ = init, get
serve()
"""


def test_no_analysis_is_used_by_two_threads():
    text = example("paper/free-label")
    capabilities = {
        "textDocument": {"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}}}
    }
    command = (sys.executable, "-c", WATCHED)
    with Server(capabilities, command, initializationOptions={"inlayHints": True}) as server:
        server.open(text)
        assert server.result("textDocument/codeLens", place())
        for line in range(text.count("\n")):
            whole_line = {"start": {"line": line, "character": 0}, "end": {"line": line + 1, "character": 0}}
            params = place(line=line) | {"range": whole_line, "context": {"diagnostics": []}}
            for request in ("hover", "inlayHint", "codeAction"):
                server.result(f"textDocument/{request}", params)
        server.result("tss/verdicts", {"uri": URI})
        assert "analysis used by 1" in server.log
        assert "analysis used by 2" not in server.log
