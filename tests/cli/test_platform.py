"""Arguments on Windows, and internal errors."""

import json
import os
import subprocess
import sys
import types

import click.core
import pytest

from tests.support import EXAMPLES
from tss.cli import paths
from tss.cli.main import main

SPECIFICATION = 'var x\nconst a\nop "~ _" 2, "_ *" 1\nrule A: x --> x\n'


@pytest.fixture
def on_windows(monkeypatch, tmp_path, capsys):
    """Runs the command in a folder that is also the home, as if no shell had expanded its arguments."""
    monkeypatch.setattr(click.core, "os", types.SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(paths, "shell_expands", lambda: False)
    # Windows expands `~a` whether or not there is such a user.
    monkeypatch.setattr(os.path, "expanduser", lambda path: path.replace("~", str(tmp_path), 1))
    monkeypatch.chdir(tmp_path)
    for name in ("a.tss", "b.tss", "[a].tss"):
        (tmp_path / name).write_text(SPECIFICATION)

    def command(*args):
        monkeypatch.setattr(sys, "argv", ["tss", *args])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, capsys.readouterr().out

    return command


@pytest.mark.parametrize("term", ["~a", "a*"])
def test_terms_are_not_expanded(on_windows, term):
    assert on_windows("step", "a.tss", term) == (0, f"{term} --> {term}\n")


def test_paths_are_expanded(on_windows, tmp_path):
    status, output = on_windows("check", "?.tss")
    assert (status, "a.tss" in output, "b.tss" in output) == (0, True, True)
    assert on_windows("lts", "~/b*", "a", "-o", "~/out.aut")[0] == 0
    assert (tmp_path / "out.aut").exists()
    assert on_windows("explain", "?.tss")[0] == 2


def test_a_path_that_exists_is_no_pattern(on_windows):
    assert on_windows("check", "[a].tss")[1].startswith("[a].tss")


def with_a_fault(broken, program, *args):
    code = "import sys, tss\nfrom tss.analysis.verdicts import Analysis\n"
    code += f"Analysis.{broken} = property(lambda _: 1 / 0)\n"
    command = [sys.executable, "-c", code + program, *args, EXAMPLES / "paper" / "choice.tss"]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)


@pytest.mark.parametrize(
    ("broken", "args"),
    [("checked", ["check"]), ("everything", ["check", "--all"]), ("checked", ["explain"])],
)
def test_only_debug_prints_a_traceback(broken, args):
    program = "from tss.cli.main import main\nmain()"
    quiet, loud = (with_a_fault(broken, program, *flags, *args) for flags in ([], ["--debug"]))
    assert (quiet.returncode, loud.returncode) == (2, 2)
    assert "Traceback" not in quiet.stdout + quiet.stderr
    assert "tss --debug" in quiet.stdout + quiet.stderr
    assert loud.stderr.count("Traceback (most recent call last)") == 1
    assert "in <lambda>" in loud.stderr and loud.stdout == quiet.stdout


def test_the_api_raises_a_fault_and_prints_nothing():
    program = "try:\n  tss.load(sys.argv[1]).check()\nexcept ZeroDivisionError:\n  sys.exit(7)"
    result = with_a_fault("checked", program)
    assert (result.returncode, result.stderr) == (7, "")


def test_a_fault_in_wording_a_verdict_is_a_diagnostic():
    program = "import tss.explain.reasons as r\nr.stratified_by = None\nfrom tss.cli.main import main\nmain()"
    result = with_a_fault("unused", program, "check", "--format", "json")
    (report,) = json.loads(result.stdout)["files"]
    assert (result.returncode, report["verdicts"]) == (2, [])
    assert [diagnostic["code"] for diagnostic in report["diagnostics"]] == ["internal-error"]
