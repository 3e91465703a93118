import tomllib

import numpy as np
import pandas as pd
import pytest

from standcarbon import standalone
from standcarbon.core.errors import InputError
from support import EUCALYPTUS, EUCALYPTUS_STOCK


def remeasured(plots=8, ages=(2, 3, 5, 7)):
    rows = [(plot, age, (250 + 20 * plot) * (1 - np.exp(-0.35 * age)) ** 2.5) for plot in range(plots) for age in ages]
    return pd.DataFrame(rows, columns=["parcela", "idade_anos", "volume"])


def one_inventory(stands):
    ages = np.linspace(2, 8, stands)
    volumes = np.exp(6 - 4 / ages + np.random.default_rng(1).normal(0, 0.05, stands))
    return pd.DataFrame({"talhao": range(stands), "idade_anos": ages, "volume": volumes})


def test_remeasured_plots_give_their_curve_back_and_it_comes_first(tmp_path):
    model = tomllib.loads(standalone.fit("curve", remeasured(), tmp_path / "ours.toml", species="urograndis"))
    assert [model["coefficients"][name] for name in ("b1", "b2")] == pytest.approx([0.35, 2.5], rel=1e-4)
    assert model["fit"]["RMSE % by plot"] == 0
    row = standalone.project(
        pd.DataFrame([EUCALYPTUS | {"idade_anos": 4}]), years=2, models=tmp_path / "ours.toml"
    ).iloc[0]
    assert row.g_model == "ours"
    assert row.c_tha == pytest.approx(EUCALYPTUS_STOCK * ((1 - np.exp(-2.1)) / (1 - np.exp(-1.4))) ** 2.5, rel=1e-4)


def test_one_inventory_of_many_ages():
    stands = one_inventory(60)
    slope, level = np.polyfit(1 / stands.idade_anos, np.log(stands.volume), 1)
    assert tomllib.loads(standalone.fit("curve", stands))["coefficients"] == pytest.approx({"b0": level, "b1": slope})
    warnings = standalone.project(stands, species="urograndis", years=1).attrs["standcarbon"]["warnings"]
    assert "curve of your own" in warnings[-1]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (one_inventory(20), "Stands, where"),
        (remeasured(plots=3), "Stands, where"),
        (remeasured(plots=20, ages=(4, 5)), "Different ages"),
        (remeasured().assign(especie=["Pinus taeda"] * 16 + ["urograndis"] * 16), "several species"),
    ],
)
def test_too_little_is_refused(table, words):
    with pytest.raises(InputError, match=words):
        standalone.fit("curve", table)


def test_a_curve_serves_only_the_species_of_its_data(tmp_path):
    standalone.fit("curve", remeasured().assign(especie="Eucalyptus globulus"), tmp_path / "ours.toml")
    stands = pd.DataFrame({"species": ["globulus", "urograndis"], "idade_anos": 4, "volume": 90})
    result = standalone.project(stands, years=1, models=tmp_path / "ours.toml")
    assert result.g_model.tolist() == ["ours", "curve-eucalyptus-br"]


def test_visits_of_two_rotations_are_never_paired():
    coppice = remeasured(ages=(2.5, 4, 6)).assign(rotacao=2)
    plots = pd.concat([remeasured().assign(rotacao=1), coppice.assign(volume=0.7 * coppice.volume)], ignore_index=True)
    coefficients = tomllib.loads(standalone.fit("curve", plots))["coefficients"]
    assert [coefficients["b1"], coefficients["b2"]] == pytest.approx([0.35, 2.5], rel=1e-4)
