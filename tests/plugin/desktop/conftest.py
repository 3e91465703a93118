import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

# No question waits for an answer, and no outside host is called.
SETTINGS = """
[app]
askToSaveMemoryLayers=false
plugin_installer\\checkOnStart=false
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
httpsfeedqgisorg\\disabled=true
[plugin-manager]
automatically-check-for-updates=false
[qgis]
checkVersion=false
enableMacros=Never
[PythonPlugins]
processing=true
"""


@pytest.fixture
def desktop(processing, tmp_path):
    if not shutil.which("xvfb-run"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Xvfb is not installed")
    settings = tmp_path / "profiles/default/QGIS/QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(SETTINGS)

    def start(day, **plan):
        temporary = tmp_path / "temporary"
        temporary.mkdir()
        environment = {name: value for name, value in os.environ.items() if not name.startswith(("QT_", "QGIS_"))}
        environment |= {
            "TMPDIR": str(temporary),
            "PYTHONPATH": os.pathsep.join(path for path in sys.path if path.endswith("site-packages")),
            "DESKTOP_PLAN": json.dumps({"day": day, "folder": tmp_path, **plan}, default=str),
        }
        command = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24", "qgis", "--nologo", "--noversioncheck"]
        command += ["--profiles-path", tmp_path, "--code", Path(__file__).with_name("user.py")]
        command += ["--lang", plan.get("language", "en_US")]
        with (tmp_path / f"{day}.log").open("w") as log:
            qgis = subprocess.Popen(
                command, env=environment, cwd=tmp_path, stdout=log, stderr=log, start_new_session=True
            )
            try:
                qgis.wait(240 + 7 * plan.get("pause", 0))
            except subprocess.TimeoutExpired:
                os.killpg(qgis.pid, signal.SIGKILL)
        shutil.rmtree(temporary)
        assert qgis.returncode == 0, (tmp_path / f"{day}.log").read_text()
        seen = json.loads((tmp_path / "seen.json").read_text())
        assert "fault" not in seen, seen["fault"]
        return seen

    return start
