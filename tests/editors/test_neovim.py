import os
import shutil
import subprocess
from pathlib import Path

from tests.support import BIN, EXAMPLES, ROOT


def test_real_neovim(tmp_path):
    plugin = shutil.copytree(ROOT / "editors" / "neovim", tmp_path / "plugin")
    examples = shutil.copytree(EXAMPLES, tmp_path / "my examples")
    homes = {f"XDG_{name}_HOME": str(tmp_path) for name in ("STATE", "CACHE", "DATA", "CONFIG")}
    result = subprocess.run(
        [
            BIN / "nvim",
            "--clean",
            "--headless",
            "-l",
            Path(__file__).with_name("neovim.lua"),
            plugin,
            examples,
        ],
        env=os.environ | homes | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert result.returncode == 0, result.stderr
    assert "all steps passed" in result.stderr
