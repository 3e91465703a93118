"""One total, weighed by the stands' areas, with its own error."""

import math

import pandas as pd
import pytest
from known_forest import BY_VOLUME
from scipy import stats

from standcarbon import standalone

PLOTS = pd.DataFrame({"talhao": [*"AABBBB"], "parcela": range(6), "volume": [80, 120, 200, 208, 192, 200]})


def sample(plots, **areas):
    stands = pd.DataFrame({"talhao": list(areas), "area": list(areas.values()), "estrato": "I"})
    result = standalone.plots(plots, stands=stands, **BY_VOLUME)
    rows = result.attrs["summary"].frame.query("quantity == 'c_tha'").set_index("level")
    return result.attrs["totals"], rows


def test_the_error_belongs_to_the_sum_of_the_stands():
    totals, rows = sample(PLOTS, A=90, B=10)
    half_width = stats.t.ppf(0.95, 4) * math.sqrt(90**2 * 50 / 2 + 10**2 * (8 / 3) / 4)
    assert [totals["total_c_t"], rows.total["stratified"], rows.total["stratum"]] == pytest.approx([2750] * 3)
    assert totals["sampling_error_pct"] == pytest.approx(100 * half_width / 2750)
    assert totals["conservative_c_t"] == pytest.approx(2750 - half_width)
    assert math.isnan(rows.total["simple"])


def test_area_with_no_plots_widens_the_error():
    alike = PLOTS.assign(volume=[99, 101, 199, 201, 199, 201])
    assert sample(alike, A=10, B=10)[0]["sampling_error_pct"] < 2
    totals, rows = sample(alike, A=10, B=10, C=200)
    assert rows.total["stratified"] == pytest.approx(totals["total_c_t"])
    assert totals["sampling_error_pct"] > 30


def test_one_sampled_stand_cannot_tell_how_stands_differ():
    totals, rows = sample(PLOTS[2:], B=10, C=200)
    assert (totals["sampling_error_pct"], totals["conservative_c_t"], rows.note["stratified"]) == (
        None,
        None,
        "one_stand",
    )


def test_a_row_with_no_species_takes_no_mean_where_the_map_names_them(caplog):
    stands = pd.DataFrame({"talhao": [*"ABCD"], "area": 10, "especie": ["Eucalyptus grandis"] * 3 + [None]})
    result = standalone.estimate(stands, table=PLOTS, **BY_VOLUME)
    assert result.c_tha.isna().tolist() == [False, False, False, True] and "no species, so they take" in caplog.text
    assert standalone.estimate(stands.drop(columns="especie"), table=PLOTS, **BY_VOLUME).c_tha.notna().all()


def test_the_mean_of_older_plots_is_not_grown_from_a_young_stands_age():
    planted = ["2019-06-01", "2019-06-01", "2019-09-01", "2021-12-01"]
    stands = pd.DataFrame({"talhao": [*"ABCD"], "area": 10, "especie": "Eucalyptus grandis", "data_plantio": planted})
    plots = PLOTS.assign(data_medicao="2025-06-01")
    result = standalone.estimate(stands, table=plots, date="2025-12-31", fill=True, **BY_VOLUME)
    assert result.c_basis.tolist() == ["projected"] * 3 + ["modelled"]
    assert result.c_tha[3] < result.c_tha[:2].mean()
