"""Whatever goes wrong, the earlier output stays whole and the message says why."""

import os
import signal
import sqlite3
import zipfile
from contextlib import closing

import pandas as pd
import pyogrio
import pytest

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from standcarbon.core.files.record_store import load_record
from standcarbon.core.ground import limits
from support import EUCALYPTUS, estate, python, saved, written

SHELL = """
import sys
from standcarbon.standalone.cli import main
sys.exit(main(["estimate", sys.argv[1], "-o", sys.argv[2]]))
"""
TOOLBOX = """
import sys, headless
try: processing.run("standcarbon:estimate", {"INPUT": sys.argv[1], "OUTPUT": sys.argv[2]})
except Exception as error: print(error, file=sys.stderr); headless.leave(2)
headless.leave(0)
"""
# The system refuses to grow a file past this, as it does on a full disk.
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))"
SIGNAL_IN_MID_WRITE = """
import os
from standcarbon.standalone.terminal import Terminal
Terminal.progress = lambda self, done: done > 0.7 and os.kill(os.getpid(), {})
"""


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder, stands = tmp_path_factory.mktemp("inputs"), estate([EUCALYPTUS | {"id": n} for n in range(6_000)])
    return {suffix: saved(stands, folder / f"in.{suffix}") for suffix in ("gpkg", "shp")}


def earlier_output(path):
    standalone.estimate(estate([EUCALYPTUS]), path)
    return contents(path.parent)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


ROUTES = [("gpkg", "gpkg"), ("shp", "gpkg"), ("gpkg", "shp"), ("gpkg", "csv"), ("gpkg", "geojson")]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no signals between processes")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT", "SIGTERM"])
@pytest.mark.parametrize(("source", "target"), ROUTES[:4])
def test_a_kill_or_cancel_in_mid_write(inputs, tmp_path, source, target, name):
    sent = getattr(signal, name)
    before = earlier_output(tmp_path / f"out.{target}")
    done = python(SIGNAL_IN_MID_WRITE.format(int(sent)) + SHELL, inputs[source], tmp_path / f"out.{target}")
    assert contents(tmp_path) == before
    if sent == signal.SIGKILL:
        assert done.returncode == -sent
        assert list(tmp_path.glob(".standcarbon-draft-*/out.*"))
    else:
        assert "Cancelled" in done.stderr
        assert len(list(tmp_path.iterdir())) == len(before)


@pytest.mark.parametrize("door", ["shell", "toolbox"])
@pytest.mark.parametrize(("source", "target"), ROUTES)
def test_a_full_disk(processing, inputs, tmp_path, door, source, target):
    before = earlier_output(tmp_path / f"out.{target}")
    code = (
        FULL_DISK + SHELL
        if door == "shell"
        else "import headless; processing = headless.start()\n" + FULL_DISK + TOOLBOX
    )
    done = python(code, inputs[source], tmp_path / f"out.{target}")
    assert done.returncode == 2, done.stderr
    assert "free some disk space" in done.stderr
    assert door == "toolbox" or "Traceback" not in done.stderr
    assert contents(tmp_path) == before
    assert len(list(tmp_path.iterdir())) == len(before)


def test_read_only_and_locked_outputs(cli, inputs, tmp_path):
    out = tmp_path / "out.gpkg"
    before = earlier_output(out)
    out.chmod(0o444)
    assert "is read-only" in cli("estimate", inputs["gpkg"], "-o", out)[1]
    out.chmod(0o644)
    with closing(sqlite3.connect(out)) as other:
        other.execute("BEGIN EXCLUSIVE")
        assert "database is locked. Close it in other programs" in cli("estimate", inputs["gpkg"], "-o", out)[1]
    assert contents(tmp_path) == before


def test_no_output_is_replaced_unless_all_can_be(cli, example, tmp_path):
    before = earlier_output(tmp_path / "a.csv") | earlier_output(tmp_path / "z.gpkg")
    with closing(sqlite3.connect(tmp_path / "z.gpkg")) as other:
        other.execute("BEGIN IMMEDIATE")
        assert (
            cli(
                "project",
                example / "stands.gpkg",
                "--years",
                1,
                "-o",
                tmp_path / "z.gpkg",
                "--series",
                tmp_path / "a.csv",
            )[0]
            == 2
        )
    assert contents(tmp_path) == before


