"""The built-in models against their papers."""

import math

import numpy as np
import pandas as pd
import pytest

from standcarbon import standalone
from support import EUCALYPTUS, ROOT, stand, with_default_roots

WORKED = [
    ("soares2002", EUCALYPTUS, 59.92203),
    ("mognon2013", {"species": "bracatinga", "dap": 11, "ht": 13, "n": 2000}, 47.85348),
    ("corte2012", {"species": "Pinus taeda", "dap": 25, "ht": 23, "age": 18, "volume": 512}, 102.48028),
    ("faias2009", {"species": "Eucalyptus globulus", "hdom": 20, "volume": 200}, 69.38314),
    ("faias2009", {"species": "Pinus pinaster", "hdom": 10, "volume": 100}, 32.93451),
    ("faias2009", {"species": "Quercus suber", "dug": 30, "volume": 50}, 36.18773),
    ("faias2009", {"species": "Pinus pinea", "n": 100, "dg": 30, "volume": 60}, 37.66778),
    ("faias2009", {"species": "Castanea sativa", "hdom": 15, "volume": 150}, 70.27977),
]


@pytest.mark.parametrize(("model", "columns", "expected"), WORKED)
def test_worked_value_by_automatic_choice(model, columns, expected):
    row = stand(**columns)
    assert (row.c_model, row.c_status) == (model, "ok")
    assert row.c_tha == pytest.approx(expected, abs=6e-6)
    assert row.co2e_tha == pytest.approx(expected * 44 / 12, abs=3e-5)


def test_soares_above_ground():
    assert stand({"pools": "above"}, **EUCALYPTUS).c_tha == pytest.approx(48.30496, abs=6e-6)


def test_corte_table_5():
    row = stand({"model": "corte2012-ipcc"}, volume=511.35)
    assert [row.agb_tha + row.bgb_tha, row.c_tha, row.co2e_tha] == pytest.approx([337.47, 138.36, 507.33], abs=0.006)
    row = stand({"model": "corte2012-mean"}, volume=511.35)
    assert row.agb_tha + row.bgb_tha == pytest.approx(335.69, abs=0.01)


GORGENS_1 = """14 89.171087 83.086431  16 99.877482 93.152565  18 109.085771 101.817618  20 117.060000 109.326494
22 124.016065 115.880211  24 130.127516 121.640769  26 135.533391 126.738194  28 140.345391 131.277097
30 144.653772 135.342094"""
GORGENS_2 = """12 3.0211 3.4527 3.8843 4.3159 4.7475 3.5235
24 22.7823 26.0369 29.2915 32.5462 35.8008 27.0342
36 44.6760 51.0583 57.4406 63.8229 70.2052 53.3201
48 62.5623 71.4998 80.4373 89.3747 98.3122 74.8825
60 76.5695 87.5080 98.4465 109.3850 120.3235 91.8066
72 87.6095 100.1251 112.6408 125.1564 137.6720 105.1646
84 96.4569 110.2365 124.0161 137.7956 151.5752 115.8802
96 103.6741 118.4847 133.2953 148.1059 162.9164 124.6276
108 109.6588 125.3243 140.9898 156.6554 172.3209 131.8851"""


def gorgens(model, months, site, **factors):
    table = pd.DataFrame({"age": months, "site": site})
    options = {"pools": "stem", "age_unit": "months", "set": {"co2_factor": 3.67, **factors}}
    result = standalone.estimate(table, model=f"gorgens2006-{model}", **options)
    assert set(result.c_status) == {"warning"}
    assert not result.c_notes.str.contains("out_of_range").any()
    return result.co2e_tha.to_numpy()


def test_gorgens_table_1():
    site, volume, mass = np.array(GORGENS_1.split(), dtype=float).reshape(-1, 3).T
    assert gorgens("volume", 84, site) == pytest.approx(volume, abs=1e-6)
    assert gorgens("mass", 84, site) == pytest.approx(mass, abs=1e-6)


def test_gorgens_table_2():
    months, *by_density, mass = np.array(GORGENS_2.split(), dtype=float).reshape(-1, 7).T
    for density, expected in zip((350, 400, 450, 500, 550), by_density, strict=True):
        assert gorgens("volume", months, 22, density=density) == pytest.approx(expected, abs=6e-5)
    assert gorgens("mass", months, 22) == pytest.approx(mass, abs=6e-5)


def test_soares_on_the_40_felled_trees():
    trees = pd.read_csv(ROOT / "tests/data/soares2002_trees.csv")
    # At 1,000 trees/ha, t/ha reads as kg a tree.
    result = standalone.estimate(trees[["dap", "ht"]].assign(n=1000), model="soares2002")
    estimates = {
        "c_wood": (result.c_wood_tha, (-6.966833, 1.587810, 2.000404), 16.30),
        "c_stem": (result.c_wood_tha + result.c_bark_tha, (-6.609865, 1.661056, 1.851121), 14.98),
        "c_branch": (result.c_brch_tha, (-1.695267, 3.888792, -2.492777), 39.37),
        "c_leaf": (result.c_leaf_tha, (-6.649474, 2.273838, 0.155153), 57.33),
    }
    for name, (estimate, (a, b, c), papers_cv) in estimates.items():
        by_hand = sum(math.exp(a) * dap**b * ht**c for dap, ht in zip(trees.dap, trees.ht, strict=True))
        assert estimate.sum() == pytest.approx(by_hand, rel=1e-12)
        # The crown equations are log fits without a bias correction, so their sums run low.
        assert estimate.sum() == pytest.approx(trees[name].sum(), rel=0.02 if name in ("c_wood", "c_stem") else 0.11)
        cv = 100 * math.sqrt(((estimate - trees[name]) ** 2).sum() / 37) / trees[name].mean()
        assert cv == pytest.approx(papers_cv, rel=0.06)


