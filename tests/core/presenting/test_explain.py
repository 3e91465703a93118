"""One stand's steps, and what the top of a report says."""

import math
import shutil

import pandas as pd
import pytest

from standcarbon import standalone
from standcarbon.core.ground.errors import InputError
from support import EUCALYPTUS, EUCALYPTUS_STOCK, NASTY, pdf_text, stand, with_default_roots


def explained(columns, options=None, **more):
    result = standalone.estimate(pd.DataFrame([{"id": "A", "area": 2, **columns}]), **(options or {}))
    return " ".join(standalone.explain(result, "a", **more).split())


def test_each_input_is_named_as_read_derived_or_assumed():
    text = explained({"species": "urograndis", "CAP (mm)": 150 * math.pi, "ht": 23, "espacamento": "3x3"})
    assert "read from 'CAP (mm)': 471.239 47.1239 cm" in text
    assert "derived: cap / π 15 cm" in text
    assert "assumed: 10000 / spacing 1,111.11 trees/ha" in text
    assert f"co2e_tha × area {2 * with_default_roots(2 * 48.30496 * 10_000 / 9 / 1100, 0.5) * 44 / 12:.6g}" in text


def test_the_equations_diameter_is_not_called_a_dap_that_was_read():
    text = explained({"species": "urograndis", "dap": 14, "ba": 19.4386, "n": 1100, "ht": 23})
    assert "Mean diameter, dap derived: dg 15 cm" in text
    assert "derived: √(40000 × ba / (π × n)) 15 cm" in text


def test_the_reports_example_says_so_too():
    result = standalone.estimate(pd.DataFrame([{"species": "urograndis", "dg": 15, "ba": 19.4386, "ht": 23}]))
    assert "derived: 40000 × ba / (π × dg²)" in standalone.report(result)


def test_each_step_is_named_in_the_readers_language():
    text = explained(EUCALYPTUS, language="pt")
    steps = ("Galhos (branches)", "Biomassa acima do solo (agb)", "Razão raiz/parte aérea (root_ratio)", "Área (area)")
    assert all(step in text for step in steps)


def test_a_stand_that_failed_says_what_it_lacks():
    text = explained({"species": "urograndis", "n": 1100}, language="pt")
    assert "Não pode ser estimado sem: diâmetro médio + altura média; ou volume" in text
    assert "missing_input" not in text


def test_a_stand_that_was_carried_or_filled():
    text = explained(EUCALYPTUS | {"age": 4, "measured": "2024-01-01"}, {"date": "2026-01-01"})
    assert all(part in text for part in ("59.922", "c0_tha × growth", "curve-eucalyptus-br", "2026-01-01"))
    assert "mcti2020 cerrado Sa 36.57" in explained({"species": "cerrado"}, {"fill": True, "biome": "cerrado"})


def test_an_id_that_two_farms_have(example):
    table = pd.DataFrame([EUCALYPTUS | {"farm": farm, "id": "01"} for farm in ("Norte", "Sul")])
    result = standalone.estimate(table)
    with pytest.raises(InputError, match="Norte / 01, Sul / 01"):
        standalone.explain(result, "1")
    assert standalone.explain(result, "sul/1") == standalone.explain(result, "#2")


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "csv", "xlsx"])
def test_an_untouched_result_is_not_called_edited(example, tmp_path, suffix):
    out = tmp_path / f"out.{suffix}"
    standalone.estimate(example / "whole_estate.gpkg", out, table=example / "inventario_2026.csv", fill=True)
    text = standalone.report(out) + standalone.explain(out, "T02")
    assert "edited" not in text and "redrawn" not in text


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("farms", [("01", "002"), ("1.10", "1.1"), ("1,50", "2,5"), ("São João ", None), (3.0, 10.5)])
def test_a_farm_that_looks_like_a_number_is_not_called_edited(tmp_path, suffix, farms):
    table = pd.DataFrame([EUCALYPTUS | {"farm": farm, "id": f"T{row}"} for row, farm in enumerate(farms)])
    standalone.estimate(table, out := tmp_path / f"out.{suffix}")
    assert "edited" not in standalone.report(out)


