import math

import numpy as np
import pandas as pd
import pytest

from standcarbon import standalone
from support import EUCALYPTUS, ROOT, stand

Z = 1.644854
# The paper's own error, with that of carrying it to another site.
BOTH = math.hypot(0.10541, 0.33)
BRACATINGA = {"species": "bracatinga", "dap": 11, "ht": 13, "n": 2000, "area": 1}


def test_a_models_error_does_not_average_away():
    result = standalone.estimate(pd.DataFrame([BRACATINGA] * 300), draws=20_000, error={"transfer": 0})
    expected = [47.85348 * math.exp(sign * Z * 0.10541) for sign in (-1, 1)]
    assert [result.c_lo_tha[0], result.c_hi_tha[0]] == pytest.approx(expected, rel=5e-3)
    totals = result.attrs["totals"]
    assert [totals["low_c_t"] / 300, totals["high_c_t"] / 300] == pytest.approx(expected, rel=5e-3)


def test_seeded_and_independent_of_the_other_stands():
    alone = stand({"draws": 500}, **BRACATINGA).c_lo_tha
    assert standalone.estimate(pd.DataFrame([EUCALYPTUS, BRACATINGA]), draws=500).c_lo_tha[1] == alone
    assert stand({"draws": 500, "seed": 2}, **BRACATINGA).c_lo_tha != alone


def test_no_error_is_invented(cli, tmp_path):
    oak = {"species": "azinheira", "volume": 80, "area": 1}
    row = stand({"draws": 200, "formula": "0.5 * volume", "formula_unit": "t/ha"}, **oak)
    assert math.isnan(row.c_lo_tha)
    assert "no_model_error" in row.c_notes
    row = stand({"draws": 20_000, "error": {"carbon_fraction": 4, "density": 30, "transfer": 0}}, **oak)
    assert row.c_hi_tha == pytest.approx(row.c_tha * math.exp(Z * 0.04), rel=2e-3)
    pd.DataFrame([oak, BRACATINGA]).to_csv(tmp_path / "in.csv", index=False)
    log = cli("estimate", tmp_path / "in.csv", "-o", tmp_path / "out.csv", "--error", "transfer=0")[1]
    assert "No error is known for portugal-nir2008 (30.83 t C)" in log
    assert "It covers the errors of: mognon2013 (total)" in log
    assert "It does not cover sampling" in log


@pytest.mark.parametrize(("error", "deviation"), [({}, 0.33), ({"transfer": 10}, 0.1)])
def test_carrying_a_model_is_one_error_for_the_whole_estate(error, deviation):
    rows = [{"species": name, "volume": 80, "hdom": 15, "area": 1} for name in ("azinheira", "pinaster")]
    totals = standalone.estimate(pd.DataFrame(rows), draws=20_000, error=error).attrs["totals"]
    assert totals["high_c_t"] == pytest.approx(totals["total_c_t"] * math.exp(Z * deviation), rel=0.02)


def test_the_interval_without_it_is_shown_apart():
    interval = standalone.estimate(pd.DataFrame([BRACATINGA]), draws=20_000).attrs["standcarbon"]["interval"]
    expected = [47.85348 * math.exp(Z * deviation) for deviation in (0.10541, BOTH)]
    assert [interval["local_high_c_t"], interval["high_c_t"]] == pytest.approx(expected, rel=0.02)


def test_a_fitted_covariance_gives_the_regressions_own_interval(tmp_path):
    source = ROOT / "tests/data/soares2002_trees.csv"
    standalone.fit("tree", source, tmp_path / "m.toml", response="c_stem")
    row = stand({"models": tmp_path / "m.toml", "pools": "stem", "draws": 20_000}, dap=22, ht=25, n=1000)
    trees = pd.read_csv(source)
    design, point = np.column_stack([np.ones(40), np.log(trees.dap), np.log(trees.ht)]), np.log([math.e, 22, 25])
    variance = np.linalg.lstsq(design, np.log(trees.c_stem), rcond=None)[1][0] / 37
    error = math.sqrt(variance * point @ np.linalg.inv(design.T @ design) @ point)
    assert math.log(row.c_hi_tha / row.c_lo_tha) == pytest.approx(2 * Z * error, rel=0.03)


def test_plots_carry_the_interval_to_their_stands():
    trees = pd.DataFrame({"talhao": "a", "area": 5, "parcela": [1, 1, 1, 2, 2], "dap": [9, 12, 10, 14, 8], "ht": 12})
    result = standalone.plots(trees, species="bracatinga", plot_area=20, draws=20_000)
    row = result.attrs["stands_output"].frame.iloc[0]
    assert row.c_hi_t == pytest.approx(row.c_t * math.exp(Z * BOTH), rel=0.02)
    assert result.attrs["totals"]["high_c_t"] == pytest.approx(row.c_hi_t)
    unmapped = standalone.plots(trees.drop(columns="talhao"), species="bracatinga", plot_area=20, draws=20_000)
    assert unmapped.attrs["totals"]["high_c_t"] == pytest.approx(row.c_hi_t)


def test_an_earlier_interval_does_not_pass_for_the_new_stocks():
    again = standalone.estimate(standalone.estimate(pd.DataFrame([BRACATINGA]), draws=100), pools="above")
    assert ("c_lo_t" in again, "c_lo_t_in" in again) == (False, True)
