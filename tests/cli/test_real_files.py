"""Files as people type and save them, and what can go wrong round them."""

import codecs
import json
import os
import re
import resource
import signal
import subprocess
import unicodedata

import pytest

from tests.support import BIN, EXAMPLE_FILES, EXAMPLES, run, sweep, thorough, valid
from tss import files
from tss.syntax.text import decode


def with_signs(text):
    """A sign that is a token of the file's own is left alone, since another token makes another operator."""
    own = valid(text).scope.tokens
    for typed, sign in {"!=": "≠", "<=": "≤", ">=": "≥", "...": "…"}.items():
        text = text if typed in own else text.replace(typed, sign)
    return text


TYPED = {
    "arrows": lambda t: t.replace("-->", "→").replace("-/->", "↛"),
    "long arrows": lambda t: t.replace("-->", "⟶"),
    "short arrows": lambda t: re.sub(r"(?<!-)--(?!--|-$)", "-", t, flags=re.MULTILINE),
    "signs": with_signs,
    "membership": lambda t: re.sub(r"(?m)^(param .*) in ", r"\1 ∈ ", t).replace("∈ nat", "∈ ℕ"),
    "primes": lambda t: t.replace("'", "’"),
    "other primes": lambda t: t.replace("'", "′"),
    "curly quotes": lambda t: re.sub('"([^"]*)"', r"“\1”", t),
    "drawn bars": lambda t: re.sub("-{4,}", "────", t),
    "dashed bars": lambda t: re.sub("-{4,}", "———", t),
    "tabs": lambda t: t.replace(" ", "\t"),
    "no-break spaces": lambda t: t.replace(" ", "\xa0"),
    "form feeds": lambda t: t.replace("\nrule", "\n\frule"),
    "indented": lambda t: re.sub("(?m)^", "    ", t),
    "not indented": lambda t: re.sub("(?m)^ +", "", t),
    "trailing comments": lambda t: t.replace("\n", " # rule X: 0 --> 1\n\n"),
    "CRLF": lambda t: t.replace("\n", "\r\n"),
    "CR": lambda t: t.replace("\n", "\r"),
    "no final line end": str.rstrip,
}
SAVED = {
    "UTF-8 with a mark": lambda t: codecs.BOM_UTF8 + t.encode(),
    "UTF-16 LE": lambda t: codecs.BOM_UTF16_LE + t.encode("utf-16-le"),
    "UTF-16 BE": lambda t: codecs.BOM_UTF16_BE + t.encode("utf-16-be"),
    "a code page in a comment": lambda t: "# Ingólfsdóttir\n".encode("cp1252") + t.encode(),
}


def meaning(unit):
    """A defined function is known by its identity, which two units share only while both are alive."""
    rules = [
        (rule.name, rule.premises, rule.conclusion, rule.conditions) for rule in unit.specification.rules
    ]
    return rules, [check[:2] for check in unit.checks]


@sweep("form", [*TYPED, *SAVED], quick=["tabs", "CRLF", "primes", "UTF-8 with a mark"])
def test_every_example_means_the_same(form):
    for path in EXAMPLE_FILES:
        text = path.read_text(encoding="utf-8")
        varied = TYPED[form](text) if form in TYPED else decode(SAVED[form](text))[0]
        first, second = valid(varied), valid(text)
        assert meaning(first) == meaning(second), path


def test_accents_may_be_composed_or_not():
    assert meaning(valid(f"const café\nrule É: {unicodedata.normalize('NFD', 'café')} --> 0")) == meaning(
        valid("const café\nrule É: café --> 0")
    )


def test_a_declared_dash_turns_short_arrows_off():
    result = run("check", "-", stdin='var x\nop "_ - _"\nrule A: x -x-> x')
    assert (result.returncode, result.stdout[:13]) == (2, "error[syntax]")


@sweep("form", SAVED, quick=["UTF-8 with a mark"])
@pytest.mark.parametrize("command", [["fmt"], ["check", "--fix"]], ids=["fmt", "fix"])
def test_rewriting_keeps_encoding_line_ends_mode_and_links(tmp_path, form, command):
    before = "var τ, x\r\nrule A: (τ, 0) --> τ\r\n" + (
        "rule B:(τ,1)-->τ" if command == ["fmt"] else "rule B: (x, 0) --> x\r\n"
    )
    after = "var τ, x\r\nrule A: (τ, 0) --> τ\r\n" + f"rule B: (τ, {int(command == ['fmt'])}) --> τ\r\n"
    real, link = tmp_path / "real.tss", tmp_path / "link.tss"

    def saved(text):
        return SAVED[form](text).replace(b"ttir\n", b"ttir\r\n")

    real.write_bytes(saved(before))
    real.chmod(0o640)
    link.symlink_to(real)
    assert run(*command, link).returncode == 0
    assert (real.read_bytes(), real.stat().st_mode & 0o777, link.is_symlink()) == (saved(after), 0o640, True)
    assert sorted(tmp_path.iterdir()) == [link, real]


