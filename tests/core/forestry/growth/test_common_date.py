"""estimate --date."""

import io
import math
from datetime import date

import pandas as pd
import pytest

from standcarbon import standalone
from support import EUCALYPTUS, stand

HEAD = "id,species,area,planted,cut,measured,volume\n"
# Of one cubic metre a hectare, above ground.
UNIT = 0.45 * 1.15 * 0.47


def curve(planted, day):
    return (1 - math.exp(-0.429 * (date.fromisoformat(day) - date.fromisoformat(planted)).days / 365.25)) ** 3.6162


def on(day, *rows, **options):
    table = pd.read_csv(io.StringIO(HEAD + "".join(f"A,urograndis,10,{row}\n" for row in rows)))
    (row,) = standalone.estimate(table, date=day, pools="above", **options).itertuples()
    return row


@pytest.mark.parametrize("day", ["2022-06-30", "2024-01-01", "2025-12-31"])
def test_forwards_and_back(day):
    row = on(day, "2020-01-01,,2024-01-01,200")
    assert row.c_tha == pytest.approx(200 * UNIT * curve("2020-01-01", day) / curve("2020-01-01", "2024-01-01"))
    assert (row.c_date, row.c_basis) == (date.fromisoformat(day), "measured" if day == "2024-01-01" else "projected")


VISITS = ("2020-01-01,,2025-01-01,260", "2020-01-01,,2023-01-01,100")


def test_it_passes_through_both_visits():
    low, middle, high = (curve("2020-01-01", f"{year}-01-01") for year in (2023, 2024, 2025))
    expected = [100, 100 + 160 * (middle - low) / (high - low), 260]
    assert [on(f"{year}-01-01", *VISITS).c_tha / UNIT for year in (2023, 2024, 2025)] == pytest.approx(expected)
    assert on("2022-01-01", *VISITS).c_tha == pytest.approx(100 * UNIT * curve("2020-01-01", "2022-01-01") / low)


def test_a_map_and_its_table_are_two_visits(example):
    def total(day=None, **options):
        result = standalone.estimate(example / "stands.gpkg", date=day, **options).set_index("id")
        return result.c_tha["T02"]

    table = example / "inventario_2026.csv"
    assert [total(day, table=table) for day in ("2025-03-14", "2026-03-14")] == pytest.approx(
        [total(), total(table=table)]
    )


def test_cutting_and_planting_dates():
    rows = ("2015-01-01,2022-03-01,2021-01-01,300", "2022-09-01,,2025-09-01,120")
    assert on("2022-02-28", *rows).c_tha > 300 * UNIT
    for day in ("2022-03-01", "2022-08-31"):
        row = on(day, *rows)
        assert (row.c_tha, row.c_basis, row.c_status) == (0, "no_trees", "ok")
    assert on("2024-09-01", *rows).c_tha == pytest.approx(
        120 * UNIT * curve("2022-09-01", "2024-09-01") / curve("2022-09-01", "2025-09-01")
    )
    assert "not_planted_yet" in on("2014-01-01", *rows).c_notes


def test_a_new_rotation_takes_nothing_from_the_old_one():
    rows = ("2015-01-01,,2021-01-01,300", "2022-09-01,,,")
    assert on("2024-09-01", *rows).c_status == "failed"
    level = 300 * UNIT / curve("2015-01-01", "2021-01-01")
    assert on("2024-09-01", *rows, fill=True).c_tha == pytest.approx(level * curve("2022-09-01", "2024-09-01"))
    assert "no_cut_date" in on("2022-06-01", *rows).c_notes


def test_the_trees_before_a_cut_are_not_taken_for_none():
    assert "not_measured_then" in on("2021-01-01", "2022-09-01,2022-03-01,2025-09-01,120", fill=True).c_notes


def test_a_coppice_counts_its_age_from_the_cut():
    row = on("2025-01-01", "2012-01-01,2020-01-01,2024-01-01,200")
    assert row.c_tha == pytest.approx(
        200 * UNIT * curve("2020-01-01", "2025-01-01") / curve("2020-01-01", "2024-01-01")
    )


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        (EUCALYPTUS | {"age": 5}, "no_date"),
        ({"species": "E. globulus", "age": 9, "hdom": 20, "volume": 200, "measured": "2024-01-01"}, "no_growth_model"),
    ],
)
def test_a_stand_that_cannot_be_moved(columns, code):
    row = stand({"date": "2026-01-01"}, **columns)
    assert (row.c_status, code in row.c_notes) == ("failed", True)
    held = stand({"date": "2026-01-01", "fill": True}, **columns)
    assert (held.c_tha, held.c_date, held.c_status) == (stand(**columns).c_tha, stand(**columns).c_date, "warning")


def test_a_dated_result_is_projected_from_its_date(example):
    first, later = (standalone.estimate(example / "stands.gpkg", date=day) for day in ("2026-01-01", "2027-01-01"))
    kept = later.species.str.startswith("Euc")
    onward = standalone.project(first, to_date="2027-01-01")
    assert onward.c_tha[kept].tolist() == pytest.approx(later.c_tha[kept].tolist(), nan_ok=True)
    assert standalone.change(first, later).years.dropna().tolist() == pytest.approx([365 / 365.25] * 23)


def test_the_whole_example_on_one_day(example):
    result = standalone.estimate(example / "whole_estate.gpkg", date="31/12/2025", fill=True, draws=200)
    assert set(result.c_date) == {date(2025, 12, 31)}
    assert set(result.c_basis) == {"projected", "modelled", "default", "no_trees"}
    assert ((result.c_lo_t <= result.c_t) & (result.c_t <= result.c_hi_t))[result.c_basis == "projected"].all()


@pytest.mark.parametrize("use", ["colhido", "em reforma", "estrada"])
def test_an_old_planting_date_puts_no_trees_on_bare_land(use):
    assert stand({"date": "2026-01-01", "fill": True}, species="urograndis", planted="2019-01-01", uso=use).c_tha == 0


@pytest.mark.parametrize("cut", ["2023", "mar/23", "31/04/2023"])
def test_a_cutting_date_that_cannot_be_read_fails_its_stand(cut):
    columns = {
        "species": "urograndis",
        "volume": 200,
        "planted": "2017-01-01",
        "measured": "2022-01-01",
        "data_corte": cut,
    }
    assert "unreadable(cut" in stand({"date": "2026-01-01", "fill": True}, **columns).c_notes
    assert stand(**columns).c_status == "ok"


def test_a_visit_of_zeros_is_not_passed_over_in_silence():
    assert "visit_left_out" in on("2024-01-01", "2018-01-01,,2022-01-01,180", "2018-01-01,,2024-01-01,0").c_notes


def test_a_second_rotation_with_no_cutting_date():
    table = pd.DataFrame({"rotacao": [1, 2], "measured": ["2018-01-01", "2022-01-01"], "volume": [280, 120]})
    table = table.assign(id="A", area=1, species="urograndis", planted="2012-01-01")
    row = standalone.estimate(table, date="2025-01-01", pools="above").iloc[0]
    assert row.c_tha == pytest.approx(
        120 * UNIT * curve("2018-01-02", "2025-01-01") / curve("2018-01-02", "2022-01-01")
    )
    assert "no_cut_date" in row.c_notes
