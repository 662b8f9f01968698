"""What the commands load, and what they leave alone in the process."""

import os
import subprocess
import sys

import pytest

from tests.support import UNSORTED
from tss import files

LIST_MODULES = """
import atexit, sys
from tss.cli.main import main
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
main()
"""


@pytest.mark.parametrize(
    ("args", "unwanted"),
    [
        (["--version"], {"lark", "rich", "tss.syntax"}),
        (["fmt", "--check", UNSORTED / "ccs.tss"], {"rich", "z3", "tss.prove", "tss.refute"}),
    ],
    ids=["version", "fmt"],
)
def test_quick_commands_load_little(args, unwanted):
    command = [sys.executable, "-c", LIST_MODULES, *args]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    assert unwanted & set(result.stderr.split()) == set()


@pytest.mark.skipif(os.name != "posix", reason="only POSIX has a umask")
def test_a_new_file_obeys_the_umask_without_changing_it(tmp_path, monkeypatch):
    set_umask = os.umask
    usual = set_umask(0o027)
    monkeypatch.delattr(os, "umask")
    try:
        files.write_atomically(tmp_path / "new.tex", b"text")
    finally:
        set_umask(usual)
    assert [(path.name, path.stat().st_mode & 0o777) for path in tmp_path.iterdir()] == [("new.tex", 0o640)]
