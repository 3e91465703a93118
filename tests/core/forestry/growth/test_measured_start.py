"""Projections that carry each stand's own estimate along a curve."""

import math

import pandas as pd
import pytest

from standcarbon import standalone
from standcarbon.core.errors import InputError
from support import EUCALYPTUS, EUCALYPTUS_STOCK, ROOT, written

STAND = EUCALYPTUS | {"idade_anos": 4, "area": 2}
PINE = {"species": "pinaster", "idade_anos": 20, "hdom": 13, "ba": 30, "n": 1100}


def project(*rows, **options):
    return standalone.project(pd.DataFrame(rows), **options)


def rise(first, second):
    """By the curve that was fitted apart from the product."""
    return ((1 - math.exp(-0.4293 * second)) / (1 - math.exp(-0.4293 * first))) ** 3.6279


def test_zero_years_is_the_estimate(example):
    estimate, projected = (
        standalone.estimate(example / "stands.gpkg"),
        standalone.project(example / "stands.gpkg", years=0),
    )
    known = estimate.c_tha.notna() & projected.c_tha.notna()
    assert known.sum() >= 15
    for name in ("c_tha", "c_t", "co2e_t", "c_bg_tha"):
        assert projected[name][known].tolist() == pytest.approx(estimate[name][known].tolist())


def test_diameter_height_stocking_and_age_are_enough():
    result = project(STAND, years=2)
    assert [result.c0_tha[0], result.c_tha[0]] == pytest.approx(
        [EUCALYPTUS_STOCK, EUCALYPTUS_STOCK * rise(4, 6)], rel=2e-3
    )
    assert (result.g_model[0], result.c_model[0], result.c_status[0]) == ("curve-eucalyptus-br", "soares2002", "ok")
    assert "borrowed from other forests" in result.attrs["standcarbon"]["warnings"][0]
    assert "out_of_range(age 1.5-7.3)" in project(STAND, years=5).c_notes[0]


@pytest.mark.parametrize("stand", [STAND, PINE])
def test_two_steps_equal_one(stand):
    twice = standalone.project(project(stand, years=1), years=2)
    assert twice.c_tha[0] == pytest.approx(project(stand, years=3).c_tha[0])
    with pytest.raises(InputError, match="Project the stands themselves"):
        standalone.project(twice, years=1, draws=100)


def test_a_named_model_gives_its_own_figures_unless_asked():
    stand, options = {"species": "urograndis", "age": 3, "ba": 15, "site": 27, "volume": 90}, {"to_age": 7}
    own = project(stand, growth_model="clutter-eucalyptus-br", **options)
    assert own.vol_m3ha[0] == pytest.approx(286.80234)
    at_three = math.exp(1.261075 - 22.17197 / 36 + 0.03036532 * 27 + 1.226243 * math.log(15))
    carried = project(stand, growth_model="clutter-eucalyptus-br", start="measured", **options)
    assert carried.vol_m3ha[0] == pytest.approx(90 * 286.80234 / at_three)


def test_a_yield_table_carries_each_stands_own_volume(tmp_path):
    table = written(tmp_path / "yield.csv", "idade (anos),volume\n2,60\n4,180\n6,280\n8,340")
    stands = ({"species": "urograndis", "idade_anos": 4, "volume": volume} for volume in (60, 260, None))
    result = project(*stands, years=2, yield_table=table)
    assert result.vol_m3ha.tolist() == pytest.approx([60 * 280 / 180, 260 * 280 / 180, 280])
    assert "start_modelled(yield-table)" in result.c_notes[2]


def test_a_stand_with_no_estimate_starts_from_clutter():
    row = project({"species": "urograndis", "idade_anos": 3, "ba": 18.5, "hdom": 18.5}, years=1).iloc[0]
    assert row.dc_tha == pytest.approx(26, rel=0.15)
    assert "start_modelled(clutter-eucalyptus-br)" in row.c_notes


@pytest.mark.parametrize(("years", "expected"), [(0, [13, 30, 178]), (10, [17.72, 51.4, 382])])
def test_maritime_pine_in_galicia(years, expected):
    row = project(PINE, years=years).iloc[0]
    assert [row.hdom_m, row.ba_m2ha, row.vol_m3ha] == pytest.approx(expected, rel=3e-3)
    assert "borrowed_growth(galicia2009-inland)" in row.c_notes


