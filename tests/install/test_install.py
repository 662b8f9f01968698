"""Installs tss as a user would, and runs it away from the checkout."""

import shutil
import subprocess
import sys

import pytest

from tests.lsp.test_faults import TEXT, Server
from tests.support import ROOT, UNSORTED


def call(*command, cwd):
    subprocess.run(command, cwd=cwd, check=True)


def requirement(kind, folder):
    if kind != "git":
        call(sys.executable, "-m", "build", f"--{kind}", "--outdir", folder / "dist", ROOT, cwd=folder)
        return next((folder / "dist").iterdir())
    # A repository of the files as they are now, committed or not.
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in filter(None, subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")):
        if (ROOT / name).exists():
            (folder / "clone" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / "clone" / name)
    for arguments in (
        ["init", "-q"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-qm", "Test"],
    ):
        call("git", *arguments, cwd=folder / "clone")
    return f"git+{(folder / 'clone').as_uri()}"


@pytest.mark.parametrize("kind", ["wheel", "sdist", "git"])
def test_installed_copy_works(kind, tmp_path):
    programs = tmp_path / "venv" / "bin"
    call(sys.executable, "-m", "venv", "venv", cwd=tmp_path)
    call(programs / "pip", "install", "--quiet", requirement(kind, tmp_path), cwd=tmp_path)
    assert list(tmp_path.glob("venv/lib/*/site-packages/tss/py.typed"))
    call(programs / "tss", "check", "--strict", UNSORTED / "guarded-constants.tss", cwd=tmp_path)
    call(programs / "tss", "coq", UNSORTED / "ccs.tss", "-o", "CCS.v", cwd=tmp_path)
    with Server(command=[programs / "tss", "lsp"]) as server:
        server.open(TEXT)
        while not (codes := server.codes()):
            pass
        assert codes == ["property-fails", "source-dependence"]
