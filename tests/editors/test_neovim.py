import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.editors.tutorial import tutorial_file
from tests.support import BIN, EXAMPLES, ROOT, needs


@pytest.mark.parametrize(
    "script",
    [
        "neovim.lua",
        "neovim-writing.lua",
        "neovim-slips.lua",
        pytest.param("neovim-coq.lua", marks=needs("coqc")),
    ],
)
def test_real_neovim(script, tmp_path):
    plugin = shutil.copytree(ROOT / "editors" / "neovim", tmp_path / "plugin")
    examples = shutil.copytree(EXAMPLES, tmp_path / "my examples")
    tutorial = tmp_path / "tutorial.txt"
    tutorial.write_text(tutorial_file(), encoding="utf-8")
    homes = {f"XDG_{name}_HOME": str(tmp_path) for name in ("STATE", "CACHE", "DATA", "CONFIG")}
    result = subprocess.run(
        [
            BIN / "nvim",
            "--clean",
            "--headless",
            "-l",
            Path(__file__).with_name(script),
            plugin,
            examples,
            tutorial,
        ],
        env=os.environ | homes | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert result.returncode == 0, result.stderr
    assert "all steps passed" in result.stderr
