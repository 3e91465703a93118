"""From the names in a file to species and models."""

import pandas as pd
import pytest

from standcarbon import standalone
from support import EUCALYPTUS, estate, stand, written


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("EUCALYPTUS UROPHYLLA X E. GRANDIS", "soares2002"),
        ("Eucalyptus grandis W. Hill ex Maiden", "soares2002"),
        ("E. urograndis I144", "soares2002"),
        ("Mimosa scabrella Benth.", "mognon2013"),
        ("P. elliottii", "corte2012-mean"),
        ("Pinheiro-Bravo", "portugal-nir2008"),
        ("Quercus ilex", "portugal-nir2008"),
    ],
)
def test_species_names(name, model):
    assert stand(**EUCALYPTUS | {"species": name, "volume": 200}).c_model == model


def test_a_bare_genus_follows_where_each_stand_lies():
    import shapely

    places = [shapely.Point(lon, lat).buffer(0.001) for lon, lat in ((-43, -19), (-8.4, 40.5), (-72.5, -37.5))]
    frame = estate([EUCALYPTUS | {"species": "Eucalipto", "hdom": 25}] * 3, places, 4326)
    assert standalone.estimate(frame).c_model.tolist() == ["soares2002", "faias2009", None]
    assert set(standalone.estimate(frame, region="portugal").c_model) == {"faias2009"}


def test_an_unknown_tree_takes_the_runs_species_only_with_a_warning():
    for options in ({"species": "urograndis"}, {"model": "soares2002"}):
        assert "other_species(Toona ciliata)" in stand(options, **EUCALYPTUS | {"species": "Toona ciliata"}).c_notes


def test_the_runs_species_does_not_rename_another_genus():
    table = pd.DataFrame([EUCALYPTUS | {"species": name} for name in ("Eucapyltus", "Pinus", "AEC 0144", None)])
    assert standalone.estimate(table, species="urograndis").c_status.tolist() == ["ok", "failed", "ok", "ok"]
    assert standalone.estimate(table, model="soares2002").c_status.tolist() == ["ok", "warning", "ok", "ok"]


@pytest.mark.parametrize("header", ["clone;especie\n", ""])
def test_clone_codes(tmp_path, header):
    table = pd.DataFrame({"matgen": ["aec 0144", "7", "X"], "dap": 15, "ht": 23, "n": 1100})
    codes = written(tmp_path / "codes.csv", header + "AEC 0144;urograndis\n07;mognon2013\n")
    assert standalone.estimate(table, species_map=codes).c_model.tolist() == ["soares2002", "mognon2013", None]
