"""Tree and stand equations against the check values that were published with them."""

import math

import pandas as pd
import pytest

from standcarbon import standalone
from support import EUCALYPTUS, EUCALYPTUS_STOCK, stand, with_default_roots, written

TREE = {"dap": 20, "ht": 15, "n": 1000}


@pytest.mark.parametrize(
    ("species", "model", "kilograms"),
    [
        ("Eucalyptus grandis", "ribeiro2015", 103.8),
        ("Pinus taeda", "schikowski2013", 107.1),
        ("Pinus caribaea var. hondurensis", "lima2016", 171.6),
        ("Acácia-negra", "behling2012", 162.3),
        ("pinheiro-do-paraná", "oliveira2018", 121.4),
        ("Paricá", "oliveira2022", 94.7),
        ("Teca", "perez2003", 192.2),
        ("Restauração", "nogueira2014", 129.3),
        ("Mata Atlântica", "uller2019", 171.6),
        ("Cerrado", "ribeiro2011", 122.2),
        ("Caatinga", "sampaio2005", 167.5),
        ("Amazon regrowth", "nelson1999", 187.0),
    ],
)
def test_tree_equations(species, model, kilograms):
    assert stand({"model": model}, species=species, **TREE).agb_tha == pytest.approx(kilograms, abs=0.06)


@pytest.mark.parametrize(
    ("species", "kilograms", "roots"),
    [
        ("azinheira", 598, 0.254 * 900),
        ("sobreiro", 456, 0.0829 * 900),
        ("Q. faginea", 278, 0.169 * 900),
        ("Quercus pyrenaica", 430, 0.143 * 900),
        ("castanheiro", 463, 0.0211 * 30**2.804),
        ("pinheiro-manso", 350, 0.117 * 900),
    ],
)
def test_iberian_trees(species, kilograms, roots):
    row = stand({"model": "ruiz-peinado2011"}, species=species, dap=30, ht=15, n=100)
    assert 10 * row.agb_tha == pytest.approx(kilograms, abs=0.6)
    assert 10 * row.bgb_tha == pytest.approx(roots)


def test_a_part_that_would_be_negative_is_held_at_zero():
    row = stand(species="Q. faginea", dap=30, ht=28, n=100)
    assert 10 * row.agb_tha == pytest.approx((0.154 + 0.0861) * 900)


@pytest.mark.parametrize(
    ("vegetation", "tonnes"), [("Floresta ombrófila", 162.0), ("Floresta estacional", 123.9), ("Cerrado", 94.5)]
)
def test_a_native_stand_takes_no_mean_tree(vegetation, tonnes):
    row = stand(species=vegetation, ba=25, n=1500, ht=12, wood_density=0.6)
    assert (row.c_model, row.agb_tha) == ("david2022", pytest.approx(tonnes, abs=0.06))


def test_roots_are_summed_tree_by_tree():
    trees = pd.DataFrame({"plot": 1, "plot_area": 100, "dap": [3.0, 8, 30], "species": "restauração"})
    row = standalone.plots(trees).iloc[0]
    assert row.bgb_tha == pytest.approx(sum(math.exp(-2.960 + 1.072 * math.log(d**2)) for d in trees.dap) / 10)


@pytest.mark.parametrize(
    ("species", "density"), [("Mogno africano", 0.442), ("Seringueira", 0.467), ("A. dealbata", 0.587)]
)
def test_a_species_with_only_a_density(species, density):
    row = stand(species=species, **TREE)
    assert row.agb_tha == pytest.approx(0.0673 * (density * 400 * 15) ** 0.976)
    assert (row.c_model, row.c_status) == ("chave2014", "warning")
    assert f"density_assumed({density})" in row.c_notes
    assert "density_assumed" not in stand(species=species, wood_density=0.5, **TREE).c_notes


@pytest.mark.parametrize(("species", "density"), [("teak", 0.601), ("Acacia mearnsii", 0.66), ("araucária", 0.48)])
def test_a_volume_takes_the_species_density(species, density):
    result = standalone.estimate(pd.DataFrame([{"species": species, "volume": 100}]))
    assert result.c_tha[0] == pytest.approx(with_default_roots(100 * density * 1.15))
    assert {"default"} == {each["source"] for each in result.attrs["standcarbon"]["factors"]}


@pytest.mark.parametrize("name", ["Corymbia citriodora", "E. nitens", "Eucalyptus dorrigoensis", "E. citriodora"])
def test_other_eucalypts_borrow_with_a_warning(name):
    row = stand(**EUCALYPTUS | {"species": name})
    assert row.c_tha == pytest.approx(EUCALYPTUS_STOCK)
    assert "other_species(soares2002" in row.c_notes
    assert stand({"region": "portugal"}, species=name, hdom=20, volume=200).c_tha == pytest.approx(69.38314)


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("Eucalyptus grandis Coffs Harbour", "soares2002"),
        ("E. urophylla (procedência Timor)", "soares2002"),
        ("Pinus elliottii var. densa", "corte2012-mean"),
        ("Tectona grandis L.f.", "perez2003"),
        ("T. grandis", "perez2003"),
        ("Teca (Cáceres)", "perez2003"),
        ("Teca clonal", "perez2003"),
        ("Seringueira RRIM 600", "chave2014"),
        ("Florestas de sobreiro", "ruiz-peinado2011"),
        ("Eucalyptus spp.", None),
        ("Pinus oocarpa", "schikowski2013"),
        ("Eucalyptus grandis e Pinus taeda", None),
        ("Eucalyptus grandiss", None),
        ("Teca, mogno africano", None),
    ],
)
def test_a_provenance_hides_no_name_and_a_mixture_is_no_species(name, model):
    assert stand(species=name, **TREE).c_model == model


@pytest.mark.parametrize(
    ("species", "zone", "volume", "bcef", "roots"),
    [
        ("Pinus taeda", "tropical-moist", 10, 4.0, 0.20),
        ("urograndis", "tropical-moist", 8, 9.0, 0.20),
        ("urograndis", "tropical-dry", 30, 1.9, 0.28),
        ("Pinus taeda", "tropical-dry", 3, 6.0, 0.56),
    ],
)
def test_the_smallest_ipcc_class_and_the_dry_tropics(species, zone, volume, bcef, roots):
    row = stand({"model": "ipcc2006", "zone": zone}, species=species, volume=volume)
    assert (row.c_tha, row.c_status) == (pytest.approx(volume * bcef * (1 + roots) * 0.47), "ok")


def test_a_users_file_keeps_an_id_that_is_now_built_in(tmp_path):
    text = (
        'format = 1\nid = "perez2003"\nspecies = ["teca"]\nenters = "above"\nunit = "kg/tree"\nequations.above = "dap"'
    )
    assert stand({"models": written(tmp_path / "own.toml", text)}, species="Teca", **TREE).agb_tha == 20
