"""The textbook formulas against published and hand-worked values."""

import numpy as np
import pytest

from standcarbon.core.forestry.textbook import growth, mensuration, sampling


def test_basal_area_and_its_inverses():
    """A stem of 20 cm is a circle of 0.031416 m²."""
    assert mensuration.basal_area(1000, 20) == pytest.approx(31.41593)
    assert mensuration.quadratic_diameter(31.41593, 1000) == pytest.approx(20)
    assert mensuration.stocking(31.41593, 20) == pytest.approx(1000)
    assert mensuration.diameter_from_girth(62.83185) == pytest.approx(20)


def test_site_index_is_the_one_that_forestmangr_publishes():
    now, base = np.exp(3.512401 - 19.11291 / np.array([26.4, 64]))
    assert growth.site_index(12.4, now, base) == pytest.approx(18.97327, abs=1e-5)
    assert growth.dominant_height(18.97327, now, base) == pytest.approx(12.4, abs=1e-5)


def test_clutter():
    ba = growth.clutter_basal_area(15, 36, 84, 27, 1.699198, 0.06490727)
    assert ba == pytest.approx(22.94247)
    assert growth.clutter_yield(ba, 84, 27, 1.261075, -22.17197, 0.03036532, 1.226243) == pytest.approx(286.80234)


def test_steady_growth_averages_half_the_final_stock():
    assert growth.long_term_average(sum(10 * age for age in range(1, 8)), 7) == 35


def test_stratified_estimator():
    weights, deviations, plots = np.array([0.25, 0.75]), np.array([12.0, 4.0]), np.array([9, 4])
    assert sampling.stratified_mean(weights, np.array([40.0, 80.0])) == 70
    assert sampling.stratified_standard_error(weights, deviations, plots) == pytest.approx((1 + 2.25) ** 0.5)
    assert sampling.plots_needed(weights, deviations, 2, 3, np.inf) == pytest.approx(16)


def test_the_discount_of_ar_tool14():
    assert [sampling.discount_pct(error) for error in (10, 10.1, 15, 20, 30, 30.1)] == [0, 25, 25, 50, 75, 100]
    assert sampling.conservative_mean(60, 9, 25) == 57.75