@pytest.mark.parametrize("door", ["shell", "toolbox"])
def test_a_geopackage_keeps_its_other_layers(toolbox, example, tmp_path, door):
    out = saved(estate([{"road": "BR-277"}]), tmp_path / "all.gpkg", layer="roads")
    for pools in ("total", "stem"):
        if door == "shell":
            standalone.estimate(example / "stands.gpkg", f"{out}|layername=carbon", pools=pools)
        else:
            toolbox(
                "estimate",
                INPUT=example / "stands.gpkg",
                POOLS=pools,
                OUTPUT=f"ogr:dbname='{out}' table=\"carbon\" (geom)",
            )
    assert pyogrio.list_layers(out)[:, 0].tolist() == ["roads", "carbon", "layer_styles"]
    assert pyogrio.read_dataframe(out, layer="roads").road[0] == "BR-277"
    assert pyogrio.read_info(out, layer="carbon")["features"] == 24
    assert load_record(out, "carbon")["pools"] == "stem"


def test_an_output_that_qgis_has_open_is_updated_in_place(toolbox, example, tmp_path):
    from qgis.core import QgsVectorLayer

    earlier_output(tmp_path / "out.gpkg")
    shown = QgsVectorLayer(str(tmp_path / "out.gpkg"))
    shown.startEditing()
    toolbox("estimate", INPUT=example / "stands.gpkg", OUTPUT=tmp_path / "out.gpkg")
    shown.rollBack()
    del shown
    with closing(sqlite3.connect(tmp_path / "out.gpkg")) as database:
        assert database.execute("SELECT count(*) FROM out").fetchone() == (24,)
        assert database.execute("PRAGMA integrity_check").fetchone() == ("ok",)


def test_output_onto_an_input_is_refused(cli, toolbox, tmp_path):
    from qgis.core import QgsVectorLayer

    source, table = saved(estate([EUCALYPTUS]), tmp_path / "in.gpkg"), written(tmp_path / "t.csv", "id\n1\n")
    (tmp_path / "link.gpkg").symlink_to(source)
    before = contents(tmp_path)
    for out in (source, tmp_path / "link.gpkg", table):
        assert "is an input of this run" in cli("estimate", source, "--table", table, "-o", out)[1]
    with pytest.raises(Exception, match="is an input of this run"):
        toolbox("estimate", INPUT=QgsVectorLayer(str(source)), OUTPUT=source)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("in.shp", r"\.shp file is truncated"),
        ("in.dbf", r"\.dbf file is truncated"),
        ("in.xlsx", "corrupt"),
        ("in.gpkg", "cannot be read"),
        ("in.geojson", "cannot be read"),
    ],
)
def test_damaged_files_are_named_as_such(toolbox, tmp_path, name, message):
    stands, damaged = estate([EUCALYPTUS] * 900), tmp_path / name
    source = damaged.with_suffix(".shp") if name == "in.dbf" else damaged
    pd.DataFrame([EUCALYPTUS]).to_excel(source) if name == "in.xlsx" else saved(stands, source)
    damaged.write_bytes(damaged.read_bytes()[: damaged.stat().st_size // 2])
    with pytest.raises(StandCarbonError, match=message):
        standalone.estimate(source)
    with pytest.raises(Exception, match=message):
        toolbox("estimate", INPUT=source)


def test_limits(toolbox, example, tmp_path):
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w") as archive:
        archive.writestr("sheet.xml", "x")
        archive.getinfo("sheet.xml").file_size = limits.UNPACKED_BYTES + 1
    many = pd.DataFrame({"age": [3] * 11_000, "ba": 15, "site": 27})
    for action, message in (
        (
            lambda: standalone.estimate(written(tmp_path / "wide.csv", "a," * 1_001 + "b\n")),
            "Columns in wide.csv: 1,002",
        ),
        (lambda: standalone.estimate(tmp_path / "big.xlsx"), "Unpacked bytes"),
        (lambda: standalone.estimate(many, draws=10**6), "from 100 to 100,000"),
        (lambda: standalone.project(many, species="urograndis", years=500, series=True), "Projection rows"),
    ):
        with pytest.raises(StandCarbonError, match=message):
            action()
    result = toolbox("estimate", INPUT=example / "stands.gpkg")["OUTPUT"]
    with pytest.raises(Exception, match=r"Raster cells.*over the limit"):
        toolbox("raster", INPUT=result, CELL_SIZE=0.1, OUTPUT=tmp_path / "c.tif")
