"""Years where a date is wanted."""

import math

import pandas as pd
import pytest

from standcarbon import standalone
from support import EUCALYPTUS, EUCALYPTUS_STOCK, estate, stand

# From 4 years to 5.
GAIN = ((1 - math.exp(-0.429 * 5)) / (1 - math.exp(-0.429 * 4))) ** 3.6162


@pytest.mark.parametrize(
    ("year", "is_doubted"),
    [
        ({"Ano inventário": 2023}, True),
        ({"Ano inventário": 2025}, False),
        ({"ano": 2020}, False),
        ({"visit": 2}, False),
    ],
)
def test_todays_age_does_not_date_an_old_visit_in_silence(year, is_doubted):
    row = stand(**EUCALYPTUS, **year, data_plantio="10/03/2020", idade_anos=5.8, area=2)
    assert row.c_status == ("warning" if is_doubted else "ok")
    assert ("year_differs(visit=2023)" in row.c_notes) == is_doubted


def test_the_year_of_a_planting_on_new_years_day_is_no_visit():
    assert stand(**EUCALYPTUS, ano=2020, data_plantio="01/01/2020", idade_anos=5.8, area=2).c_status == "ok"


@pytest.mark.parametrize("year", [2020, 2020.0, "2020"])
def test_a_planting_year_is_its_first_of_july(year, caplog):
    columns, later = EUCALYPTUS | {"data_medicao": "01/07/2024", "area": 2}, {"date": "2025-07-01"}
    assert stand(later, **columns, ano_plantio=year).c_status == "failed"
    assert "To count ages from 1 July" in caplog.text
    row = stand(later | {"field": {"planted": "ano_plantio"}}, **columns, ano_plantio=year)
    assert (row.c_tha, row.ano_plantio) == (pytest.approx(EUCALYPTUS_STOCK * GAIN, rel=1e-3), year)
    assert "year_only(planted)" in row.c_notes


def test_a_planting_year_is_not_needed_beside_an_age_and_a_date():
    assert stand(**EUCALYPTUS, plantio=2020, idade_anos=4.2, data_medicao="01/07/2024", area=2).c_status == "ok"


def test_an_inventory_year_dates_the_visit_once_it_is_named(caplog):
    caplog.set_level("INFO")
    columns, later = EUCALYPTUS | {"idade_anos": 4, "ano_inventario": 2024, "area": 2}, {"date": "2025-07-01"}
    assert stand(later, **columns).c_status == "failed"
    assert "To date the visits" in caplog.text
    row = stand(later | {"field": {"measured": "ano_inventario"}}, **columns)
    assert row.c_tha == pytest.approx(EUCALYPTUS_STOCK * GAIN, rel=1e-3) and "year_only(measured)" in row.c_notes


def test_plots_warn_of_a_year_too():
    sheet = pd.DataFrame({"parcela": [1, 2], "area_parcela": 400, "data_medicao": 2024, **EUCALYPTUS})
    assert standalone.plots(sheet).c_notes.str.contains("year_only").all()


def test_plots_take_their_stands_age_as_of_their_own_day():
    old = {"especie": "urograndis", "idade_meses": 36, "data_medicao": "2022-07-01", "area": 5}
    sheet = pd.DataFrame({"talhao": "A", "parcela": [1, 2], "area_parcela": 400, "data": "2024-07-01", **EUCALYPTUS})
    ages = standalone.plots(sheet, stands=estate([old | {"talhao": "A"}])).age
    assert ages.tolist() == pytest.approx([5, 5], abs=0.01)