@pytest.mark.parametrize(
    ("options", "columns", "expected"),
    [
        ({"model": "bef"}, {"volume": 200, "species": "urograndis"}, with_default_roots(200 * 0.45 * 1.15)),
        ({"model": "bef", "set": {"density": 0.6}}, {"volume": 200}, with_default_roots(200 * 0.6 * 1.15)),
        ({"set": {"density": 0.55}}, {"volume": 90, "species": "bracatinga"}, 90 * 0.55 * 1.41 * 1.18 * 0.43),
        ({}, {"volume": 300, "species": "P. elliottii"}, 300 * 0.3817 * 1.47 * 1.17 * 0.41),
        ({}, {"volume": 80, "species": "azinheira"}, 80 * 0.82 * 0.47),
        ({}, {"volume": 80, "species": "pinheiro-bravo"}, 80 * 1.03 * 0.47),
        (
            {"model": "chave2014"},
            {"dap": 20, "ht": 16, "n": 500, "density": 0.6},
            with_default_roots(0.0673 * (0.6 * 400 * 16) ** 0.976 * 0.5),
        ),
        (
            {"model": "faias2009-dt"},
            {"species": "pinheiro-bravo", "hdom": 18, "volume": 200},
            200 * (18 / (-2.1205 + 2.1262 * 18) + 0.018) * 1.03 / 0.78 * 0.47,
        ),
        (
            {"model": "faias2009-dt"},
            {"species": "sobreiro", "dug": 30, "volume": 50},
            50 * (30 / (-5.8441 + 1.9271 * 30) + 0.48) * 0.82 / 0.57 * 0.47,
        ),
        (
            {"model": "faias2009-dt"},
            {"species": "pinheiro-manso", "n": 100, "dg": 30, "volume": 60},
            60 * 100 / (-3.2351 + 97.51 + 6.48) * 1.11 / 0.84 * 0.47,
        ),
        (
            {"model": "faias2009-dt"},
            {"species": "castanheiro", "hdom": 15, "volume": 150},
            150 * 15 / (-3.4151 + 1.7256 * 15) * 0.80 / 0.56 * 0.47,
        ),
    ],
)
def test_against_a_calculation_by_hand(options, columns, expected):
    assert stand(options, **columns).c_tha == pytest.approx(expected)


@pytest.mark.parametrize(
    ("species", "zone", "volume", "bcef", "roots"),
    [
        ("Pinus pinaster", "subtropical-dry", 20, 6.0, 0.28),
        ("Pinus pinaster", "subtropical-dry", 21, 1.2, 0.28),
        ("sobreiro", "subtropical-dry", 3, 5.0, 0.56),
        ("Pinus radiata", "temperate", 60, 0.75, 0.40),
        ("conifer", "temperate", 60, 1.0, 0.29),
        ("castanheiro", "temperate", 250, 0.8, 0.24),
        ("E. globulus", "temperate", 90, 1.4, 0.28),
        ("urograndis", "tropical-moist", 150, 1.3, 0.24),
        ("Pinus taeda", "tropical-rainforest", 100, 0.76, 0.37),
    ],
)
def test_ipcc_tables(species, zone, volume, bcef, roots):
    row = stand({"model": "ipcc2006", "zone": zone}, species=species, volume=volume)
    assert row.c_tha == pytest.approx(volume * bcef * (1 + roots) * 0.47)


def test_ipcc_says_when_it_assumes_or_lacks_the_zone():
    assert "assumed_zone" in stand({"model": "ipcc2006", "region": "portugal"}, species="pinus", volume=90).c_notes
    assert "no_zone" in stand({"model": "ipcc2006"}, species="Pinus radiata", volume=90).c_notes


@pytest.mark.parametrize(
    ("options", "columns", "status", "code"),
    [
        ({}, {**EUCALYPTUS, "dap": 26}, "warning", "out_of_range(dap 6-24)"),
        ({}, {"species": "E. globulus", "hdom": 3, "volume": 5}, "failed", "not_physical"),
        ({}, {"species": "E. globulus", "hdom": 2.5, "volume": 5}, "failed", "not_physical"),
        ({}, {"species": "E. globulus", "hdom": 4, "volume": 5}, "warning", "high_factor"),
        ({"model": "faias2009-dt"}, {"species": "E. globulus", "hdom": 20, "volume": 200}, "warning", "held_at_limit"),
        ({}, {"species": "Pinus taeda", "dap": 20, "ht": 30, "age": 10, "volume": 300}, "failed", "bef<1"),
        ({"model": "soares2002"}, {**EUCALYPTUS, "species": "Pinus taeda"}, "warning", "other_species"),
        ({"model": "faias2009"}, {"species": "Pinus taeda", "hdom": 20, "volume": 200}, "failed", "no_model"),
        ({"model": "faias2009"}, {"hdom": 20, "volume": 200}, "failed", "no_species"),
        ({"pools": "stem"}, {"species": "sobreiro", "dug": 30, "volume": 50}, "failed", "no_stem"),
    ],
)
def test_where_a_model_stops_holding(options, columns, status, code):
    row = stand(options, **columns)
    assert row.c_status == status
    assert code in row.c_notes
    assert pd.isna(row.c_tha) == (status == "failed")
