"""`tss new`, and the calculi that it starts from."""

import re
import shlex

import pytest
from click.testing import CliRunner

from tests.support import ROOT, diagnostics
from tss.cli.main import main
from tss.templates import TEMPLATES, template


def tss(*args):
    return CliRunner().invoke(main, list(map(str, args)))


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_new_file_is_clean_and_runs_as_its_comment_says(name, tmp_path):
    path = tmp_path / "mine.tss"
    assert tss("new", path, "--from", name).exit_code == 0
    text = path.read_text(encoding="utf-8")
    assert tss("check", path).exit_code == tss("fmt", "--check", path).exit_code == 0
    assert [found.message for found in diagnostics(text) if found.severity <= 2] == []
    assert max(map(len, text.splitlines())) <= 80
    command, _, term = shlex.split(re.search("# Try: tss (.*)", text)[1])
    shown = {"ccs": "--tau--> ~tea.0 | 0", "lambda": "λy.λy.y", "imp": "⟨skip, {acc ↦ 12}⟩"}
    assert shown[name] in tss(command, path, term).stdout


def test_nothing_is_overwritten(tmp_path):
    path = tmp_path / "mine.tss"
    path.write_text("mine")
    result = tss("new", path)
    assert (result.exit_code, path.read_text()) == (2, "mine")
    assert "is there already" in " ".join(result.stderr.split())


def test_a_missing_folder_is_an_error(tmp_path):
    result = tss("new", tmp_path / "nowhere" / "mine.tss")
    assert result.exit_code == 2
    assert "cannot write" in result.stderr


def test_a_dash_prints_the_default():
    assert tss("new", "-").stdout == template("ccs")


def test_neovim_offers_every_calculus():
    plugin = (ROOT / "editors/neovim/plugin/tss_new.lua").read_text(encoding="utf-8")
    assert f"{{ {', '.join(map(repr, TEMPLATES))} }}" in plugin
