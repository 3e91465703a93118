"""Totals by column and by zone."""

import numpy as np
import pandas as pd
import pytest
import shapely

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from support import SQUARE_HECTARES, estate

X, Y = 500_000, 7_300_000
PLAIN = {"formula": "volume", "formula_unit": "t C/ha", "formula_covers": "total"}


@pytest.fixture
def result():
    rows = [("Sul", 10, 1, 2.5), ("SUL", 40, 3, 3), ("Sul", None, 2, 3), ("Norte", 20, 5, 7), (None, None, 4, 1)]
    return standalone.estimate(pd.DataFrame(rows, columns=["fazenda", "volume", "area", "idade_anos"]), **PLAIN)


def test_summarize_weighs_by_area_and_counts_what_is_left_out(result):
    summary = standalone.summarize(result, by="farm")
    assert summary.farm.tolist() == ["Norte", "Sul", None]
    assert summary.c_tha.tolist() == pytest.approx([20, 32.5, np.nan], nan_ok=True)
    assert summary.c_t.tolist() == pytest.approx([100, 130, np.nan], nan_ok=True)
    assert summary.left_ha.tolist() == [0, 2, 4]
    by_age = standalone.summarize(result, by="fazenda,age_class", age_class=3).dropna(subset="c_t").round(9)
    assert by_age[["age_class", "c_t"]].to_numpy().tolist() == [["6 – 9", 100], ["0 – 3", 10], ["3 – 6", 120]]


def test_summarize_by_zones_splits_stands():
    stands = standalone.estimate(estate([{"volume": 10}, {"volume": 40}]), **PLAIN)
    boxes = [shapely.box(X - 9, Y - 9, X + 25, Y + 200), shapely.box(X + 25, Y - 9, X + 250, Y + 200)]
    summary = standalone.summarize(stands, zones=estate([{"nome": "A"}, {"nome": "B"}], boxes).to_crs(4326), by="nome")
    assert summary.nome.tolist() == ["A", "B", None]
    assert summary.c_t.tolist() == pytest.approx([t * SQUARE_HECTARES for t in (2.5, 7.5 + 20, 20)], rel=1e-4)
    assert summary.co2e_t.tolist() == pytest.approx([t * SQUARE_HECTARES * 44 / 12 for t in (2.5, 27.5, 20)], rel=1e-4)


def test_a_series_is_not_added_up_across_years():
    projected = standalone.project(
        pd.DataFrame([{"age": 3, "ba": 15, "site": 27}]), species="urograndis", years=2, series=True
    )
    with pytest.raises(StandCarbonError, match="is a series"):
        standalone.summarize(projected.attrs["series"].frame, by="stand")


def test_the_years_of_a_series_are_never_added_up(cli, tmp_path):
    stands = pd.DataFrame({"id": ["A"], "species": "Eucalyptus grandis", "age": 4, "ba": 18, "site": 28, "area": 5})
    standalone.project(stands, years=2, age_unit="years", series=tmp_path / "series.csv")
    summary = standalone.summarize(tmp_path / "series.csv", by="year")
    assert summary.c_area_ha.tolist() == [5, 5, 5]
    assert summary.attrs["totals"].get("total_c_t") is None
    assert "Total:" not in cli("summarize", tmp_path / "series.csv", "--by", "year", "-o", tmp_path / "s.csv")[1]
