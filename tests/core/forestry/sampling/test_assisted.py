"""The estimators and the choice of form, against published figures and simulations."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

from standcarbon.core.forestry.sampling.canopy.estimates import estate_mean, stand_means
from standcarbon.core.forestry.sampling.canopy.forms import Form, Places, choose_line, fit_line
from standcarbon.core.forestry.sampling.canopy.predictors import candidates, worth_trying
from standcarbon.core.forestry.sampling.statistics import Design
from standcarbon.core.forestry.textbook.assisted import least_squares, residual_term, variance_of_fit
from support import shared


def with_ones(*columns):
    return np.column_stack([np.ones(len(columns[0])), *columns])


def test_the_figures_of_grisons():
    plots = pd.read_csv(shared("lidar/grisons.csv")).query("phase_id_2p == 2")
    design, means = (
        with_ones(plots["mean"], plots.stddev, plots["max"], plots.q75),
        np.array([1, 11.39, 8.84, 32.68, 18.03]),
    )
    coefficients = least_squares(design) @ plots.tvol
    residuals = (plots.tvol - design @ coefficients).to_numpy()
    found = (means @ coefficients, variance_of_fit(design, residuals, means), residual_term(residuals)[1])
    assert found == pytest.approx((376.7426, 187.2787, 202.5602), abs=1e-4)


@pytest.mark.parametrize(("domain", "mean", "error"), [(5, 115.20, 8.64), (14, 106.32, 8.30)])
def test_the_figures_of_josae(domain, mean, error):
    plots, domains = (pd.read_csv(shared(f"lidar/josae_{name}.csv")) for name in ("plots", "domains"))
    sample = Places(
        plots[["mean.canopy.ht"]].to_numpy(), plots["domain.ID"].to_numpy(), np.zeros(len(plots), dtype=int)
    )
    ground = Places(
        domains[["mean.canopy.ht.bar"]].to_numpy(), domains["domain.ID"].to_numpy(), np.zeros(14, dtype=int)
    )
    line = fit_line(Form((0,), 1), sample, plots["biomass.ha"].to_numpy())
    assert stand_means(line, sample, ground).mean[domain - 1] == pytest.approx(mean, abs=0.005)
    assert residual_term(line.residuals[sample.stand == domain])[1] ** 0.5 == pytest.approx(error, abs=0.005)


def test_left_out_residuals_are_those_of_refitting():
    random = np.random.default_rng(3)
    x, stand = random.uniform(10, 30, 15), np.arange(15) // 3
    carbon = 3 * x + random.normal(0, 5, 15)
    line = fit_line(Form((0,), 1), Places(x[:, None], stand, 0 * stand), carbon)
    for found, folds in ((line.left_out, np.arange(15)), (line.crossed, stand)):
        refitted = [
            np.polyval(np.polyfit(x[folds != fold], carbon[folds != fold], 1), at)
            for at, fold in zip(x, folds, strict=True)
        ]
        assert found == pytest.approx(carbon - refitted)


@pytest.mark.parametrize(("count", "sampled"), [(12, 30), (40, 30), (40, 8)])
def test_the_interval_holds_the_true_mean_nine_times_in_ten(count, sampled):
    """Thirty stands of 100 cells, with a curved relation, an error that grows with it, and stands that differ."""
    random, stand = np.random.default_rng(count), np.arange(3000) // 100
    height = random.uniform(12, 30, 30)[stand] * random.normal(1, 0.1, 3000)
    x = np.column_stack(
        [height, height**2, height**3, height * random.normal(1.2, 0.04, 3000), random.uniform(0.7, 1, 3000)]
    )
    carbon = 0.5 * height**1.6 * (random.normal(1, 0.05, 30)[stand] + random.normal(0, 0.1, 3000))
    ground, area, held = (
        Places(x.reshape(30, 100, 5).mean(axis=1), np.arange(30), np.zeros(30, dtype=int)),
        np.ones(30),
        [],
    )
    for _ in range(400):
        rows = random.choice(
            np.flatnonzero(np.isin(stand, random.choice(30, sampled, replace=False))), count, replace=False
        )
        plots = Places(x[rows], stand[rows], 0 * rows)
        mean = partial(estate_mean, plots=plots, stands=ground, area=area)
        usable = worth_trying(candidates([1], is_fine=True), plots.x)
        found = mean(
            choose_line(plots, carbon[rows], usable, lambda line, mean=mean: mean(line).variance, range(5)).chosen
        )
        held.append(abs(found.mean - carbon.mean()) < Design().t(found.degrees) * found.variance**0.5)
    assert 87 <= 100 * np.mean(held) <= 95


def steep_sample():
    """Forty plots in ten stands of all ages, whose carbon goes with the height to the power of 2.8."""
    height = np.repeat(np.linspace(8, 28, 10), 4) + np.tile([-1, -0.3, 0.3, 1], 10)
    x, stand = np.column_stack([height, height**2, height**3]), np.arange(40) // 4
    return Places(x, stand, 0 * stand), 60 * (height / 22) ** 2.8


def test_no_form_is_chosen_that_maps_weeds_above_young_trees():
    plots, carbon = steep_sample()
    assert np.polyval(np.polyfit(plots.x[:, 0], carbon, 2), 1) > 3 * carbon.min()
    line = choose_line(plots, carbon, range(2), lambda line: 0, range(3)).chosen
    assert line.predict(np.ones((1, 3)), np.zeros(1))[0] < carbon.min()


def test_the_interval_holds_a_stand_that_has_no_plot_or_is_tall():
    """Twelve stands of all ages, which differ by 5 % beside their height. Nine have one to four plots."""
    random, stand, held = np.random.default_rng(0), np.arange(1200) // 100, {"unsampled": [], "tallest": []}
    for _ in range(200):
        height = np.sort(random.uniform(9, 28, 12))[stand] * random.normal(1, 0.07, 1200)
        carbon = 0.12 * height**2 * (random.normal(1, 0.05, 12)[stand] + random.normal(0, 0.08, 1200))
        rows = np.concatenate([100 * each + np.arange(random.integers(1, 5)) for each in random.permutation(12)[:9]])
        plots = Places(height[rows, None] ** 2, stand[rows], 0 * rows)
        ground = Places((height**2).reshape(12, 100, 1).mean(axis=1), np.arange(12), np.zeros(12, dtype=int))
        found = stand_means(fit_line(Form((0,), 1), plots, carbon[rows]), plots, ground)
        reach = [Design().t(each) for each in found.degrees] * found.variance**0.5
        is_held = abs(found.mean - carbon.reshape(12, 100).mean(axis=1)) < reach
        held["unsampled"] += [*is_held[found.plots == 0]]
        held["tallest"] += [*is_held[-3:]]
    assert all(0.87 < np.mean(each) < 0.96 for each in held.values())


def test_a_steep_relation_takes_the_cube():
    plots, carbon = steep_sample()
    assert choose_line(plots, carbon, range(3), lambda line: 0, range(3)).chosen.form.predictors[0] == 2