@pytest.mark.parametrize(
    ("species", "zone", "age", "gain"),
    [
        ("Pinus taeda", None, 10, 4 * 7),
        ("Pinus taeda", "tropical-rainforest", 10, 4 * 20),
        ("bracatinga", "subtropical-humid", 6, 4 * 10),
        ("nativa", "tropical-moist", 18, 2 * 5.2 + 2 * 2.7),
        ("nativa", "tropical-rainforest", 18, 2 * 5.9 + 2 * 2.3),
        ("nativa", "subtropical-humid", 19, 2.5 + 3 * 1.0),
    ],
)
def test_the_ipcc_rates(species, zone, age, gain):
    stand = {"species": species, "idade_anos": age, "dap": 16, "ht": 14, "n": 1000, "densidade_basica": 0.6}
    before, after = (project(stand, years=years, zone=zone).iloc[0] for years in (0, 4))
    assert after.agb_tha - before.agb_tha == pytest.approx(gain)
    assert "borrowed_growth" in after.c_notes


def test_cut_and_planted_stands_grow_like_the_others():
    bare = {"species": "urograndis", "n": 0, "area": 2}
    rows = STAND, bare | {"idade_anos": 7}, {"species": "urograndis", "idade_anos": 0.5, "n": 1111}, {"n": 0}
    result = project(*rows, years=4, series=True)
    assert result.c_tha[1:].tolist() == pytest.approx([EUCALYPTUS_STOCK, EUCALYPTUS_STOCK * rise(4, 4.5), 0], rel=2e-3)
    assert result.c0_tha[1] == 0
    assert result.c_notes[1:3].str.contains("regrown").all()
    assert project(bare, years=4).c_tha[0] > 40
    assert "stays_bare" in project(bare, years=4, start="model").c_notes[0]
    assert "nothing_to_follow" in project(bare | {"species": "Pinus taeda"}, years=4).c_notes[0]


def test_a_rotation_regrows_at_the_stands_own_level():
    result = project(STAND, years=7, harvest_age=7)
    cycle = sum(EUCALYPTUS_STOCK * rise(4, age) for age in range(1, 8)) / 8
    assert [result.c_tha[0], result.lta_tha[0]] == pytest.approx([EUCALYPTUS_STOCK, cycle], rel=2e-3)


def test_a_stand_that_shrinks_is_a_warning():
    dense = {"species": "urograndis", "idade_anos": 4, "ba": 36, "hdom": 21}
    assert "shrinks" in project(dense, years=1, start="model").c_notes[0]


def test_the_interval_widens_with_the_years():
    rows = [project(STAND, years=years, draws=4000).iloc[0] for years in (0, 1, 3)]
    widths = [row.c_hi_tha / row.c_lo_tha for row in rows]
    assert widths == sorted(set(widths))
    assert rows[0].c_hi_t == pytest.approx(standalone.estimate(pd.DataFrame([STAND]), draws=4000).c_hi_t[0])


def test_a_curve_of_format_2_still_opens():
    row = project(STAND, years=2, models=ROOT / "tests/data/format2/curve.toml").iloc[0]
    assert row.c_tha == pytest.approx(EUCALYPTUS_STOCK * ((1 - math.exp(-1.8)) / (1 - math.exp(-1.2))) ** 2)


@pytest.mark.parametrize(
    "options",
    [
        {"set": {"carbon_fraction": 0.42}, "pools": "above"},
        {"formula": "0.02 * dap^2 * ht", "formula_unit": "kg/tree"},
        {"model": "bef"},
    ],
)
def test_a_result_starts_from_its_own_figures(options, tmp_path):
    estimate = standalone.estimate(pd.DataFrame([STAND]), tmp_path / "stock.csv", **options)
    projected = standalone.project(tmp_path / "stock.csv", years=2)
    assert projected.c_tha[0] == pytest.approx(estimate.c_tha[0] * rise(4, 6), rel=2e-3)
    assert projected.c_model[0] == estimate.c_model[0]
    assert "Measured accuracy" in standalone.report(projected)


def test_the_stands_of_a_field_sheet_keep_their_stock(example, tmp_path):
    out = tmp_path / "stands.gpkg"
    sample = standalone.plots(example / "ficha_de_campo.csv", stands=example / "stands.gpkg", stands_output=out)
    assert standalone.project(out, years=0).c_t.sum() == pytest.approx(sample.attrs["totals"]["total_c_t"])


def test_a_regrown_stand_goes_on_growing():
    later = standalone.project(project(STAND, {"species": "urograndis", "n": 0}, years=2), years=2)
    assert later.c_tha[1] == pytest.approx(EUCALYPTUS_STOCK)


def test_a_young_stand_is_no_guide_to_its_neighbours():
    young = {"species": "urograndis", "idade_anos": 1.6, "volume": 7}
    result = project(young, {"species": "urograndis", "n": 0}, years=4)
    assert "regrown(curve-eucalyptus-br)" in result.c_notes[1]
