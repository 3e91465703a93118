"""Files that another program has open, saves to during a run, or has left journals beside."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import pyogrio
import pytest

from standcarbon import standalone
from standcarbon.core.commands import COMMANDS
from standcarbon.core.commands.execute import execute
from standcarbon.core.commands.reporter import Reporter
from standcarbon.core.errors import StandCarbonError
from standcarbon.core.files import geopackage
from standcarbon.standalone import vector
from standcarbon.standalone.door import FileDoor
from support import EUCALYPTUS, EUCALYPTUS_STOCK, SQUARE_HECTARES, estate, python, saved

on_windows = pytest.mark.skipif(os.name != "nt", reason="only Windows keeps an open file from being replaced")
ROUTES = ["sqlite", "pyogrio"]
EDITOR = """
import json, sqlite3, sys
database = sqlite3.connect(sys.argv[1], isolation_level=None)
# The spatial index's triggers name these, and no test reads the index.
for function in ("IsEmpty", "MinX", "MaxX", "MinY", "MaxY"):
    database.create_function("ST_" + function, 1, lambda shape: None)
for line in sys.stdin:
    print(json.dumps(database.execute(line).fetchall()), flush=True)
"""


class Meanwhile(Reporter):
    """Does something once, when the run has come past a point of its progress bar."""

    def __init__(self, action, point):
        self.actions, self.point = [action], point

    def progress(self, fraction):
        if fraction >= self.point and self.actions:
            self.actions.pop()()


def estimate_while(action, point, source, out):
    execute(COMMANDS["estimate"], {"input": str(source), "output": str(out)}, FileDoor(), Meanwhile(action, point))


def stands(path, count=3, **options):
    return saved(estate([EUCALYPTUS | {"id": number} for number in range(count)]), path, **options)


@contextmanager
def editor(path, journal="wal"):
    """Gives a function that runs SQL in another process, which keeps the file open as QGIS does for editing."""
    command = [sys.executable, "-c", EDITOR, str(path)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def run(sql):
            print(sql, file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        run(f"PRAGMA journal_mode = {journal}")
        run("SELECT count(*) FROM sqlite_master")
        yield run


def query(path, sql):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(sql).fetchall()


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def crash_while_editing(path, journal, table):
    """Leaves the journals behind, as a crash of QGIS does."""
    with editor(path, journal) as edit:
        if journal == "wal":
            edit("VACUUM")
        else:
            edit("PRAGMA synchronous = OFF")
            edit("BEGIN")
        edit(f"UPDATE {table} SET ht = 11")
        # Windows locks part of the -shm file, whose content SQLite rebuilds anyway.
        left = {file: b"" if file.name.endswith("-shm") else file.read_bytes() for file in path.parent.glob("*.gpkg-*")}
    assert any(left.values())
    for file, data in left.items():
        file.write_bytes(data)


@pytest.mark.parametrize("source", ["in.gpkg", "in.shp"])
@pytest.mark.parametrize(
    ("journal", "fate"),
    [("wal", "deleted"), ("delete", "deleted"), ("wal", "emptied"), ("wal", "replaced"), ("wal", "kept")],
)
def test_journals_left_beside_an_output(tmp_path, source, journal, fate):
    out = tmp_path / "out.gpkg"
    standalone.estimate(estate([EUCALYPTUS]), out)
    crash_while_editing(out, journal, "out")
    if fate == "deleted":
        out.unlink()
    elif fate == "emptied":
        out.write_bytes(b"")
    elif fate == "replaced":
        shutil.copy(saved(estate([{"road": "BR-277"}]), tmp_path / "roads.gpkg"), out)
    standalone.estimate(stands(tmp_path / source), out)
    assert query(out, "SELECT ht FROM out") == [(23,)] * 3
    assert query(out, "PRAGMA integrity_check") == [("ok",)]
    assert fate != "replaced" or query(out, "SELECT road FROM roads") == [("BR-277",)]
    assert not list(tmp_path.glob("out.gpkg-*"))


def test_another_files_log_beside_an_input_is_refused(cli, tmp_path):
    (tmp_path / "in").mkdir()
    source = stands(tmp_path / "in/stands.gpkg")
    crash_while_editing(source, "wal", "stands")
    shutil.copy(stands(tmp_path / "new.gpkg", 5, layer="stands"), source)
    before = contents(source.parent)
    assert "delete stands.gpkg-wal" in cli("estimate", source, "-o", tmp_path / "out.csv")[1]
    assert "delete stands.gpkg-wal" in cli("batch", source.parent, "-o", tmp_path / "out")[1]
    assert contents(source.parent) == before


@pytest.mark.parametrize("route", ROUTES)
def test_an_inputs_own_log_is_read(monkeypatch, tmp_path, route):
    monkeypatch.setattr(geopackage, "ENABLED", route == "sqlite")
    source = stands(tmp_path / "stands.gpkg")
    with editor(source) as edit:
        edit("DELETE FROM stands WHERE id = 0")
        standalone.estimate(source, tmp_path / "out.gpkg")
    assert query(tmp_path / "out.gpkg", "SELECT id FROM out") == [(1,), (2,)]


@pytest.mark.parametrize("journal", ["wal", "delete"])
@pytest.mark.parametrize("point", [0.3, 1.0])
def test_an_edit_to_another_layer_of_the_output_survives(tmp_path, journal, point):
    out = saved(estate([{"road": "BR-277"}]), tmp_path / "all.gpkg", layer="roads")
    with editor(out, journal) as edit:
        run = (lambda: edit("UPDATE roads SET road = 'BR-376'"), point, stands(tmp_path / "in.gpkg"), out)
        if point < 1:
            estimate_while(*run)
        else:
            with pytest.raises(StandCarbonError, match=r"all\.gpkg.*another program saved to it"):
                estimate_while(*run)
    assert query(out, "SELECT road FROM roads") == [("BR-376",)]
    assert set(pyogrio.list_layers(out)[:, 0]) == ({"roads", "all", "layer_styles"} if point < 1 else {"roads"})


def test_an_output_that_appears_during_the_run_is_kept(tmp_path):
    out = tmp_path / "out.gpkg"
    with pytest.raises(StandCarbonError, match="another program saved to it"):
        estimate_while(lambda: stands(out, layer="theirs"), 1.0, stands(tmp_path / "in.gpkg"), out)
    assert pyogrio.list_layers(out)[:, 0].tolist() == ["theirs"]


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("journal", ["wal", "delete"])
@pytest.mark.parametrize(("point", "target"), [(0.15, "csv"), (0.7, "gpkg"), (0.7, "geojson")])
def test_an_edit_to_the_input_is_never_half_read(monkeypatch, tmp_path, route, journal, point, target):
    monkeypatch.setattr(geopackage, "ENABLED", route == "sqlite")
    monkeypatch.setattr(vector, "_ROWS", 2)
    source, out = stands(tmp_path / "stands.gpkg"), tmp_path / f"out.{target}"
    change = "UPDATE stands SET ht = 30, geom = (SELECT geom FROM stands WHERE id = 2) WHERE id = 0"
    with editor(source, journal) as edit, pytest.raises(StandCarbonError, match=r"stands\.gpkg changed during"):
        estimate_while(lambda: edit(change), point, source, out)
    assert not out.exists()


def test_an_edit_to_a_large_shapefile_is_never_half_read(monkeypatch, tmp_path):
    monkeypatch.setattr(vector, "_ROWS", 2)
    source = stands(tmp_path / "stands.shp")
    with pytest.raises(StandCarbonError, match=r"stands\.shp changed during"):
        estimate_while(lambda: stands(source, 4), 0.15, source, tmp_path / "out.csv")


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("journal", ["wal", "delete"])
def test_writing_into_the_inputs_own_open_geopackage(monkeypatch, tmp_path, route, journal):
    monkeypatch.setattr(geopackage, "ENABLED", route == "sqlite")
    monkeypatch.setattr(vector, "_ROWS", 2)
    source = stands(tmp_path / "stands.gpkg")
    with editor(source, journal) as edit:
        edit("DELETE FROM stands WHERE id = 0")
        for _ in range(2):
            standalone.estimate(f"{source}|layername=stands", f"{source}|layername=carbon")
        total = edit("SELECT sum(c_t) FROM carbon")[0][0]
    assert total == pytest.approx(2 * EUCALYPTUS_STOCK * SQUARE_HECTARES)
    assert query(source, "SELECT id FROM stands") == [(1,), (2,)]


@pytest.mark.parametrize("editing", [False, True])
def test_the_toolbox_writes_into_a_geopackage_that_it_has_loaded(toolbox, tmp_path, editing):
    from qgis.core import QgsVectorLayer

    source = stands(tmp_path / "stands.gpkg")
    saved(estate([{"id": number, "ht": 23} for number in range(3)]), source, layer="heights")
    shown, table = (QgsVectorLayer(f"{source}|layername={name}") for name in ("stands", "heights"))
    if editing:
        table.startEditing()
    for _ in range(2):
        toolbox("estimate", INPUT=shown, TABLE=table, OUTPUT=f"{source}|layername=carbon")
    table.rollBack()
    del shown, table
    assert query(source, "SELECT c_tha FROM carbon") == [(pytest.approx(EUCALYPTUS_STOCK),)] * 3


def test_a_locked_geopackage_is_found_before_the_work(cli, tmp_path):
    source, out = stands(tmp_path / "in.gpkg"), stands(tmp_path / "out.gpkg")
    with editor(out) as edit:
        edit("BEGIN IMMEDIATE")
        status, log = cli("estimate", source, "-o", out)
    assert (status, "database is locked" in log, "Columns of" in log) == (2, True, False)


def test_a_lock_taken_at_the_last_moment_is_not_waited_for(tmp_path):
    code = """
