"""The zip, the wheel and a git install, each away from the checkout."""

import configparser
import shutil
import subprocess
import sys
import zipfile

import pytest

import make_zip
import standcarbon
from support import ROOT, qgis_process


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=cwd)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_zip_runs_in_an_empty_profile(processing, example, tmp_path):
    with zipfile.ZipFile(make_zip.build(tmp_path)) as archive:
        archive.extractall(tmp_path / "profile/profiles/default/python/plugins")
    arguments = [f"--INPUT={example / 'stands.gpkg'}", f"--OUTPUT={tmp_path / 'out.gpkg'}"]
    done = qgis_process(tmp_path / "profile", "run", "standcarbon:estimate", *arguments)
    assert "22 ok, 1 with a warning, 1 failed" in done.stdout, done.stderr


def test_metadata_suits_the_plugin_repository():
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    general = metadata["general"]
    assert {"name", "qgisminimumversion", "description", "about", "author", "email", "repository"} <= set(general)
    assert general["version"] == standcarbon.__version__
    assert (ROOT / general["icon"]).is_file()


@pytest.mark.installs
def test_wheel_and_git_installs_run_without_qgis(tmp_path):
    source = tmp_path / "any-name"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "dist", "output", "*.egg-info", "__pycache__")
    )
    for step in (
        ["init", "-q"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-qm", "x"],
    ):
        run("git", *step, cwd=source)
    run(sys.executable, "-m", "venv", "clean", cwd=tmp_path)
    pip, program = [tmp_path / "clean/bin/pip", "--quiet"], tmp_path / "clean/bin/standcarbon"
    run(*pip, "wheel", "--no-deps", source, cwd=tmp_path)
    wheel = next(tmp_path.glob("*.whl"))
    with zipfile.ZipFile(wheel) as built, zipfile.ZipFile(make_zip.build(tmp_path)) as plugin:
        assert "standcarbon/py.typed" in built.namelist()
        assert {name for name in plugin.namelist() if name.count("/") > 1} <= set(built.namelist())
    for index, requirement in enumerate((wheel, f"git+file://{source}")):
        run(*pip, "install", requirement, cwd=tmp_path)
        run(program, "example", f"estate{index}", cwd=tmp_path)
        assert "22 ok" in run(program, "estimate", f"estate{index}/stands.gpkg", "-o", "out.shp", cwd=tmp_path)
        run(*pip, "uninstall", "--yes", "standcarbon", cwd=tmp_path)