def test_check_and_diff_change_nothing(tmp_path):
    path = tmp_path / "a.tss"
    path.write_text("rule A 0-->0\n")
    diff = run("check", "--fix", "--diff", path)
    assert (diff.returncode, diff.stdout.splitlines()[-2:]) == (1, ["-rule A 0-->0", "+rule A: 0-->0"])
    assert run("fmt", path).returncode == 2
    assert path.read_text() == "rule A 0-->0\n"
    path.write_text("rule A: 0-->0\n")
    assert (run("fmt", "--check", path).returncode, path.read_text()) == (1, "rule A: 0-->0\n")
    assert run("fmt", "-", stdin=path.read_text()).stdout == "rule A: 0 --> 0\n"


def test_a_full_disk_leaves_the_file_whole(tmp_path):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (8, 8))

    path = tmp_path / "a.tss"
    path.write_text("rule A:0-->0\n")
    result = run("fmt", path, preexec_fn=limit, env={"PYTHONDONTWRITEBYTECODE": "1"})
    assert (result.returncode, "left as it was" in result.stderr) == (2, True)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "rule A:0-->0\n")


def test_an_interrupt_leaves_the_file_whole(tmp_path, monkeypatch):
    def interrupt(descriptor):
        raise KeyboardInterrupt

    path = tmp_path / "a.tss"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        files.write_atomically(path, b"new")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_inputs_that_are_not_specifications(tmp_path):
    (tmp_path / "folder").mkdir()
    (tmp_path / "loop.tss").symlink_to("loop.tss")
    contents = {
        "empty": b"",
        "binary": b"\x89PNG\0\0",
        "half": codecs.BOM_UTF16_LE + b"v",
        "huge": b"#" * (4 * 2**20 + 1),
    }
    for name, data in contents.items():
        (tmp_path / f"{name}.tss").write_bytes(data)
    expected = {
        "missing.tss": "no such file",
        "loop.tss": "too many levels",
        "binary.tss": "binary",
        "half.tss": "UTF-16",
        "huge.tss": "up to 4 MB",
        "/dev/zero": "up to 4 MB",
        "folder": "no .tss file",
    }
    result = run("check", "--format", "json", *expected, cwd=tmp_path)
    messages = {
        report["path"]: report["diagnostics"][0]["message"] for report in json.loads(result.stdout)["files"]
    }
    assert result.returncode == 2
    assert all(words in messages[path] for path, words in expected.items()), messages
    empty = run("check", "empty.tss", cwd=tmp_path)
    assert (empty.returncode, empty.stdout) == (0, "empty.tss: nothing to check\n")


def test_a_closed_pipe():
    with subprocess.Popen(
        [BIN / "tss", "check", EXAMPLES], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.parametrize("colour", ["", "1"])
def test_an_ascii_terminal(colour):
    env = {"PYTHONIOENCODING": "ascii", "FORCE_COLOR": colour}
    result = run("explain", "-", stdin="const τ\nrule A: τ --τ--> τ".encode(), env=env)
    assert (result.returncode, result.stdout.isascii()) == (0, True)
    assert rb"\u03c4 -> (\u03c4, \u03c4)" in result.stdout


def cap_resources():
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


@pytest.mark.parametrize(
    ("term", "status"),
    [
        ("g(" * 1_000 + "0" + ")" * 1_000, 0),
        ("g(" * 1_001 + "0" + ")" * 1_001, 2),
        thorough("(" * 300_000 + "0" + ")" * 300_000, 2),
        ("9" * 100, 0),
        ("9" * 3_000_000, 2),
        ("g^{1000}(0)", 0),
        ("g^{1000}(" * 900 + "0" + ")" * 900, 2),
        ("0 #" + "x" * (4 * 2**20 - 30), 0),
    ],
    ids=["deep", "too deep", "far too deep", "long", "too long", "power", "nested powers", "large file"],
)
def test_limits_under_a_cap(term, status):
    result = run("check", "--all", "-", stdin=f"op g(_)\nrule A: 0 --> {term}", preexec_fn=cap_resources)
    assert (result.returncode, result.stderr, "limit-exceeded" in result.stdout) == (status, "", bool(status))
