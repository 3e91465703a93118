"""Every result, in every format, reads back into every command with the figures that its file holds."""

import json
import shutil

import pandas as pd
import pyogrio
import pytest

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from support import EUCALYPTUS_STOCK, SQUARE_HECTARES, estate, saved

SPATIAL = ["gpkg", "shp", "geojson", "fgb"]
FORMATS = [*SPATIAL, "csv", "pt.csv", "xlsx"]
STOCKS = ["estimate", "compare", "project", "plots"]
REPEATABLE = ["estimate", "compare", "batch"]
CASES = [*((maker, suffix) for maker in STOCKS for suffix in FORMATS), ("batch", "merged"), ("batch", "single")]


@pytest.fixture(scope="module")
def made(example, tmp_path_factory):
    """Gives the file of a command's result, made once."""
    folder, stands = tmp_path_factory.mktemp("results"), example / "stands.gpkg"
    joined = {"table": example / "inventario_2026.csv"}

    def batch(suffix):
        (folder / "in").mkdir(exist_ok=True)
        shutil.copy(stands, folder / "in")
        standalone.batch(folder / "in", folder / "batch", **joined)
        return folder / "batch" / ("merged.gpkg" if suffix == "merged" else "results/stands.gpkg")

    def make(maker, suffix):
        if maker == "batch":
            return batch(suffix)
        path, style = folder / f"{maker}.{suffix}", {"csv_style": "excel-pt"} if suffix == "pt.csv" else {}
        if path.exists():
            return path
        if maker == "plots":
            standalone.plots(example / "ficha_de_campo.csv", stands=stands, stands_output=path, **style)
        elif maker == "change":
            standalone.change(standalone.estimate(stands), make("estimate", "gpkg"), path, **style)
        else:
            getattr(standalone, maker)(stands, path, **joined, **style, **({"years": 2} if maker == "project" else {}))
        return path

    return make


def held(path, column="c_t"):
    """A column's sum, read without the product."""
    if path.suffix == ".csv":
        table = pd.read_csv(path, **({"sep": ";", "decimal": ","} if ".pt" in path.suffixes else {}))
    else:
        table = pd.read_excel(path) if path.suffix == ".xlsx" else pyogrio.read_dataframe(path)
    return table[column].sum()


def total(result):
    return pytest.approx(result.attrs["totals"]["total_c_t"], rel=1e-6)


@pytest.mark.parametrize(("maker", "suffix"), CASES)
class TestAStock:
    def test_summarize(self, made, maker, suffix):
        path = made(maker, suffix)
        summary = standalone.summarize(path, by=["species", "age_class"])
        assert summary.c_t.sum() == pytest.approx(held(path))
        if maker != "batch":
            same = standalone.summarize(made(maker, "gpkg"), by=["species", "age_class"])
            assert summary.c_t.tolist() == pytest.approx(same.c_t.tolist(), nan_ok=True)

    def test_report(self, made, maker, suffix):
        path = made(maker, suffix)
        assert f"{held(path):,.2f}" in standalone.report(path)

    def test_change(self, made, maker, suffix, tmp_path):
        path = made(maker, suffix)
        earlier = shutil.copy(path if maker == "batch" else made(maker, "gpkg"), tmp_path)
        change = standalone.change(earlier, path, years=1)
        assert (change.c1_tha * change.c_area_ha).sum() == pytest.approx(held(path))
        assert change.dc_t.abs().sum() == pytest.approx(0, abs=1e-3)

    def test_estimate_and_project(self, made, maker, suffix):
        """A format changes nothing; and the measures of an estimate give its figures again."""
        path = made(maker, suffix)
        again, later = standalone.estimate(path), standalone.project(path, years=1)
        if suffix == "merged":
            # It has no measures to estimate from, but a stock and an age to grow from.
            assert again.c_t.isna().all()
            assert later.c_t.sum() > held(path)
            return
        same = made("estimate" if maker == "batch" else maker, "gpkg")
        assert again.c_t.sum() == total(standalone.estimate(same))
        assert maker not in REPEATABLE or held(path) == total(again)
        assert later.c_t.sum() == total(standalone.project(same, years=1))

    def test_repeat(self, made, example, maker, suffix):
        path = made(maker, suffix)
        if maker in REPEATABLE:
            assert held(path) == total(standalone.estimate(example / "stands.gpkg", repeat=path))
        if suffix != "merged":
            same = made("estimate" if maker == "batch" else maker, "gpkg")
            assert standalone.estimate(path, repeat=path).c_t.sum() == total(standalone.estimate(same, repeat=same))


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_change_is_a_section_of_the_report_and_never_a_stock(made, suffix):
    path = made("change", suffix)
    assert f"{held(path, 'dc_t'):,.2f}" in standalone.report(made("estimate", "gpkg"), change=path)
    with pytest.raises(StandCarbonError, match="lacks the result fields"):
        standalone.change(path, made("estimate", "gpkg"))
    assert standalone.summarize(path).dc_t[0] == pytest.approx(held(path, "dc_t"))


@pytest.mark.parametrize(("maker", "suffix"), [case for case in CASES if case[1] in SPATIAL or case[0] == "batch"])
def test_the_toolbox_draws_it(toolbox, made, tmp_path, maker, suffix):
    from qgis.core import QgsVectorLayer

    path = made(maker, suffix)
    sheet = toolbox("map", INPUT=QgsVectorLayer(str(path)), DPI=50, OUTPUT=tmp_path / "map.png")
    raster = toolbox("raster", INPUT=path, CELL_SIZE=50, OUTPUT=tmp_path / "carbon.tif")
    assert [sheet["TOTAL_C_T"], raster["TOTAL_C_T"]] == pytest.approx([held(path)] * 2)


@pytest.mark.parametrize("written_by", ["this version", "en", "pt"])
def test_cut_names_keep_their_meaning(tmp_path, written_by):
    """Two names have the same first ten letters, the unit is cut off, and a cut name looks like a variable's."""
    row = {
        "species": "Eucalyptus grandis",
        "dap": 15,
        "n": 1100,
        "Altura total da torre": 40,
        "Altura total (cm)": 2300,
    }
    source, out = saved(estate([row | {"Area basal do vizinho": 9}]), tmp_path / "in.gpkg"), tmp_path / "out.shp"
    language = "pt" if written_by == "pt" else "en"
    standalone.estimate(source, out, field={"ht": "Altura total (cm)"}, language=language)
    if written_by != "this version":
        record = json.loads((tmp_path / "out.shp.run.json").read_text(encoding="utf-8"))
        record.pop("short_names", None)
        (tmp_path / "out.shp.run.json").write_text(json.dumps(record).replace("salvo como", "gravado como"))
    for again in (standalone.estimate(out), standalone.estimate(out, repeat=out)):
        assert again.c_t[0] == pytest.approx(EUCALYPTUS_STOCK * SQUARE_HECTARES)
        assert "ba" not in again.attrs["standcarbon"]["mapping"]["columns"]
