"""Every front end on terms as deep as the language allows, and in little address space.

`make test-deep` runs these on other versions of Python too.
"""

import json
import subprocess
import sys

import pytest

from tests.lsp.bare import URI, Server, place
from tests.support import BIN, rules, run, sweep, thorough
from tss.export.deep_json import dumps
from tss.export.json_reports import DEEPEST_SENT
from tss.syntax.problems import MAX_DEPTH, MAX_EXPONENT
from tss.threads import run_deep

OPERATORS = 'op "_ + _" left 10'
IN_CONTEXT = ("c --a--> d", "x --m--> y / g(x) --m--> y")


def nested(innermost, depth=MAX_DEPTH):
    return "g(" * depth + innermost + ")" * depth


def summed(first, depth=MAX_DEPTH):
    return " + ".join([first, *"c" * depth])


# Each has the verdict for finite branching, a term with a transition, and its rules.
SHAPES = {
    "closed sum": ("holds", "c", [f"c --a--> {summed('c')}"]),
    "open sum": ("holds", summed("d"), [f"{summed('x')} --a--> x", f"{summed('y')} --b--> {summed('y')}"]),
    "free variable": ("fails", "c", [f"c --a--> {summed('x')}"]),
    "free number": ("fails", nested("0"), [f"{nested('i')} --a--> {nested('j')} where j > i"]),
    "descent": (
        "holds",
        "c",
        ["c --a--> c", f"{summed('x', MAX_DEPTH - 1)} --a--> y / {summed('x')} --a--> y"],
    ),
    "condition": ("holds", "h(c)", [f"h(x) --a--> y where y = {nested('x')}, y != {nested('d')}"]),
    "negation": ("holds", "h(c)", [f"{nested('d')} --a--> c", f"{nested('x')} --a-/-> / h(x) --a--> x"]),
    "power": ("holds", "c", [f"c --a--> g^{{{MAX_EXPONENT}}}({nested('c', MAX_DEPTH - 1)})"]),
    "groups": (
        "holds",
        "c",
        [
            'op "( _ ) _" right 30',
            f"c --a--> {'(' * MAX_DEPTH}c{')' * MAX_DEPTH}",
            f"c --b--> {'(c) ' * 998}(c + c)",
        ],
    ),
}


def succeeds(*args, stdin, statuses=(0,)):
    result = run("--debug", *args, stdin=stdin)
    assert "Traceback" not in result.stderr, result.stderr[-2_000:]
    assert result.returncode in statuses, result.stderr[-2_000:]
    return result.stdout


@sweep("shape", SHAPES, quick=["closed sum"])
def test_every_command(shape):
    verdict, term, lines = SHAPES[shape]
    text = rules(OPERATORS, *lines, "d --b--> d")
    report = succeeds("check", "--all", "--format", "json", "-", stdin=text, statuses=(0, 1))
    assert json.loads(report)["files"][0]["verdicts"][0]["verdict"] == verdict
    assert verdict in succeeds("explain", "-", stdin=text)
    assert "--a-->" in succeeds("step", "-", term, "--proof", stdin=text)
    assert "finitely branching" in succeeds("latex", "-", "--proof", stdin=text)
    assert r"\inferrule" in succeeds("latex", "-", stdin=text)
    assert "rule R2:" in succeeds("fmt", "-", stdin=text)
    succeeds("check", "--diff", "-", stdin=text, statuses=(0, 1))
    # The power's target outgrows its source by more than `lts` allows.
    if verdict == "holds" and shape != "power":
        assert '"a"' in succeeds("lts", "-", term, "--format", "aut", stdin=text)


def test_a_deep_derivation():
    drawing = succeeds("step", "-", nested("c"), "--proof", stdin=rules(*IN_CONTEXT))
    assert drawing.count("└─") == MAX_DEPTH


def test_a_deep_witness_is_reported_whole():
    depth = 3 * DEEPEST_SENT
    text = rules(*IN_CONTEXT, f"{nested('c', depth)} --m--> y / d --i--> y")
    report = succeeds("check", "--format", "json", "-", stdin=text, statuses=(1,))
    assert report.count('"rule": "R1"') == 3 * depth
    assert succeeds("latex", "-", "--proof", stdin=text).count(r"right={\tssRuleROne}") == depth


def test_deep_json_is_written_whole():
    def written():
        tree = "é"
        for _ in range(3 * MAX_DEPTH):
            tree = {"premises": [tree, None], "rule": 1}
        return dumps(tree)

    levels = 3 * MAX_DEPTH
    assert run_deep(written) == '{"premises": [' * levels + '"\\u00e9"' + ', null], "rule": 1}' * levels


def in_little_space(*command):
    return ["bash", "-c", 'ulimit -v 1000000 && exec "$@"', "bash", *map(str, command)]


on_linux = pytest.mark.skipif(sys.platform != "linux", reason="ulimit -v is enforced on Linux")
DEEP_FILE = rules(OPERATORS, *IN_CONTEXT, f"h({summed('x', MAX_DEPTH - 1)}) --a--> y")


@on_linux
def test_the_server_in_little_space():
    with Server(command=in_little_space(BIN / "tss", "lsp")) as server:
        server.open(DEEP_FILE)
        server.save()
        verdicts = server.result("tss/verdicts", {"uri": URI})["verdicts"]
        assert verdicts[0]["verdict"] == "fails"
        at_rule = place(line=DEEP_FILE.count("\n") - 1, column=6)
        assert "c + c" in json.dumps(server.result("textDocument/hover", at_rule))
        assert server.result("textDocument/semanticTokens/full", {"textDocument": {"uri": URI}})["data"]
        assert r"\tssPlus" in server.result("tss/latex", {"uri": URI, "rule": "R3"})
        (step,) = server.result("tss/step", {"uri": URI, "term": nested("c")})["steps"]
        assert len(step["drawing"]) == MAX_DEPTH + 1
        proof, levels = step["proof"], 1
        while proof["premises"]:
            proof, levels = proof["premises"][0], levels + 1
        assert (proof["rule"], levels) == ("…", DEEPEST_SENT)
        assert "Traceback" not in server.log


API = f"""
import sys, threading, tss
from concurrent.futures import ThreadPoolExecutor
def use(text):
    read = tss.loads(text)
    (step,) = read.step({nested("c")!r}).transitions
    return read.check(all_properties=True).verdicts[0].verdict, step.target
with ThreadPoolExecutor(2) as pool:
    print(set(pool.map(use, [sys.stdin.read()] * 2)), threading.stack_size())
"""


@on_linux
@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ((BIN / "tss", "check", "--all", "-"), "fails"),
        thorough((sys.executable, "-c", API), "{('fails', 'd')} 0\n"),
    ],
    ids=["command", "api"],
)
def test_in_little_space(command, expected):
    result = subprocess.run(
        in_little_space(*command), input=DEEP_FILE, capture_output=True, encoding="utf-8", timeout=300
    )
    assert (result.stderr, expected in result.stdout) == ("", True)


def test_endless_recursion_through_c_is_an_error_and_no_crash():
    program = "from tss.threads import run_deep\nf = lambda *_: list(map(f, [0]))\nrun_deep(f)"
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=300)
    assert (result.returncode, "RecursionError" in result.stderr) == (1, True)
