"""Summaries, reports, sheets and rasters: they agree with each other, and names stay text."""

import html
import re

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

from standcarbon import standalone
from standcarbon.core.presenting.classes import classes
from support import EUCALYPTUS, EUCALYPTUS_STOCK, NASTY, estate, pdf_text, saved
from workbook_files import workbook

X, Y = 500_000, 7_300_000
PLAIN = {"formula": "volume", "formula_unit": "t C/ha", "formula_covers": "total"}


def page_text(page):
    return html.unescape(re.sub(r"\s+", " ", re.sub(r"<style.*?</style>|<[^>]+>", " ", page, flags=re.S)))


@pytest.mark.parametrize("values", [[0], [37.2], [3, 3.01], [0.002, 0.04], [*range(100), 1e6], [-60, 2, 30]])
def test_classes_are_few_and_hold_every_value(values):
    found = classes(values, diverging=min(values) < 0)
    assert 1 <= len(found) <= 8
    assert found[0][0] <= min(values) <= max(values) <= found[-1][1]


@pytest.mark.parametrize(("language", "marks"), [("en", ",."), ("pt", ".,")])
def test_totals_agree_everywhere(toolbox, example, tmp_path, language, marks):
    out = toolbox("estimate", INPUT=example / "stands.gpkg", OUTPUT=tmp_path / "c.gpkg", DRAWS=200)["OUTPUT"]
    layer = geopandas.read_file(out)
    summary = toolbox("summarize", INPUT=out, BY=["species", "farm"])["OUTPUT"]
    toolbox("map", INPUT=out, LANGUAGE=language, OUTPUT=tmp_path / "map.pdf")
    toolbox("report", INPUT=out, LANGUAGE=language, OUTPUT=tmp_path / "r.html", PDF=tmp_path / "r.pdf")
    toolbox("report", INPUT=out, LANGUAGE=language, OUTPUT=tmp_path / "r.xlsx")
    page, book = (tmp_path / "r.html").read_text("utf-8"), openpyxl.load_workbook(tmp_path / "r.xlsx")
    for field, cell in (("c_t", "D3"), ("co2e_t", "E3")):
        total = layer[field].sum()
        assert sum(feature[field] for feature in summary.getFeatures()) == pytest.approx(total)
        assert book.worksheets[0][cell].value == pytest.approx(total)
        shown = f"{total:,.0f}".translate(str.maketrans(",.", marks))
        assert all(shown in text for text in (page, pdf_text(tmp_path / "map.pdf"), pdf_text(tmp_path / "r.pdf")))
    assert len(book.worksheets) == 5
    assert not re.search(r'(src|href)="(?!data:)', page)
    printed = "".join(pdf_text(tmp_path / "r.pdf").split())
    assert [h for h in re.findall(r"<h\d>(.*?)</h", page) if "".join(html.unescape(h).split()) not in printed] == []


def test_the_methods_come_from_the_record():
    rows = [EUCALYPTUS | row for row in ({"id": "a"}, {"id": "big", "dap": 26}, {"id": "none", "ht": None})]
    result = standalone.estimate(estate(rows))
    text = page_text(standalone.report(result))
    share = 100 * result.c_t[1] / result.c_t.sum()
    for expected in (
        "l2 = 0.155153",
        "Revista Árvore",
        "dap 6 – 24 cm",
        "-0.155153 ln Ht",
        "assumed default",
        "dead wood",
    ):
        assert expected in text
    assert f"{share:.1f} % of the carbon" in text
    assert f"Carbon stock (c_tha) (agb + bgb) × carbon_fraction {EUCALYPTUS_STOCK:.6g}" in text
    assert "site index + age. → none" in text
    assert "dap 6-24 → big" in text
    assert "filtered or edited" in standalone.report(result[:1])
    result.attrs = {}
    assert "has no run record" in standalone.report(result)


@pytest.mark.parametrize("pools", ["total", "above", "stem"])
@pytest.mark.parametrize(
    "model", ["soares2002", "mognon2013", "corte2012", "gorgens2006-mass", "gorgens2006-volume", "bef"]
)
def test_the_worked_stand_can_be_redone_by_hand(model, pools):
    from standcarbon.core.forestry.catalogue.formula import Formula
    from standcarbon.core.forestry.catalogue.library import Catalogue
    from standcarbon.core.presenting.worked import worked_example

    stand = pd.DataFrame([EUCALYPTUS | {"age": 12, "site": 22, "volume": 200, "area": 3, "dap": 18, "ht": 16}])
    result = standalone.estimate(stand, model=model, pools=pools)
    worked = result.attrs["standcarbon"]["worked"]
    scope = worked["coefficients"] | {"months": 144}
    for step, how, value, _ in worked_example(worked, Catalogue().get(model), pools)[-1].rows:
        name = step.rpartition("(")[2].removesuffix(")")
        assert how.endswith(("read", "dap", "c_area_ha")) or Formula(how.split("  (")[0], scope, name)(
            scope
        ) == pytest.approx(value)
        scope[name] = value
    assert scope["c_t"] == pytest.approx(result.c_t[0])