@pytest.mark.parametrize(
    ("column", "value"), [("dap", 14.6), ("species", "Pinus taeda"), ("c_tha", 50.0), ("farm", "Outra")]
)
def test_an_edit_after_the_run_is_named(example, column, value):
    result = standalone.estimate(example / "stands.gpkg", draws=100)
    result.loc[1, column] = value
    page = standalone.report(result)
    assert f"edited after the run: {column}" in page
    assert "No interval was computed for this total" in page


def test_a_polygon_that_gave_an_area_and_was_redrawn_is_named(example):
    result = standalone.estimate(example / "stands.gpkg")
    stated = standalone.estimate(result[["id", "farm", "species", "dap", "ht", "n", "geometry"]].assign(area=20))
    assert "redrawn" not in standalone.report(result.to_crs(4326))
    for each in (result, stated):
        each.loc[1, "geometry"] = each.geometry[1].buffer(-5)
    assert "redrawn after the run, and keep their old area: Boa Vista / T02." in standalone.report(result)
    assert "redrawn" not in standalone.report(stated)


def test_the_top_says_what_the_figure_is(example):
    stands = example / "stands.gpkg"
    first, later = standalone.estimate(stands), standalone.project(stands, to_date="2027-01-01")
    assert all(text in standalone.report(first) for text in ("22,827", "Dates: 2025-03-10 to 2025-06-10"))
    assert all(text in standalone.report(later) for text in ("Projected carbon stock", "Date: 2027-01-01"))
    change = standalone.change(first, later)
    assert all(text in standalone.report(change) for text in ("Carbon stock change", "2025-03-10 to 2027-01-01"))
    by_farm = standalone.summarize(change, by=["farm"]).set_index("farm").dc_t
    assert by_farm.to_dict() == pytest.approx((later.c_t - first.c_t).groupby(first.farm).sum().to_dict())
    last_resort = standalone.estimate(pd.DataFrame([{"species": "urograndis", "age": 5, "site": 22, "area": 1}]))
    assert "100 % of the carbon has a warning. The main one: A yield curve" in standalone.report(last_resort)


def test_the_title_block_is_remembered_until_it_is_cleared(example):
    result = standalone.estimate(example / "stands.gpkg")
    standalone.report(result, title_block={"organisation": "A & B", "art": "123456"})
    assert all(text in standalone.report(result) for text in ("A &amp; B", "123456", "Signature"))
    assert "123456" not in standalone.report(result, title_block={"art": "-"})


def test_a_pdf_from_the_command_line_repeats_a_tables_header(cli, tmp_path):
    if not shutil.which("pdftotext"):
        pytest.skip("poppler is not installed")
    stands = pd.DataFrame([EUCALYPTUS | {"id": f"{NASTY[index % 5]} {index}", "area": 1} for index in range(140)])
    standalone.estimate(stands, tmp_path / "out.csv")
    assert cli("report", tmp_path / "out.csv", "-o", tmp_path / "out.pdf")[0] == 0
    pages = [page for page in pdf_text(tmp_path / "out.pdf").split("\f") if "=1+1" in page]
    assert len(pages) > 1
    assert all("Species" in page and "<b>A&B</b>" in page for page in pages)


def test_a_stated_unit():
    row = stand({"units": {"dap": "mm", "area": "m2"}}, **EUCALYPTUS | {"dap": 150, "area": 5000})
    assert row.c_t == pytest.approx(EUCALYPTUS_STOCK / 2)


def test_a_stand_between_two_visits_is_not_called_edited():
    visits = [EUCALYPTUS | {"dap": dap, "measured": day} for dap, day in ((13, "2024-01-01"), (15, "2025-01-01"))]
    result = standalone.estimate(pd.DataFrame(visits).assign(id="A", planted="2020-01-01", area=1), date="2024-06-30")
    text = standalone.explain(result, "A")
    assert "latest visit's" in text and "edited" not in text
