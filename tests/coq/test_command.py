"""`tss coq`, as a user runs it."""

import pytest

from tests.coq.support import needs_coq
from tests.support import EXAMPLES, rules, run

CHOICE = EXAMPLES / "paper" / "choice.tss"


def with_coq(folder, script, name="coqc"):
    """An environment whose only Coq is a shell script."""
    program = folder / name
    program.write_text(f"#!/bin/sh\nPATH=/usr/bin:/bin\n{script}\n")
    program.chmod(0o755)
    return {"PATH": str(folder)}


def test_the_file_is_printed_or_written(tmp_path):
    printed = run("coq", CHOICE)
    assert (printed.returncode, printed.stderr) == (0, "")
    assert "\nTheorem default_finite_branching :" in printed.stdout
    assert run("coq", CHOICE, "-o", tmp_path / "Choice.v").stdout == ""
    assert (tmp_path / "Choice.v").read_text(encoding="utf-8") == printed.stdout


def test_all_gives_a_theorem_for_each_decided_property():
    printed = run("coq", "--all", "-", stdin=rules("c --a--> i")).stdout
    assert "Theorem default_not_finite_branching " in printed
    assert "Theorem default_initials_finite " in printed


def test_what_is_not_certified_is_named_in_the_file_and_on_standard_error():
    done = run("coq", EXAMPLES / "calculi" / "lambda.tss")
    assert done.returncode == 0
    assert "(* Not certified: finite-branching of default, because the file has binders" in done.stdout
    assert "not certified: finite-branching of default, because the file has binders" in done.stderr
    assert "Theorem" not in done.stdout


def test_a_file_with_errors_is_refused():
    done = run("coq", "-", stdin="rule R: c --> ")
    assert (done.returncode, done.stdout) == (2, "")


@needs_coq
def test_verify_exits_0_for_a_certified_failure_too(tmp_path):
    done = run("coq", "--verify", EXAMPLES / "paper" / "free-label.tss", cwd=tmp_path)
    assert done.returncode == 0
    assert "certified as `default_not_finite_branching`, with no axioms" in done.stdout
    assert list(tmp_path.iterdir()) == []


def test_it_says_how_to_install_coq(tmp_path):
    done = run("coq", "--verify", CHOICE, env={"PATH": str(tmp_path)})
    assert done.returncode == 2
    assert "apt install coq" in " ".join(done.stderr.split())


def test_rocq_is_asked_to_compile(tmp_path):
    script = '[ "$1" = compile ] && echo "Closed under the global context" > answer0.out'
    assert run("coq", "--verify", CHOICE, env=with_coq(tmp_path, script, name="rocq")).returncode == 0


@pytest.mark.parametrize(
    ("script", "reason"),
    [
        ("exec sleep 60", "did not finish in 1 s"),
        ("grep -q Theorem Verdicts.v || exit 0; echo 'Error: no luck.' >&2; exit 1", "its proof (no luck)"),
        ("exit 0", "assumptions: nothing"),
        ("printf 'Axioms:\\nclassic : P\\ncheat : False\\n' > answer0.out", "cheat : False"),
    ],
    ids=["time", "rejection", "silence", "axiom"],
)
def test_nothing_is_certified_without_coqs_word(script, reason, tmp_path):
    done = run("coq", "--verify", "--timeout", "1", CHOICE, env=with_coq(tmp_path, script))
    assert done.returncode == 1
    assert reason in " ".join(done.stdout.split())
    assert "Coq certified 0 of 1 verdict." in done.stdout


def test_a_broken_coq_is_not_taken_for_a_wrong_proof(tmp_path):
    done = run("coq", "--verify", CHOICE, env=with_coq(tmp_path, "echo 'Error: no Lia.' >&2; exit 1"))
    assert (done.returncode, done.stdout) == (2, "")
    assert "cannot load Coq's standard library (no Lia)" in " ".join(done.stderr.split())


def test_certifying_nothing_is_no_success(tmp_path):
    assert run("coq", "--verify", "-", stdin="", env=with_coq(tmp_path, "exit 0")).returncode == 1


def test_a_name_that_coq_would_refuse_gets_a_warning(tmp_path):
    assert "call it my_rules.v" in run("coq", CHOICE, "-o", tmp_path / "my-rules.v").stderr


@pytest.mark.parametrize(
    "command", [["coq"], ["latex"], ["lts", "c", "--format", "dot"]], ids=lambda command: command[0]
)
@pytest.mark.parametrize("output", ["main.tss", "part.tss", "link"])
def test_no_output_replaces_the_specification(command, output, tmp_path):
    texts = {"main.tss": 'import "part.tss"\n', "part.tss": "const c\nrule R: c --> c\n"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "link").symlink_to("main.tss")
    done = run(command[0], "main.tss", *command[1:], "-o", output, cwd=tmp_path)
    assert done.returncode == 2
    assert "is left as it was" in done.stderr
    assert {name: (tmp_path / name).read_text() for name in texts} == texts
