"""The error of a change: from pairs of plots, and from two results."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from standcarbon import standalone
from support import estate, shared


@pytest.mark.parametrize(
    ("visits", "mean", "paired", "apart"), [("1,2", 47.860, 11.19, 35.87), ("2,3", None, 12.78, 55.62)]
)
def test_the_figures_of_exfm17(visits, mean, paired, apart):
    table = pd.read_csv(shared("forestmangr/exfm17.csv"))
    change = standalone.plots(table, species="Eucalyptus grandis", visits=visits).attrs["standcarbon"]["plot_change"]
    row = [row for row in change["rows"] if row["quantity"] == "dvol_m3ha"][-1]
    assert (round(row["error_pct"], 2), round(change["unpaired_pct"]["dvol_m3ha"], 2)) == (paired, apart)
    assert mean is None or row["mean"] == pytest.approx(mean, abs=5e-4)


AS_CARBON = {"formula": "volume", "formula_unit": "t C/ha", "formula_covers": "total", "species": "Pinus taeda"}
FIRST, SECOND = np.array([40.0, 55, 62, 48, 51]), np.array([47.0, 60, 71, 52, 59])


def sheet(values, day):
    return pd.DataFrame(
        {"talhao": "A", "area": 20, "parcela": range(len(values)), "data": day, "volume (m3/ha)": values}
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_pairs_from_one_sheet_or_two(sign, caplog):
    old, new = sheet(np.append(FIRST, 90), "2024-05-01"), sheet(FIRST + sign * (SECOND - FIRST), "2025-05-01")
    gains = sign * (SECOND - FIRST)
    half = stats.t.ppf(0.95, 4) * stats.sem(gains)
    assert 20 < 100 * half / abs(gains.mean()) <= 30
    for result in (
        standalone.plots(new, earlier=old, **AS_CARBON),
        standalone.plots(pd.concat([old, new]), visits="2024,2025", **AS_CARBON),
    ):
        figures = result.attrs["totals"]
        assert result.dc_tha.tolist() == pytest.approx(gains)
        assert (figures["change_c_t"], figures["change_error_c_t"]) == pytest.approx((20 * gains.mean(), 20 * half))
        assert figures["conservative_change_c_t"] == pytest.approx(20 * (gains.mean() - 0.75 * half))
    assert "only one of the two visits, left out of the change: A / 5" in caplog.text


def test_two_results_give_the_error_of_their_difference():
    before, after = (
        standalone.estimate(sheet(*each), **AS_CARBON) for each in ((FIRST, "2024-05-01"), (SECOND, "2025-05-01"))
    )
    half = 20 * stats.t.ppf(0.95, 4) * np.hypot(stats.sem(FIRST), stats.sem(SECOND))
    change = standalone.change(before, after)
    assert (change.attrs["totals"]["change_error_c_t"], change.dc_err_t[0]) == pytest.approx((half, half))
    assert change.attrs["totals"]["conservative_change_c_t"] == pytest.approx(20 * (SECOND - FIRST).mean() - half)
    assert f"± {half:,.0f} t C" in standalone.report(change)
    assert f"± {half:,.0f} t C" in standalone.report(after, change=change)


def test_an_edited_result_has_no_error_and_is_named(caplog):
    before, after = (
        standalone.estimate(sheet(*each), **AS_CARBON) for each in ((FIRST, "2024-05-01"), (SECOND, "2025-05-01"))
    )
    before.loc[0, "c_t"] = 9999
    change = standalone.change(before, after)
    assert "change_error_c_t" not in change.attrs["totals"] and "edited after the run: c_t" in caplog.text
    assert "results that were edited" in standalone.report(change)


def test_a_seedling_stand_takes_no_mean_of_old_ones(caplog):
    planted = ["2015-01-01", "2016-01-01", "2024-01-01"]
    stands = estate(pd.DataFrame({"talhao": ["A", "B", "C"], "data_plantio": planted}))
    result = standalone.estimate(stands, table=sheet(FIRST, "2024-05-01"), **AS_CARBON)
    assert result.c_tha.tolist() == pytest.approx([FIRST.mean(), FIRST.mean(), np.nan], nan_ok=True)
    assert "so they take no mean: C" in caplog.text and "over 5 % from them in: A" in caplog.text