import sqlite3, sys
from pathlib import Path
from standcarbon.core.files import staging
other = sqlite3.connect(sys.argv[2])
other.execute("BEGIN IMMEDIATE")
staging.copy_database(Path(sys.argv[1]), Path(sys.argv[2]))
"""
    assert "database is locked" in python(code, stands(tmp_path / "a.gpkg"), stands(tmp_path / "b.gpkg")).stderr


def project(cli, example, years, out, series):
    return cli("project", example / "stands.gpkg", "--years", years, "-o", out, "--series", series)


@pytest.mark.parametrize("error", [PermissionError, KeyboardInterrupt])
@pytest.mark.parametrize("last", ["a.shp", "a.dbf", "b.csv", "a.shp.run.json"])
def test_a_failed_or_cancelled_move_puts_every_old_file_back(cli, monkeypatch, example, tmp_path, error, last):
    project(cli, example, 1, tmp_path / "a.shp", tmp_path / "b.csv")
    before, replace = contents(tmp_path), Path.replace

    def failing(draft, target):
        if draft.name == target.name == last:
            raise error
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", failing)
    assert project(cli, example, 2, tmp_path / "a.shp", tmp_path / "b.csv")[0] in (2, 130)
    assert contents(tmp_path) == before


def test_an_open_geopackage_is_put_back_if_the_next_output_fails(example, tmp_path):
    first, second = stands(tmp_path / "a.gpkg"), stands(tmp_path / "b.gpkg")
    given = {"input": str(example / "stands.gpkg"), "years": 1, "output": str(first), "series": str(second)}
    with editor(first), editor(second) as edit, pytest.raises(StandCarbonError, match="another program saved"):
        execute(COMMANDS["project"], given, FileDoor(), Meanwhile(lambda: edit("DELETE FROM b"), 1.0))
    assert query(first, "SELECT count(*) FROM a") == [(3,)]


def test_an_old_record_does_not_stay_beside_a_new_file(tmp_path):
    standalone.estimate(estate([EUCALYPTUS]), tmp_path / "out.csv")
    standalone.summarize(standalone.estimate(estate([EUCALYPTUS] * 2)), tmp_path / "out.csv")
    assert list(contents(tmp_path)) == ["out.csv"]


@on_windows
@pytest.mark.parametrize(
    "held",
    [["a.gpkg", "b.csv"], ["a.shp"], ["a.dbf"], ["a.prj"], ["a.shp.run.json"]],
    ids="+".join,
)
def test_a_held_output_is_found_before_the_work(cli, example, tmp_path, held):
    outputs = (tmp_path / ("a.gpkg" if "a.gpkg" in held else "a.shp"), tmp_path / "b.csv")
    project(cli, example, 1, *outputs)
    before = contents(tmp_path)
    with ExitStack() as others:
        for name in held:
            others.enter_context((tmp_path / name).open("rb"))
        status, log = project(cli, example, 2, *outputs)
    assert (status, "Columns of" in log) == (2, False)
    assert f"{held[-1]} cannot be written: another program has it open" in log
    assert contents(tmp_path) == before


@on_windows
def test_an_output_opened_during_the_run_stops_them_all(cli, example, tmp_path):
    out, series = tmp_path / "a.gpkg", tmp_path / "b.csv"
    project(cli, example, 1, out, series)
    before = contents(tmp_path)
    given = {"input": str(example / "stands.gpkg"), "years": 2, "output": str(out), "series": str(series)}
    with ExitStack() as others, pytest.raises(StandCarbonError, match=r"b\.csv cannot be written"):
        hold = Meanwhile(lambda: [others.enter_context(path.open("rb")) for path in (out, series)], 1.0)
        execute(COMMANDS["project"], given, FileDoor(), hold)
    assert contents(tmp_path) == before


@on_windows
def test_a_held_summary_stops_a_batch_before_any_file(cli, tmp_path):
    (tmp_path / "in").mkdir()
    stands(tmp_path / "in/a.gpkg")
    cli("batch", tmp_path / "in", "-o", tmp_path / "out")
    stands(tmp_path / "in/b.gpkg")
    with (tmp_path / "out/summary.csv").open("rb"):
        assert cli("batch", tmp_path / "in", "-o", tmp_path / "out", "--jobs", 1)[0] == 2
    assert list(contents(tmp_path / "out/results")) == ["a.gpkg"]


def test_held_geopackages_are_written_all_the_same(cli, example, tmp_path):
    outputs = (stands(tmp_path / "a.gpkg"), stands(tmp_path / "b.gpkg"))
    with outputs[0].open("rb"), outputs[1].open("rb"):
        assert project(cli, example, 1, *outputs)[0] == 0
    assert query(outputs[0], "SELECT count(*) FROM a") == [(24,)]
    assert sorted(contents(tmp_path)) == ["a.gpkg", "b.gpkg"]
