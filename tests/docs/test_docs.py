import json
import os
import re
import subprocess
import sys

import pytest

from tests.docs.diagnostics_page import page
from tests.support import BIN, ROOT, diagnostics
from tss import __version__
from tss.core.properties import BY_NAME
from tss.diagnostics.manual import ENTRIES
from tss.syntax.lexical import KEYWORDS

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text_of(path):
    return (ROOT / path).read_text(encoding="utf-8")


def test_the_diagnostics_page_is_up_to_date():
    assert text_of("docs/diagnostics.md") == page(), "run `make docs`"


@pytest.mark.parametrize("entry", [entry for entry in ENTRIES if entry.example], ids=lambda entry: entry.code)
def test_each_example_raises_its_code(entry):
    assert entry.code in {diagnostic.code for diagnostic in diagnostics(entry.example)}


def transcripts(text, folder):
    """Follows a page: writes its named files, applies its diffs, and runs its commands.

    Yields both outputs.
    """
    (folder / "examples").symlink_to(ROOT / "examples")
    environment = os.environ | {
        "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
        "PYTHONIOENCODING": "utf-8",
        "COLUMNS": "",
    }
    options = {
        "cwd": folder,
        "env": environment,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
        "encoding": "utf-8",
    }
    for language, name, body in BLOCK.findall(text):
        if language == "tss" and name:
            with (folder / name).open("a", encoding="utf-8") as file:
                file.write(body)
        elif language == "diff":
            old, new = (
                "".join(line[1:] for line in body.splitlines(True) if line[0] != sign) for sign in "+-"
            )
            (folder / name).write_text((folder / name).read_text().replace(old, new))
        elif language == "console":
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE):
                yield shown, subprocess.run(command, shell=True, **options).stdout
        elif language == "python":
            printed = "".join(f"{line}\n" for line in re.findall(r"  # (.*)", body))
            yield printed, subprocess.run([sys.executable, "-c", body], **options).stdout


@pytest.mark.parametrize(
    "name", ["README.md", "docs/tutorial.md", "docs/checks.md", "docs/commands.md", "docs/python.md"]
)
def test_commands_print_what_the_page_shows(name, tmp_path):
    found = list(transcripts(text_of(name), tmp_path))
    assert found
    for shown, printed in found:
        # A last line of three dots stands for the rest.
        assert (
            printed.startswith(shown[:-4])
            if shown.endswith("\n...\n")
            else printed.rstrip() == shown.rstrip()
        ), printed


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\(([^):]+)\)", text_of(path))):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        assert not anchor or anchor in [
            h.lower().replace(" ", "-") for h in re.findall("(?m)^#+ (.*)", text_of(linked))
        ]


def test_the_editors_know_the_grammars_keywords():
    grammar = text_of("grammar/tss.lark")
    starts = set(re.findall(r'^[a-z]+: +"(\w+)"', grammar, re.MULTILINE))
    inner = set(re.findall(r'"([a-z]+)"', grammar)) - starts
    inner |= {word for pattern in re.findall(r"/\(?([a-z|]+)\)?\\b", grammar) for word in pattern.split("|")}
    assert starts == set(KEYWORDS)

    patterns = {
        p.get("name"): p["match"]
        for p in json.loads(text_of("editors/vscode/syntaxes/tss.tmLanguage.json"))["patterns"]
    }
    vim = text_of("editors/neovim/syntax/tss.vim")
    for expected, scope, group in (
        (starts, "storage.type.tss", "tssDeclaration"),
        (inner, "keyword.control.tss", "tssKeyword"),
        (set(BY_NAME), "support.type.property.tss", "tssProperty"),
    ):
        assert set(re.search(r"\(([\w|-]+)\)", patterns[scope])[1].split("|")) == expected
        listed = re.search(rf"syntax \w+ {group} (?:.*\\%\()?(.*)", vim)[1]
        assert set(re.findall(r"[a-z][a-z-]+", listed)) == expected


def test_the_extension_has_the_servers_version():
    assert json.loads(text_of("editors/vscode/package.json"))["version"] == __version__
