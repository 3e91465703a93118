"""The tutorial in the real QGIS desktop: the built zip, a fresh profile, default outputs, pauses and a restart."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import geopandas
import pytest

import make_zip
from support import pdf_text, saved, shared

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
        command = ["xvfb-run", "-a", "-s", "-screen 0 1500x950x24", "qgis", "--nologo", "--noversioncheck"]
        command += ["--profiles-path", tmp_path, "--code", Path(__file__).with_name("user.py")]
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


def expect_a_whole_day(desktop, folder, *, stands, pause, count, total, label):
    seen = desktop("first", zip=make_zip.build(folder), stands=stands, pause=pause)
    for name in ("check", "estimate", "map", "report", "raster"):
        assert seen[name]["ok"], name
        assert seen[name]["systems_whole"], name
    assert seen["check"]["active"] != "Problems"
    assert {seen[name]["active"] for name in ("estimate", "map", "report", "raster")} == {"Carbon stock"}
    assert seen["map"]["editors"] == ["Carbon stock"]
    assert any(".pdf" in notice for notice in seen["map"]["notices"])
    assert f"{total:,.2f}" in (folder / "report.html").read_text(encoding="utf-8")
    assert seen["raster"]["results"]["RASTER_C_T"] == pytest.approx(total, abs=0.02)
    raster = subprocess.run(["gdalsrsinfo", "-o", "epsg", folder / "raster.tif"], capture_output=True, text=True)

    reopened = desktop("next")
    assert reopened["stands_drawn"] == [count]
    assert raster.stdout.strip() == reopened["crs"] != ""
    assert all(text in pdf_text(folder / "reopened.pdf") for text in (f"Carbon: {total:,.2f} t C", label))


def test_the_example(desktop, tmp_path):
    expect_a_whole_day(desktop, tmp_path, stands=None, pause=0, count=24, total=22826.62, label="T01")


def test_real_stands_with_real_pauses(desktop, tmp_path):
    stands = geopandas.read_file(shared("real_stands.gpkg")).assign(species="Eucalyptus grandis")
    stands = saved(stands, tmp_path / "real_stands.gpkg")
    expect_a_whole_day(desktop, tmp_path, stands=stands, pause=40, count=105, total=13141.83, label="t C/ha")
