import json

import pytest

from tests.support import EXAMPLES, UNSORTED, example, needs, rules, run, sweep, valid
from tss import __version__
from tss.syntax.rule_parser import parse_formula

FREE_LABEL, CCS = EXAMPLES / "paper" / "free-label.tss", UNSORTED / "ccs.tss"


def test_version():
    assert run("--version").stdout == f"tss {__version__}\n"


@pytest.mark.parametrize(
    ("args", "status"),
    [
        ([CCS], 0),
        (["--all", CCS], 0),
        (["--strict", CCS], 1),
        ([CCS, FREE_LABEL], 1),
        ([EXAMPLES / "traps" / "abstract-relation.tss"], 1),
        ([FREE_LABEL, "missing.tss"], 2),
        (["--format", "xml", CCS], 2),
    ],
)
def test_exit_codes(args, status):
    assert run("check", *args).returncode == status


def test_json():
    plain, everything = (
        json.loads(run("check", *flags, "--format", "json", FREE_LABEL).stdout) for flags in ([], ["--all"])
    )
    (report,) = plain["files"]
    assert (plain["version"], report["path"]) == (1, str(FREE_LABEL))
    assert report["diagnostics"][0] | {"message": ""} == {
        "code": "source-dependence",
        "severity": "error",
        "message": "",
        "rule": "Any",
        "start": {"line": 5, "column": 18},
        "end": {"line": 5, "column": 19},
    }
    fails, holds = report["verdicts"]
    assert (fails["verdict"], fails["in_format"], holds["verdict"], holds["witness"]) == (
        "fails",
        False,
        "holds",
        None,
    )
    scope = valid(FREE_LABEL.read_text()).scope
    assert all(parse_formula(text, scope).closed for text in fails["witness"]["transitions"])
    assert everything["files"][0]["diagnostics"] == report["diagnostics"]
    assert [verdict for verdict in everything["files"][0]["verdicts"] if verdict["checked"]] == report[
        "verdicts"
    ]
    assert len(everything["files"][0]["verdicts"]) == 12


def test_answers_repeat_whatever_the_hash_seed():
    outputs = {
        run("check", "--all", "--format", "json", UNSORTED, env={"PYTHONHASHSEED": seed}).stdout
        for seed in "12"
    }
    assert len(outputs) == 1


def test_text_has_an_excerpt_and_verdicts():
    output = run("check", "-", stdin=example("paper/free-label")).stdout
    assert " --> <stdin>:5:18\n  |\n5 | rule Any: f(x) --y--> f(x)\n  |                  ^ " in output
    assert "  ✓ image-finite: holds, in format\n    It asks for finitely many targets" in output
    assert "\x1b" not in output


def test_a_passing_check_keeps_its_remarks_on_format_for_those_who_ask():
    for piece in ("Fokkink–Vu", "holds all the same"):
        assert piece not in run("check", CCS).stdout
        assert all(piece in run("check", flag, CCS).stdout for flag in ("--all", "--strict"))
    assert "holds all the same" in run("check", "--format", "json", CCS).stdout


def test_what_is_not_checked_comes_last_and_is_never_red():
    output = run("check", "--all", EXAMPLES / "paper" / "microchocs.tss", env={"FORCE_COLOR": "1"}).stdout
    checked, _, others = output.partition("Not checked")
    assert (checked.count("✓"), others.count("✓"), others.count("✗")) == (4, 0, 0)
    assert ": no" in others and "31m" not in others


@pytest.mark.parametrize("command", [["check", "--all"], ["explain"]])
@sweep("width", [70, 80], quick=[70])
def test_prose_is_wrapped_between_words(command, width):
    narrow, wide = (run(*command, FREE_LABEL, env={"COLUMNS": str(n)}).stdout for n in (width, 1000))
    assert all(len(line) <= width for line in narrow.splitlines() if FREE_LABEL.name not in line)
    assert narrow.replace("|", "").split() == wide.replace("|", "").split()


def test_colour_and_no_control_codes_from_the_file():
    output = run(
        "check", "-", stdin="var x\nrule A: 0 --> x # \x1b]0;title\x07 [red]", env={"FORCE_COLOR": "1"}
    ).stdout
    assert "\x1b[1;31merror" in output
    assert "\x1b]" not in output and "[red]" in output


