"""A file's name is only a name, whatever it would mean in a URI or in SQL."""

import os
import shutil
import zipfile

import pandas as pd
import pyogrio
import pytest

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from standcarbon.standalone import vector
from support import EUCALYPTUS, EUCALYPTUS_STOCK, SQUARE_HECTARES, estate, saved

NAMES = ["Atenção!", "a;b", "x.zip!y", "50% #1 & [a] {b} d'Água, (c)=$~+@"]
NAMES += ["why?", 'zip:a"b'] if os.name != "nt" else []
FORMATS = ["gpkg", "shp", "geojson", "fgb", "csv", "xlsx"]
STANDS = estate([EUCALYPTUS | {"id": number} for number in range(3)])
CARBON = [pytest.approx(EUCALYPTUS_STOCK * SQUARE_HECTARES)] * 3


def copy_as(path, target):
    """With its other parts. The tests' own reading and writing keeps to plain names."""
    target.parent.mkdir(exist_ok=True)
    for part in path.parent.iterdir():
        if part.stem == path.stem and part.is_file():
            shutil.copy(part, target.with_suffix(part.suffix))
    return target


def carbon_in(path, plain):
    read = {".csv": pd.read_csv, ".xlsx": pd.read_excel}.get(path.suffix, pyogrio.read_dataframe)
    return read(copy_as(path, plain / f"copy{path.suffix}")).c_t.tolist()


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("door", ["shell", "toolbox"])
def test_names_of_files_and_folders(request, monkeypatch, tmp_path, door, name, suffix):
    monkeypatch.setattr(vector, "_ROWS", 2)
    # A shapefile where it can be, so that no output is spared GDAL by the fast path.
    kind = suffix if suffix in ("geojson", "fgb") else "gpkg" if suffix == "shp" else "shp"
    source = copy_as(saved(STANDS, tmp_path / f"in.{kind}"), tmp_path / f"in {name}" / f"{name}.{kind}")
    out = tmp_path / name / f"{name}.{suffix}"
    monkeypatch.chdir(tmp_path)
    if door == "shell":
        standalone.estimate(source.relative_to(tmp_path), out.relative_to(tmp_path))
    else:
        request.getfixturevalue("toolbox")("estimate", INPUT=source, OUTPUT=out)
    assert carbon_in(out, tmp_path / "plain") == CARBON
    assert all(file.name.startswith(f"{name}.") for file in out.parent.iterdir())
    assert {file.name for file in tmp_path.iterdir() if file.stem != "in"} == {name, f"in {name}", "plain"}


@pytest.mark.parametrize("kind", ["shp", "gpkg"])
def test_an_escape_in_a_name_is_not_undone(tmp_path, kind):
    source = copy_as(saved(STANDS, tmp_path / f"in.{kind}"), tmp_path / "a%20b" / f"a%20b.{kind}")
    standalone.estimate(source, tmp_path / "c%20d.gpkg")
    assert carbon_in(tmp_path / "c%20d.gpkg", tmp_path / "plain") == CARBON


@pytest.mark.parametrize("name", NAMES[:2])
@pytest.mark.parametrize("kind", ["shp", "gpkg"])
def test_a_zip(tmp_path, name, kind):
    saved(STANDS, tmp_path / f"in.{kind}")
    with zipfile.ZipFile(tmp_path / f"{name}.zip", "w") as archive:
        for part in tmp_path.glob("in.*"):
            archive.write(part, name + part.suffix)
    assert standalone.estimate(tmp_path / f"{name}.zip").c_t.tolist() == CARBON


def test_the_file_after_the_mark_is_not_read_instead(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    copy_as(saved(STANDS, tmp_path / "in.geojson"), tmp_path / "new!old.geojson")
    saved(STANDS[:1], tmp_path / "old.geojson")
    assert standalone.estimate("new!old.geojson").c_t.tolist() == CARBON


@pytest.mark.parametrize("suffix", FORMATS[:4])
def test_an_ending_in_capitals(tmp_path, suffix):
    out = tmp_path / f"OUT.{suffix.upper()}"
    standalone.estimate(STANDS, out)
    assert pyogrio.read_dataframe(out).c_t.tolist() == CARBON


@pytest.mark.parametrize("suffix", FORMATS[:4])
def test_a_writer_that_wrote_nothing_is_caught(monkeypatch, tmp_path, suffix):
    monkeypatch.setattr(vector, "write", lambda *arguments: None)
    with pytest.raises(StandCarbonError, match="the file is incomplete"):
        standalone.estimate(STANDS, tmp_path / f"out.{suffix}")
    assert not list(tmp_path.iterdir())
