"""Derived inputs, the user's factors, and what must hold for every model."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from standcarbon import standalone
from standcarbon.core.forestry.catalogue.library import Catalogue
from standcarbon.core.ground.fields import ESTIMATE
from support import EUCALYPTUS, EUCALYPTUS_STOCK, stand, with_default_roots

BASAL_AREA = 1100 * math.pi * 0.075**2
FIGURES = [field.name for field in ESTIMATE if field.unit and field.name != "c_area_ha"]


@pytest.mark.parametrize(
    ("columns", "note"),
    [
        ({"dg": 15, "dap": 14, "n": 1100}, None),
        ({"ba": BASAL_AREA, "dap": 14, "n": 1100}, "derived(dg: ba, n)"),
        ({"ba": BASAL_AREA, "dg": 15}, "derived(n: ba, dg)"),
        ({"ba": BASAL_AREA, "dap": 15, "spacing": "3x2"}, "derived(n: ba, dg)"),
        ({"cap": 15 * math.pi, "n": 1100}, "derived(dap: cap)"),
        ({"dap": 15, "spacing": f"5 x {2000 / 1100}"}, "n_from_spacing"),
    ],
)
def test_every_route_to_the_same_stand(columns, note):
    row = stand(species="E. grandis", ht=23, area=1, **columns)
    assert row.c_tha == pytest.approx(EUCALYPTUS_STOCK, abs=1e-5)
    assert note in row.c_notes if note else pd.isna(row.c_notes)
    assert row.c_status == ("warning" if note == "n_from_spacing" else "ok")


def test_dominant_height_never_stands_in():
    row = stand(species="E. grandis", dap=15, hdom=25, n=1100)
    assert row.c_status == "failed"
    assert "soares2002: ht" in row.c_notes
    assert row[FIGURES].isna().all()


@pytest.mark.parametrize(
    ("options", "species", "tree", "note"),
    [
        ({"model": "bef"}, "E. grandis", math.exp(-9.595863) * 15**1.889372 * 23**0.9071631, "volume-eucalyptus-br"),
        ({}, "E. globulus", 0.2105 * 0.15**1.8191 * 23**1.0703, "volume-globulus"),
        ({}, "P. pinaster", 0.7520 * 0.15**2.0706 * 23**0.8031, "volume-pinaster"),
        ({}, "P. taeda", math.pi * 0.075**2 * 23 * 0.5, "form_factor(0.5)"),
        ({"set": {"form_factor": 0.45}}, "P. taeda", math.pi * 0.075**2 * 23 * 0.45, "form_factor"),
    ],
)
def test_missing_volume(options, species, tree, note):
    row = stand(options, **{**EUCALYPTUS, "species": species})
    assert row.vol_m3ha == pytest.approx(1100 * tree)
    assert note in row.c_notes


def test_oaks_get_no_form_factor():
    assert stand(species="Quercus robur", dap=30, ht=9, n=100).c_status == "failed"


def test_automatic_choice_falls_through_in_order():
    rows = [EUCALYPTUS | {"volume": 200}, {"volume": 200}, {"age": 7, "site": 22}, {}]
    result = standalone.estimate(pd.DataFrame(rows), species="urograndis", age_unit="years")
    assert result.c_model.tolist()[:3] == ["soares2002", "bef", "gorgens2006-mass"]
    assert result.c_status.tolist() == ["ok", "ok", "warning", "failed"]


def test_density_and_roots_are_never_applied_twice():
    factors = {"set": {"density": 0.9, "bef": 2}}
    assert stand(factors, **EUCALYPTUS).c_tha == pytest.approx(EUCALYPTUS_STOCK)
    row = stand(factors, species="E. globulus", hdom=20, volume=200)
    assert row.c_tha == pytest.approx(69.38314)
    assert "factor_unused(density)" in row.c_notes
    row = stand({"set": {"root_ratio": 0.5}}, species="bracatinga", dap=11, ht=13, n=2000)
    assert [row.c_tha, row.c_bg_tha] == pytest.approx([47.85348, 47.85348 / 3])


def test_a_new_carbon_fraction_goes_back_through_the_models_own():
    row = stand({"set": {"carbon_fraction": 0.47}, "pools": "above"}, **EUCALYPTUS)
    assert [row.agb_tha, row.c_tha] == pytest.approx([48.30496 / 0.5, 48.30496 / 0.5 * 0.47])


def test_a_factor_from_a_column_falls_back_where_it_is_empty():
    table = pd.DataFrame({"volume": 200, "feb": [1.3, None]})
    result = standalone.estimate(table, species="urograndis", set={"bef": "feb"})
    assert result.c_tha.tolist() == pytest.approx([with_default_roots(90 * 1.3), with_default_roots(90 * 1.15)])
    assert "factor_default(bef)" in result.c_notes[1]


def test_given_factors_free_the_inputs_of_their_equations():
    row = stand({"model": "corte2012", "set": {"bef": 1.2, "root_ratio": 0.2}}, volume=100)
    assert row.c_tha == pytest.approx(100 * 0.3817 * 1.2 * 1.2 * 0.41)


def test_no_trees_is_a_true_zero_but_a_stray_zero_is_not():
    bare = stand(species="E. grandis", n=0, area=3)
    assert (bare.c_tha, bare.c_t, bare.c_status) == (0, 0, "ok")
    stray = stand(species="E. grandis", n=0, dap=0, volume=200)
    assert stray.c_tha == pytest.approx(with_default_roots(200 * 0.45 * 1.15))
    assert "doubtful_zero(n=0)" in stray.c_notes
    assert stand(**{**EUCALYPTUS, "dap": 0}).c_status == "failed"


def test_input_rows_and_columns_are_kept_and_the_input_is_unchanged():
    table = pd.DataFrame([EUCALYPTUS | {"c_tha": "old", "C_T": 1}] * 2, index=["b", "a"])
    before = table.copy()
    result = standalone.estimate(table)
    assert list(result.columns) == [*EUCALYPTUS, "c_tha_in", "C_T_in", *(field.name for field in ESTIMATE)]
    assert list(result.index) == ["b", "a"]
    assert result.c_t.isna().all()
    pd.testing.assert_frame_equal(table, before)


def measure(low, high):
    return st.one_of(*[st.floats(low, high)] * 4, st.sampled_from([math.nan, 0.0, -1.0, 1e9, math.inf]))


SPECIES = ["E. grandis", "E. globulus", "P. taeda", "P. pinaster", "P. pinea", "sobreiro", "bracatinga", "teca", None]
STANDS = st.lists(
    st.fixed_dictionaries(
        {
            "species": st.sampled_from(SPECIES),
            **{"dap": measure(2, 35), "dug": measure(1, 50), "ht": measure(8, 45), "hdom": measure(2, 45)},
            **{"n": measure(5, 1400), "volume": measure(1, 90), "age": measure(0.5, 30), "site": measure(8, 35)},
            "wood_density": measure(0.3, 0.9),
        }
    ),
    min_size=4,
    max_size=10,
)


@pytest.mark.parametrize("model", [None, *(model.id for model in Catalogue().of_kind("stock"))])
@settings(max_examples=12, phases=[Phase.generate])
@given(rows=STANDS)
def test_what_holds_for_every_model(model, rows):
    def estimate(table):
        # With every unit and basis stated, no stand's reading depends on the others.
        units = {"dap": "cm", "dug": "cm", "ht": "m", "hdom": "m", "n": "arv/ha", "volume": "m3/ha"}
        table = table.rename(columns={name: f"{name} ({unit})" for name, unit in units.items()})
        return standalone.estimate(table, model=model, rows="stands", age_unit="years", zone="temperate")

    table = pd.DataFrame(rows).assign(area=2.5)
    result = estimate(table)
    figures = result[FIGURES].to_numpy(dtype=float)
    assert not (figures < 0).any()
    assert not np.isinf(figures).any()
    failed = result.c_status == "failed"
    assert np.isnan(figures[failed]).all()
    assert result.c_notes[failed].notna().all()
    good = result[~failed]
    assert good.c_tha.to_numpy() == pytest.approx((good.c_ag_tha + good.c_bg_tha).to_numpy())
    assert good.c_t.to_numpy() == pytest.approx(2.5 * good.c_tha.to_numpy())
    parts = good[["c_wood_tha", "c_bark_tha", "c_brch_tha", "c_leaf_tha"]].dropna()
    assert parts.sum(axis=1).to_numpy() == pytest.approx(good.c_ag_tha[parts.index].to_numpy())
    compared = [*FIGURES, "c_model", "c_status", "c_notes"]
    pd.testing.assert_frame_equal(estimate(table[::-1])[::-1][compared], result[compared])
    pd.testing.assert_frame_equal(estimate(table[:1])[compared], result[:1][compared])