def test_explain():
    output = run("explain", EXAMPLES / "paper" / "choice.tss").stdout
    for piece in (
        "the size of the source",
        "x + y → (a, x')",
        "η(x + y) = {x, y}",
        "Fokkink–Vu format: met",
        "tails-finite",
    ):
        assert piece in output
    missing = run("explain", CCS, "--rule", "Suml")
    assert (missing.returncode, missing.stderr) == (
        2,
        "error: there is no rule `Suml`; did you mean `SumL`?\n",
    )


def test_step():
    result = run("step", CCS, "coin.0 | ~coin.0", "--label", "tau", "--proof")
    assert result.stdout.splitlines()[:3] == [
        "coin.0 | ~coin.0 --tau--> 0 | 0",
        "    coin.0 | ~coin.0 --tau--> 0 | 0   [CommL]",
        "    ├─ coin.0 --coin--> 0   [Prefix]",
    ]
    cut = run("step", EXAMPLES / "traps" / "unguarded-pump.tss", "c", "--limit", "2")
    assert (cut.returncode, cut.stdout.splitlines()[2][:11]) == (1, "# cut short")
    assert run("step", CCS, "0", "--relation", "nope").returncode == 2


def test_lts():
    assert run("lts", CCS, "coin.0 | ~coin.0", "--format", "aut").stdout == (
        'des (0,5,4)\n(0,"coin",1)\n(0,"~coin",2)\n(0,"tau",3)\n(1,"~coin",3)\n(2,"coin",3)\n'
    )
    cut = run("lts", CCS, "coin.0 | ~coin.0", "--format", "json", "--max-states", "2")
    assert (cut.returncode, json.loads(cut.stdout)["complete"], "cut short" in cut.stderr) == (1, False, True)
    infinite = run("lts", UNSORTED / "value-passing.tss", "output(Chan(0), 1, input(Chan(0), 0))")
    assert (infinite.returncode, infinite.stdout) == (1, "")
    assert "the state `input(Chan(0), 0)` is infinitely branching" in infinite.stderr


@needs("dot")
def test_svg_shows_terms_as_text(tmp_path):
    text = 'var x\nconst τ\nop "_ \\ _", "& _ ;", "<b> _"\nrule A: <b> x --&τ;--> x \\ x'
    assert run("lts", "-", "<b> 0", "-o", tmp_path / "a.svg", stdin=text).returncode == 0
    svg = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert all(piece in svg for piece in (">&lt;b&gt; 0<", ">&amp;τ;<", ">0 \\ 0<"))
    assert run("lts", "-", "<b> 0", "--format", "aut", stdin=text).stdout.isascii()


def test_svg_without_graphviz_says_how_to_get_it(tmp_path):
    result = run("lts", CCS, "0", "--format", "svg", env={"PATH": str(tmp_path)})
    assert (result.returncode, "apt install graphviz" in result.stderr) == (2, True)


@pytest.mark.parametrize("target", ["g^{400}(x)", "pair(x, x)"])
def test_lts_stops_at_states_that_keep_growing(target):
    result = run("lts", "-", "c", "--format", "aut", stdin=rules(f"x --> {target}"))
    assert (result.returncode, "cut short: a state outgrows" in result.stderr) == (1, True)


def test_lts_refuses_an_ending_that_it_cannot_write(tmp_path):
    assert run("lts", CCS, "0", "-o", tmp_path / "a.png").returncode == 2
    assert not list(tmp_path.iterdir())


def test_a_derivation_shows_its_negative_premises():
    text = rules("{ x --j-/-> for j where j > i }, y_{i} --a-/-> / (i, x, y_{i}) --a--> c")
    lines = run("step", "-", "(1, c, d)", "--proof", stdin=text).stdout.splitlines()
    assert [line.strip() for line in lines[2:4]] == ["├─ { c --j-/-> for j where j >= 2 }", "└─ d --a-/->"]


def test_an_underline_is_placed_by_the_width_of_characters():
    shown = run("check", "-", stdin="const 名前\nrule A: 名前 --> 未知\n").stdout
    assert "2 | rule A: 名前 --> 未知\n  |                  ^^^^" in shown
