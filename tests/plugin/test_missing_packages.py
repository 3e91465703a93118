"""What a QGIS that lacks packages says, and its button, in the real desktop with the zip and no development set-up."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import make_zip
from standcarbon.plugin.system import System, find_python, this_system
from workbook_files import workbook

MENU = "In QGIS, choose Plugins > Stand Carbon > Install the missing packages."
VERSIONED = f"python{sys.version_info[0]}.{sys.version_info[1]}"
# The news feed and the update checks would call outside hosts.
SETTINGS = """[PythonPlugins]
standcarbon=true
processing=true
another=true
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
plugin_installer\\checkOnStart=false
[plugin-manager]
automatically-check-for-updates=false
[qgis]
checkVersion=false
"""
ANOTHER_PLUGIN = """import shapely
class Another:
    def initGui(self): pass
    def unload(self): pass
def classFactory(iface): return Another()
"""


class Desktop:
    """A fresh profile, on a system whose shapely is 1.8 as on Debian 12."""

    def __init__(self, folder):
        self.folder, self.profile = folder, folder / "profiles/default"
        self.packages = self.profile / "standcarbon/packages" / VERSIONED
        with zipfile.ZipFile(make_zip.build(folder)) as archive:
            archive.extractall(self.profile / "python/plugins")
        self.write(self.profile / "QGIS/QGIS3.ini", SETTINGS)
        self.write(folder / "system/shapely/__init__.py", "__version__ = '1.8.5'")
        self.write(
            folder / "system/Shapely-1.8.5.dist-info/METADATA", "Metadata-Version: 2.1\nName: Shapely\nVersion: 1.8.5"
        )
        outside = {name: value for name, value in os.environ.items() if not name.startswith(("QGIS_", "QT_", "PYTHON"))}
        self.environment = outside | {"PATH": "/usr/bin:/bin", "PYTHONPATH": str(folder / "system")}

    def write(self, path, text):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)

    def start(self, name, action="", **variables):
        output, driver = self.folder / f"{name}.json", Path(__file__).with_name("desktop_driver.py")
        command = ["xvfb-run", "-a", "qgis", "--nologo", "--noversioncheck", "--lang", "en"]
        command += ["--profiles-path", self.folder, "--code", driver]
        variables |= {"DRIVER_OUTPUT": str(output), "DRIVER_ACTION": action}
        done = self.run(command, variables)
        assert output.exists(), done.stderr
        seen = json.loads(output.read_text("utf-8"))
        assert "crash" not in seen, seen["crash"]
        return seen

    def process(self, *arguments):
        program = shutil.which("qgis_process.bin") or shutil.which("qgis_process")
        variables = {"QT_QPA_PLATFORM": "offscreen", "QGIS_CUSTOM_CONFIG_PATH": str(self.folder)}
        self.run([program, "plugins", "enable", "standcarbon"], variables)
        done = self.run([program, "run", *arguments], variables)
        return done.stdout + done.stderr

    def run(self, command, variables):
        environment = self.environment | variables
        return subprocess.run(command, env=environment, cwd=self.folder, capture_output=True, text=True, timeout=900)


@pytest.fixture
def desktop(processing, tmp_path):
    if not (shutil.which("xvfb-run") and shutil.which("qgis") and this_system().pip):
        pytest.skip("needs the QGIS desktop, xvfb and pip")
    return Desktop(tmp_path)


@pytest.mark.installs
def test_the_button_installs_into_the_profile_and_the_tools_run(desktop):
    source = workbook(desktop.folder / "in.xls", {"a": [["especie", "volume"], ["urograndis", 200]]})
    run = ["standcarbon:estimate", f"--INPUT={source}", "--OUTPUT=out.csv"]
    assert MENU in desktop.process(*run)
    assert not desktop.packages.exists()

    seen = desktop.start("first", "install")
    assert "shapely 2" in seen["start"]
    assert seen["start"].endswith(MENU)
    assert not seen["pandas_at_start"]
    assert "Stand Carbon" in seen["menus"]
    assert "Installing" in seen["pressed"]
    assert seen["end"] == "Stand Carbon: The packages are installed, and the tools are ready."
    assert (seen["run"], seen["has_placeholder"]) == (22, False)
    (installed,) = desktop.packages.iterdir()
    assert not list(installed.glob("numpy*"))
    assert Path(seen["files"]["shapely"]).is_relative_to(installed)
    assert seen["files"]["numpy"].startswith("/usr/")
    assert "1 ok" in desktop.process(*run)


def test_pip_runs_from_the_wheel_that_python_keeps(monkeypatch):
    monkeypatch.setitem(sys.modules, "pip", None)
    system = this_system()
    if system.pip is None:
        pytest.skip("this Python keeps no wheel of pip")
    assert ".whl" in subprocess.check_output([system.python, *system.pip, "--version"], text=True)


@pytest.mark.installs
def test_where_another_plugin_imports_the_old_shapely_first_a_restart_is_enough(desktop):
    another = desktop.profile / "python/plugins/another"
    desktop.write(another / "__init__.py", ANOTHER_PLUGIN)
    desktop.write(
        another / "metadata.txt", "[general]\nname=Another\ndescription=x\nqgisMinimumVersion=3.0\nversion=1\n"
    )
    seen = desktop.start("first", "install")
    assert seen["end"].endswith("Restart QGIS.")
    assert seen["run"].endswith("Restart QGIS.")
    seen = desktop.start("second")
    assert (seen["start"], seen["run"], seen["pandas_at_start"]) == (None, 22, False)


@pytest.mark.parametrize(
    ("action", "message"), [("install", "Nothing was installed: .*(pandas|shapely)"), ("cancel", "lacks")]
)
def test_a_failed_or_cancelled_install_leaves_nothing(desktop, action, message):
    no_packages = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(desktop.folder), "PIP_CONFIG_FILE": os.devnull}
    seen = desktop.start("first", action, **no_packages)
    assert re.search(message, seen["end"])
    assert list(desktop.packages.iterdir()) == []
    assert MENU in seen["run"]
    assert seen["unloaded"]
    assert "Stand Carbon" not in seen["menus_left"]


@pytest.mark.parametrize(
    ("kind", "pip", "missing", "remedy", "button"),
    [
        ("debian", True, "pandas shapely", MENU, True),
        ("debian", False, "pandas shapely", ": sudo apt install python3-pip", False),
        ("debian", True, "numpy pandas", ": sudo apt install python3-numpy", False),
        ("osgeo4w", True, "pandas shapely", "add python3-pandas, python3-shapely under Advanced Install.", True),
        ("flatpak", False, "pandas shapely", 'pip3 org.qgis.qgis install --user "pandas" "shapely>=2" "numpy==', False),
        ("macos", True, "pandas", MENU, True),
        ("macos", False, "pandas", "Install QGIS 4 or later, which has them.", False),
        ("other", False, "pandas", "Add pip with the system's package manager", False),
    ],
)
def test_each_system_has_one_remedy(kind, pip, missing, remedy, button):
    system = System(kind, Path("python"), ["-m", "pip"] if pip else None)
    assert remedy in system.remedy(missing.split())
    assert system.can_install(missing.split()) == button


@pytest.mark.parametrize(
    ("platform", "prefix", "program", "python"),
    [
        ("win32", "apps/Python312", "bin/qgis-ltr-bin.exe", "apps/Python312/python.exe"),
        ("darwin", "Contents/Frameworks", "Contents/MacOS/QGIS", f"Contents/MacOS/{VERSIONED}"),
        ("linux", "usr", "usr/bin/qgis", f"usr/bin/{VERSIONED}"),
    ],
)
def test_python_is_found_where_the_running_program_is_qgis(tmp_path, platform, prefix, program, python):
    assert find_python(platform, tmp_path / prefix, tmp_path / program) is None
    (tmp_path / python).parent.mkdir(parents=True)
    (tmp_path / python).touch()
    assert find_python(platform, tmp_path / prefix, tmp_path / program) == tmp_path / python
