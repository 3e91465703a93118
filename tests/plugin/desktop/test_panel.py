"""From a company's map and spreadsheet to an open report, through the panel alone, in the real desktop."""

import geopandas
import openpyxl
import pandas as pd
import pytest

import make_zip
from standcarbon import standalone
from support import pdf_text, saved


@pytest.fixture
def company(example, tmp_path):
    """The spreadsheet has two diameters, so the panel must ask which."""
    whole = geopandas.read_file(example / "whole_estate.gpkg")
    names = {
        "id": "talhao",
        "farm": "fazenda",
        "species": "especie",
        "use": "uso",
        "vegetation": "tipologia",
        "planted": "dt_plantio",
    }
    stands = saved(whole[[*names, "geometry"]].rename(columns=names), tmp_path / "Talhões.shp")
    measures = {
        "id": "Talhão",
        "measured": "Data de medição",
        "dap": "DAP 2025",
        "ht": "Ht (m)",
        "n": "Árv/ha",
        "volume": "VTCC",
    }
    table = pd.DataFrame(whole[whole.n > 0][list(measures)]).rename(columns=measures)
    table.assign(**{"DAP 2024": (0.8 * table["DAP 2025"]).round(1)}).to_excel(tmp_path / "Inventário.xlsx", index=False)
    return {"stands": stands, "table": tmp_path / "Inventário.xlsx"}


@pytest.mark.parametrize(("language", "theme"), [("en_US", None), ("pt_BR", "Night Mapping")])
def test_a_report_in_five_clicks(desktop, company, example, tmp_path, language, theme):
    def tonnes(**options):
        total = standalone.estimate(
            company["stands"], table=company["table"], field={"dap": "DAP 2025"}, **options
        ).c_t.sum()
        return f"{total:,.0f}".replace(",", "." if language == "pt_BR" else ",")

    look = {"language": language, "theme": theme, "pause": 0}
    seen = desktop("panel", zip=make_zip.build(tmp_path), **look, **company)
    assert "Pinus taeda (6)" in seen["example"]
    assert "DAP 2024" in seen["question"] and "--field" not in seen["question"]
    assert seen["clicks_to_report"] <= 5
    assert seen["total"].startswith(f"{tonnes()} t C")
    assert "T10" in seen["problems"] and "missing_input" not in seen["problems"]
    assert seen["zoomed"] < 0.9

    _, sheet, report, workbook = seen["opened"]
    whole = tonnes(date="2026-06-30", fill=True, biome="mata-atlantica")
    assert all(whole in pdf_text(page) and "Nome de Exemplo" in pdf_text(page) for page in (sheet, report))
    assert len(openpyxl.load_workbook(workbook).sheetnames) == 5
    assert all(text in seen["explained"] for text in ("T02", "DAP 2025", "soares2002", "co2e_t"))
    assert len(seen["layers"]) == 2

    again = desktop("again", example=example, **look)
    assert (again["filled"], sorted(again["layers"])) == (seen["filled"], sorted(seen["layers"]))
    assert ("Parte aérea" if language == "pt_BR" else "Above ground") in again["choices"]
    assert again["pools"] == "above"

    year = standalone.balance(
        example / "register.gpkg", from_="2024-12-31", to="2025-12-31", events=example / "eventos.csv", fill=True
    )
    net = f"{year.dc_t.sum():,.0f}".replace(",", "." if language == "pt_BR" else ",")
    assert again["balance"].startswith(f"{net} t C") and all(net in pdf_text(page) for page in again["opened"])
    assert again["calibrate"]["ok"] and again["on_top"].endswith("shown.tif")
    coarse, fine = again["mapped"]
    assert coarse == pytest.approx(fine, rel=0.02) and f"{fine:,.0f}".replace(
        ",", "." if language == "pt_BR" else ","
    ) in pdf_text(tmp_path / "mapped.pdf")
