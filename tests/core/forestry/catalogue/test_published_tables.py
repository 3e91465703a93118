"""Every cell of the published tables of factors, typed here again from their sources."""

import math

import numpy as np
import pandas as pd
import pytest

from standcarbon import standalone
from support import stand

# IPCC 2006, volume 4, tables 4.5 and 4.4: the upper limits of the classes, and a value for each class.
BCEF = {
    "subtropical hardwoods": ([20, 40, 80], [5.0, 1.9, 0.8, 0.66]),
    "subtropical conifers": ([20, 40, 80], [6.0, 1.2, 0.6, 0.55]),
    "temperate hardwoods": ([20, 40, 100, 200], [3.0, 1.7, 1.4, 1.05, 0.8]),
    "temperate pines": ([20, 40, 100, 200], [1.8, 1.0, 0.75, 0.7, 0.7]),
    "temperate conifers": ([20, 40, 100, 200], [3.0, 1.4, 1.0, 0.75, 0.7]),
    "tropical conifers": ([20, 40, 60, 80, 120, 200], [1.75, 1.25, 1.0, 0.8, 0.76, 0.70, 0.70]),
    "tropical broadleaves": ([20, 40, 60, 80, 120, 200], [4.0, 2.8, 2.05, 1.7, 1.5, 1.3, 0.95]),
}
ROOTS = {
    "rainforest": ([], [0.37]),
    "moist": ([125], [0.20, 0.24]),
    "dry": ([20], [0.56, 0.28]),
    "temperate conifers": ([50, 150], [0.40, 0.29, 0.20]),
    "temperate broadleaves": ([75, 150], [0.46, 0.23, 0.24]),
    "temperate eucalyptus": ([50, 150], [0.44, 0.28, 0.20]),
}
PINE, OAK = "Pinus taeda", "Quercus robur"


def looked_up(table, values):
    limits, factors = table
    return np.array(factors)[np.searchsorted(limits, values)]


@pytest.mark.parametrize(
    ("zone", "species", "bcef", "roots"),
    [
        ("tropical-rainforest", PINE, "tropical conifers", "rainforest"),
        ("tropical-rainforest", OAK, "tropical broadleaves", "rainforest"),
        ("tropical-moist", PINE, "tropical conifers", "moist"),
        ("tropical-moist", OAK, "tropical broadleaves", "moist"),
        ("subtropical-humid", PINE, "subtropical conifers", "moist"),
        ("subtropical-humid", OAK, "subtropical hardwoods", "moist"),
        ("subtropical-dry", PINE, "subtropical conifers", "dry"),
        ("subtropical-dry", OAK, "subtropical hardwoods", "dry"),
        ("temperate", PINE, "temperate pines", "temperate conifers"),
        ("temperate", "other-conifer", "temperate conifers", "temperate conifers"),
        ("temperate", OAK, "temperate hardwoods", "temperate broadleaves"),
        ("temperate", "Eucalyptus globulus", "temperate hardwoods", "temperate eucalyptus"),
    ],
)
def test_ipcc2006(zone, species, bcef, roots):
    volumes = np.arange(10.25 if zone.startswith("tropical") else 0.25, 400, 0.25)
    result = standalone.estimate(pd.DataFrame({"species": species, "volume": volumes}), model="ipcc2006", zone=zone)
    above = volumes * looked_up(BCEF[bcef], volumes)
    assert result.agb_tha.to_numpy() == pytest.approx(above)
    assert result.c_tha.to_numpy() == pytest.approx(above * (1 + looked_up(ROOTS[roots], above)) * 0.47)


# Faias et al. 2009: Ferreira's constants above ground and in all, and the two factors of the stand below.
STAND = {"hdom": 18, "dug": 30, "n": 200, "dg": 30, "volume": 100}
PORTUGAL = {
    "Pinus pinaster": (
        (0.78, 1.03),
        11.736 / (-3.1233 + 2.1968 * 11.736) + 0.00021 * (18 - 11.736),
        18 / (-2.1205 + 2.1262 * 18) + 0.001 * 18,
    ),
    "Eucalyptus globulus": (
        (0.70, 0.87),
        14.9095 / (-6.3005 + 2.127 * 14.9095) + 0.00141 * (18 - 14.9095),
        15.0634 / (-6.1329 + 2.1051 * 15.0634),
    ),
    "Quercus suber": (
        (0.57, 0.82),
        30 / (-3.3176 + 1.634 * 30) + 0.0138 * 30,
        30 / (-5.8441 + 1.9271 * 30) + 0.016 * 30,
    ),
    "Pinus pinea": (
        (0.84, 1.11),
        200 / (-3.6912 + 0.9689 * 200 + 0.00191 * 200 * 30),
        200 / (-3.2351 + 0.9751 * 200 + 0.00216 * 200 * 30),
    ),
    "Castanea sativa": ((0.56, 0.80), 18 / (-2.614 + 1.5205 * 18) - 0.003 * 18, 18 / (-3.4151 + 1.7256 * 18)),
    "Quercus robur": ((0.57, 0.82), math.nan, math.nan),
}


@pytest.mark.parametrize("species", PORTUGAL)
def test_portuguese_factors(species):
    (above, whole), all_trees, large_trees = PORTUGAL[species]
    for model, factor in (("portugal-nir2008", above), ("faias2009", all_trees), ("faias2009-dt", large_trees)):
        row = stand({"model": model}, species=species, **STAND)
        assert row.agb_tha == pytest.approx(100 * factor, nan_ok=True)
        assert row.c_tha == pytest.approx(100 * factor * whole / above * 0.47, nan_ok=True)
