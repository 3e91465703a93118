import os
import shutil

import geopandas
import pandas as pd
import pytest

from standcarbon import standalone
from standcarbon.standalone.door import FileDoor
from standcarbon.standalone.pool import in_processes
from support import EUCALYPTUS, EUCALYPTUS_STOCK, ROOT, estate, saved, written


@pytest.fixture
def folder(tmp_path):
    """Fifteen hectares in four inputs, which differ in format, CRS and column names."""
    root = tmp_path / "company"
    (root / "sul").mkdir(parents=True)
    for layer, area in (("north", 1), ("a/../south", 2)):
        saved(estate([EUCALYPTUS | {"id": layer, "area": area}]), root / "two.gpkg", layer=layer)
    portuguese = {"Talhão": "01", "espécie": "urograndis", "DAP_cm": 15, "altura": 23, "arv_ha": 1100, "hectares": 4}
    saved(estate([portuguese]).to_crs(4674), root / "sul/mapa.shp")
    written(root / "sul/tabela.csv", "talhao;especie;dap;ht;n;area\n9;urograndis;15;23;1.100;8,0\n")
    written(root / "notes.txt", "Not a table.")
    return root


def statuses(out):
    return pd.read_csv(out / "summary.csv").set_index("source").status.to_dict()


@pytest.mark.parametrize("door", ["shell", "toolbox"])
def test_a_bad_file_is_reported_and_the_rest_go_on(cli, toolbox, folder, door):
    out = folder / "out"
    written(folder / "broken.xlsx", "x")
    if door == "shell":
        status, log = cli("batch", folder, "-o", out, "--jobs", 2)
        assert status == 1
    else:
        assert toolbox("batch", INPUT=folder, OUTPUT=out)["FILES_FAILED"] == 1
        log = toolbox.log
    summary, merged = pd.read_csv(out / "summary.csv"), geopandas.read_file(out / "merged.gpkg")
    assert "broken.xlsx cannot be read: it is corrupt" in log
    assert summary.status.tolist() == ["error", "skipped", "done", "done", "done", "done", "incomplete"]
    assert [summary.total_c_t.iloc[-1], merged.c_t.sum()] == pytest.approx([15 * EUCALYPTUS_STOCK] * 2)
    assert merged.source.tolist() == ["two.gpkg|north", "two.gpkg|a/../south", "sul/mapa.shp", "sul/tabela.csv"]
    assert merged.geometry[0].hausdorff_distance(merged.geometry[2]) < 1e-7
    assert all((out / name).is_file() and ".." not in name for name in summary.result.dropna())
    assert "Revista Árvore" in standalone.report(out / "merged.gpkg")


def test_a_second_run_skips_what_is_unchanged(folder, tmp_path):
    out, model = folder / "out", tmp_path / "own.toml"
    shutil.copy(ROOT / "examples/own-model.toml", model)

    def redone(**options):
        standalone.batch(folder, out, models=model, **options)
        return [name for name, status in statuses(out).items() if status == "done" and name != "TOTAL"]

    assert len(redone()) == 4
    merged = (out / "merged.gpkg").stat().st_mtime_ns
    os.utime(folder / "two.gpkg")
    assert redone() == []
    assert (out / "merged.gpkg").stat().st_mtime_ns == merged
    written(folder / "sul/tabela.csv", "especie;dap;ht;n;area\nurograndis;15;23;1100;9\n")
    assert redone() == ["sul/tabela.csv"]
    assert geopandas.read_file(out / "merged.gpkg").c_area_ha.sum() == 16
    written(model, model.read_text().replace("0.05", "0.06"))
    assert [len(redone()), len(redone(pools="above")), len(redone(pools="above", force=True))] == [4, 4, 4]


def test_it_never_reads_results(folder):
    standalone.batch(folder, folder / "first")
    standalone.estimate(folder / "sul/mapa.shp", folder / "carbon.gpkg")
    assert standalone.batch(folder, folder / "second")["area_ha"] == 15
    assert statuses(folder / "second")["carbon.gpkg"] == "skipped"


def test_saved_options(cli, folder, tmp_path):
    cli(
        "batch",
        folder,
        "-o",
        tmp_path / "a",
        "--pools",
        "above",
        "--set",
        "carbon_fraction=0,45",
        "--save-options",
        tmp_path / "o.json",
        "--jobs",
        1,
    )
    totals = standalone.batch(folder, tmp_path / "b", options=tmp_path / "o.json")
    assert totals["total_c_t"] == pytest.approx(15 * 48.30496 * 0.9)


def test_a_copy_is_flagged_and_wrong_options_are_refused_once(cli, folder, tmp_path):
    shutil.copy(folder / "sul/tabela.csv", folder / "copy.csv")
    assert "may be counted twice" in cli("batch", folder, "-o", tmp_path / "a", "--jobs", 1)[1]
    for arguments in (
        ["-o", folder],
        ["-o", tmp_path / "b", "--species", "nope"],
        ["-o", tmp_path / "b", "--model", "nope"],
    ):
        assert cli("batch", folder, *arguments)[0] == 2


def test_a_crash_costs_one_task_only():
    from support import square_or_crash

    assert list(in_processes(square_or_crash, [2, 0, 3], FileDoor(), 2)) == [4, None, 9]


@pytest.mark.parametrize("door", ["shell", "toolbox"])
def test_every_format_is_read_and_the_rest_is_listed(cli, toolbox, tmp_path, door):
    shutil.copytree(ROOT / "tests/data/cases/mixed-formats", tmp_path / "in")
    for name in ("notas.txt", "foto.jpg"):
        written(tmp_path / "in" / name, "Ligar ao encarregado.")
    if door == "shell":
        assert cli("batch", tmp_path / "in", "-o", tmp_path / "out", "--jobs", 1)[0] == 0
    else:
        toolbox("batch", INPUT=tmp_path / "in", OUTPUT=tmp_path / "out")
    summary = pd.read_csv(tmp_path / "out/summary.csv")
    assert summary.source[summary.status == "skipped"].tolist() == ["foto.jpg", "notas.txt"]
    assert summary.total_c_t.iloc[-1] == pytest.approx(2536.30, abs=0.01)