def test_optional_sections(cli, example, tmp_path):
    stands, files = example / "stands.gpkg", {name: tmp_path / f"{name}.gpkg" for name in "abcdef"}
    cli(
        "plots",
        example / "ficha_de_campo.csv",
        "--stands",
        stands,
        "-o",
        files["f"],
        "--stands-output",
        files["a"],
        "--draws",
        200,
    )
    cli("estimate", stands, "--table", example / "inventario_2026.csv", "-o", files["b"])
    cli("compare", stands, "-o", files["c"])
    cli("project", stands, "--years", 8, "--harvest-age", 7, "-o", files["d"])
    cli("change", files["a"], files["b"], "-o", files["e"])
    extras = ["--comparison", files["c"], "--projection", files["d"], "--change", files["e"]]
    assert [cli("report", files["a"], *extras, "-o", tmp_path / name)[0] for name in ("r.html", "r.xlsx")] == [0, 0]
    text = page_text((tmp_path / "r.html").read_text("utf-8"))
    for expected in (
        "Sampling error at 90 %",
        "Model interval",
        "corte2012-ipcc",
        "Long-term average",
        "Area removed",
        "b1 = 0.429",
        "Measured accuracy",
    ):
        assert expected in text
    assert "volume / start_volume" in page_text(standalone.report(files["d"]))
    assert (
        "is not a result of project"
        in cli("report", files["a"], "--projection", files["b"], "-o", tmp_path / "x.html")[1]
    )


def test_ten_thousand_stands_stay_under_10_mb():
    random = np.random.default_rng(1)
    x, y = (X + 100 * axis.ravel() for axis in np.mgrid[:100, :100])
    table = {"id": [f"T{n}" for n in range(10_000)], "dap": random.uniform(10, 30, 10_000), "ht": 20, "n": 900}
    shapes = list(shapely.buffer(shapely.points(x, y + Y - X), 45))
    result = standalone.estimate(estate(pd.DataFrame(table), shapes), species="urograndis")
    page = standalone.report(result)
    assert len(page.encode()) < 10e6
    assert set(result.id[result.c_status != "ok"]) <= set(re.findall(r"T\d+", page_text(page)))


def test_names_stay_text(toolbox, tmp_path):
    rows = [EUCALYPTUS | {"id": name, "farm": name, "dap": 26} for name in NASTY]
    folder = tmp_path / "out"
    out = toolbox("estimate", INPUT=saved(estate(rows), tmp_path / "in.gpkg"), OUTPUT=folder / "c.gpkg")["OUTPUT"]
    title = " ".join(NASTY)
    for suffix in ("html", "xlsx", "pdf"):
        toolbox("report", INPUT=out, TITLE=title, OUTPUT=folder / f"r.{suffix}")
    for suffix in ("pdf", "png"):
        toolbox("map", INPUT=out, TITLE=title, ATLAS="farm", DPI=50, OUTPUT=folder / f"m.{suffix}")
    toolbox("estimate", INPUT=tmp_path / "in.gpkg", OUTPUT=folder / "c.csv")
    page, book = (folder / "r.html").read_text("utf-8"), openpyxl.load_workbook(folder / "r.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert "<b>" not in page
    assert not [cell for cell in cells if cell.data_type == "f"]
    for name in NASTY:
        assert name in page_text(page)
        assert name in pdf_text(folder / "r.pdf")
        assert f"{name} · " in pdf_text(folder / "m.pdf")
        assert name in {cell.value for cell in cells}
    assert title in pdf_text(folder / "m.pdf")
    assert "'=1+1" in (folder / "c.csv").read_text("utf-8")
    assert standalone.estimate(folder / "c.csv").id.tolist() == NASTY
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.gpkg", "out"]
    assert len(list(folder.glob("m*.png"))) == len(NASTY)


def test_portuguese(cli, example, tmp_path):
    log = cli(
        "estimate", example / "stands.gpkg", "-o", tmp_path / "c.csv", "--language", "pt", "--csv-style", "excel-pt"
    )[1]
    assert "Talhões: 22 ok" in log
    assert "22.826,62 t C" in log
    assert "missing_input" in log
    assert "22,826.62 t C" in cli("summarize", tmp_path / "c.csv", "--by", "species", "-o", tmp_path / "s.xlsx")[1]
    assert "Não existe o modelo" in cli("--language", "pt", "models", "x")[1]


@pytest.mark.parametrize("locale", ["pt_BR", "pt_PT"])
def test_the_toolbox_follows_qgis(processing, locale):
    from qgis.core import QgsSettings

    import standcarbon
    from standcarbon.core.ground.language import set_default_language
    from standcarbon.plugin.algorithms import Estimate

    QgsSettings().setValue("locale/overrideFlag", True)
    QgsSettings().setValue("locale/userLocale", locale)
    try:
        standcarbon.classFactory(None)
        algorithm = Estimate().create()
        assert algorithm.displayName() == "Estimar o estoque de carbono"
        assert algorithm.parameterDefinition("FIELD_BA").description() == "Coluna: Área basal (m²/ha)"
    finally:
        QgsSettings().remove("locale")
        set_default_language("en")


def test_failed_stands_with_one_id_are_each_counted():
    stands = pd.DataFrame({"id": ["B", "B"], "species": "Eucalyptus grandis", "ht": 20, "area": [4, 6]})
    page = standalone.report(standalone.estimate(stands))
    assert "cannot be derived. Stands: 2 (10.00 ha)." in page


def test_the_report_names_the_sheet_that_was_read(tmp_path):
    rows = [["id", *EUCALYPTUS], ["A", *EUCALYPTUS.values()]]
    book = workbook(tmp_path / "book.xlsx", {"IFC 2024": rows, "IFC 2025": rows})
    assert "IFC 2025" in standalone.report(standalone.estimate(book, sheet="IFC 2025"))


def test_the_workbook_spells_out_the_units_of_its_inputs(tmp_path):
    columns = {"idade_meses": 60, "densidade basica (kg/m3)": 500, "volume (m3/ha)": 200, "area_m2": 20_000}
    standalone.report(standalone.estimate(pd.DataFrame([EUCALYPTUS | columns])), tmp_path / "r.xlsx")
    headers = set(pd.read_excel(tmp_path / "r.xlsx", "Stands").columns)
    assert {"Age (months)", "Wood density (kg/m³)", "Volume, as read (m³/ha)", "Volume (m³/ha)"} <= headers
