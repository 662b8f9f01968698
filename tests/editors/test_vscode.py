"""Installs the packaged extension into code-server, and has vscode.mjs drive it in Chromium."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from tests.editors.tutorial import tutorial_file
from tests.support import BIN, EXAMPLES, ROOT, UNSORTED

INSTALLED = ROOT / "build" / "code-server"
SETTINGS = {
    "telemetry.telemetryLevel": "off",
    "update.mode": "none",
    "extensions.autoCheckUpdates": False,
    "workbench.startupEditor": "none",
    "workbench.enableExperiments": False,
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "workbench.colorTheme": "Default Dark Modern",
    "chat.disableAIFeatures": True,
    "files.autoSave": "off",
    "editor.minimap.enabled": False,
    "editor.fontFamily": "DejaVu Sans Mono",
}


def test_real_vscode(tmp_path):
    (tmp_path / "tutorial.txt").write_text(tutorial_file(), encoding="utf-8")
    shutil.copytree(EXAMPLES, tmp_path / "my examples", ignore=shutil.ignore_patterns("calculi"))
    shutil.copytree(UNSORTED, tmp_path / "my examples" / "calculi")
    for name, copy in (("lambda.tss", "lambda-calculus.tss"), ("ccs.tss", "sorted-ccs.tss")):
        shutil.copy(EXAMPLES / "calculi" / name, tmp_path / "my examples" / copy)
    (tmp_path / "data" / "User").mkdir(parents=True)
    (tmp_path / "data" / "User" / "settings.json").write_text(json.dumps(SETTINGS))
    # The editor runs with no network, so the bundled wheel's dependencies are fetched first.
    (wheel,) = (ROOT / "editors" / "vscode" / "dist").glob("*.whl")
    subprocess.run([BIN / "pip", "download", "--quiet", "--dest", tmp_path / "wheels", wheel], check=True)
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "python3").symlink_to(Path(sys.executable).resolve())
    environment = os.environ | {
        "PATH": os.pathsep.join(
            [str(tmp_path / "bin"), str(INSTALLED / "node" / "bin"), "/usr/sbin:/usr/bin:/sbin:/bin"]
        ),
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": str(tmp_path / "wheels"),
        "EXTENSIONS_GALLERY": "{}",
        "HOME": str(tmp_path),
    }
    # The bundled wheel must be what runs, whatever the tests themselves import.
    environment.pop("PYTHONPATH", None)
    # VS Code takes its PATH from a login shell.
    (tmp_path / ".profile").write_text(f"PATH={shlex.quote(environment['PATH'])}\n")
    isolated = ["unshare", "--net", *(["--map-root-user"] if os.geteuid() else [])]
    script = [Path(__file__).with_name("vscode.mjs"), ROOT, tmp_path, shutil.which("chromium"), BIN]
    command = [*isolated, "sh", "-c", 'ip link set lo up && exec node "$@"', "sh", *script]
    log = tmp_path / "log"
    with log.open("w") as output:
        process = subprocess.Popen(
            command, env=environment, stdout=output, stderr=output, start_new_session=True
        )
        try:
            process.wait(timeout=900)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode == 0, log.read_text()
    assert "all steps passed" in log.read_text()
