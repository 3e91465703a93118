"""--fill, --dead-matter, and the user's stocks by class."""

import math

import pandas as pd
import pytest

from standcarbon import standalone
from standcarbon.core.ground.errors import InputError
from support import EUCALYPTUS, EUCALYPTUS_STOCK, ROOT, shared, stand, with_default_roots, written

FILL = {"fill": True, "age_unit": "years"}


def curve(age):
    return (1 - math.exp(-0.429 * age)) ** 3.6162


def test_every_row_of_a_whole_estate_gets_a_figure(cli, tmp_path):
    source = ROOT / "tests/data/cases/whole-estate.csv"
    _, log = cli("estimate", source, "-o", tmp_path / "plain.csv")
    assert "43.00 ha more" in log
    assert "100.00 ha of native" in log
    result = standalone.estimate(source, fill=True, biome="cerrado").set_index("talhao")
    assert result.c_t.notna().all()
    assert result.c_basis[["A1", "A2", "A4", "P2", "R2"]].tolist() == [
        "measured",
        "modelled",
        "no_trees",
        "modelled",
        "default",
    ]


def test_a_planting_takes_the_level_of_the_measured_stands():
    table = pd.DataFrame(
        [
            EUCALYPTUS | {"age": 6, "area": 30},
            EUCALYPTUS | {"age": 4, "area": 10},
            {"species": "urograndis", "age": 2, "area": 1},
        ]
    )
    level = 40 * EUCALYPTUS_STOCK / (30 * curve(6) + 10 * curve(4))
    assert standalone.estimate(table, **FILL).c_tha[2] == pytest.approx(level * curve(2))


@pytest.mark.parametrize(
    ("species", "zone", "agb"),
    [
        ("urograndis", None, 370.1 * curve(3) * 0.45 * 1.15),
        ("Pinus taeda", "subtropical-humid", 21),
        ("Teca", "tropical-rainforest", 45),
        ("Mogno africano", "tropical-dry", 30),
        ("Restauração", "tropical-moist", 15.6),
    ],
)
def test_with_no_measured_stand_it_takes_the_models_level_or_rate(species, zone, agb):
    row = stand(FILL | {"zone": zone}, species=species, age=3)
    assert (row.c_tha, row.c_basis, row.c_status) == (pytest.approx(with_default_roots(agb)), "modelled", "warning")


def test_a_wrong_value_is_not_covered():
    assert stand(FILL, **EUCALYPTUS | {"age": 5, "dap": "quinze"}).c_status == "failed"


def test_the_young_stands_of_a_company_are_filled_within_a_fifth():
    plots = pd.read_csv(shared("manejo_plantadas/ifc.csv"), sep=";", decimal=",")
    stands = plots.drop(columns=["talhao", "parcela"]).assign(species="urograndis", area=1)
    options = {"rows": "stands", "age_unit": "months"}
    young, truth = stands.idade < 30, standalone.estimate(stands, **options)
    stands.loc[young, ["nfustes", "dapmed", "dg", "htmed", "hdom", "ab", "vtsc", "vtcc"]] = math.nan
    filled = standalone.estimate(stands, fill=True, **options)
    assert filled.c_t[young].sum() == pytest.approx(truth.c_t[young].sum(), rel=0.2)


@pytest.mark.parametrize(
    ("biome", "name", "state", "stock", "is_vague"),
    [
        ("Cerrado", "cerrado", None, 12.03 + 24.54, False),
        ("Cerrado", "Sa - Savana Arborizada", None, 12.03 + 24.54, False),
        ("Cerrado", "SN", None, 43.49 + 15.42, False),
        ("Cerrado", "Cerradão", "MS", 69.2 + 15.22, False),
        ("Cerrado", "sd", None, 33.29 + 7.32, True),
        ("Cerrado", "Floresta estacional", "Minas Gerais", 50.48 + 11.88, True),
        ("Cerrado", "Campo limpo", None, 4.17 + 13.94, False),
        ("Cerrado", "mata nativa", None, 12.03 + 24.54, True),
        ("Mata Atlântica", "FLORESTA OMBRÓFILA DENSA MONTANA", None, 140.0 + 32.9, False),
        ("Mata Atlântica", "Floresta Ombrófila Densa", None, 85.73 + 20.15, True),
        ("Mata Atlântica", "FOM", None, 108.3 + 25.45, False),
        ("Amazônia", "Dbe", None, 128.3 + 39.8, False),
        ("Amazônia", "floresta", None, 71.7 + 7.2, True),
        ("Caatinga", "caatinga", None, 3.35 + 7.22, True),
        ("Pampa", "E", None, 1.03 + 4.74, False),
        ("Pantanal", "Savana Parque", None, 7.4 + 17.58, False),
    ],
)
def test_national_stocks(biome, name, state, stock, is_vague):
    row = stand({"fill": True}, tipologia=name, bioma=biome, uf=state, area=1)
    assert (row.c_tha, row.c_basis, "lowest_type" in row.c_notes) == (pytest.approx(stock), "default", is_vague)
    assert row.co2e_tha == pytest.approx(stock * 44 / 12)


@pytest.mark.parametrize("name", ["Restinga", "Sp", "Capoeira", "Floresta Ombrófila Densa", "xyz"])
def test_a_type_that_has_no_national_stock(name):
    assert stand({"fill": True, "biome": "cerrado"}, uso="APP", tipologia=name).c_status == "failed"


def test_the_users_stocks_come_first(tmp_path):
    own = written(tmp_path / "own.csv", "classe;t C/ha\nMatos;12,5\ncerrado;20\nE. globulus;30\n")
    table = pd.DataFrame({"uso": ["matos", "APP", "plantio"], "especie": [None, "Cerrado", "E. globulus"], "area": 2})
    out = tmp_path / "out.csv"
    result = standalone.estimate(table, out, stock_table=own, biome="cerrado")
    assert (result.c_t.tolist(), set(result.c_basis)) == ([25, 40, 60], {"default"})
    own.unlink()
    assert standalone.estimate(table, repeat=out).c_t.tolist() == [25, 40, 60]
    with pytest.raises(InputError, match="c_tha"):
        standalone.estimate(table, stock_table=written(own, "classe;biomassa\nMatos;25\n"))


@pytest.mark.parametrize(
    ("climate", "dead", "litter"),
    [
        ("tropical-dry", 2, 4),
        ("tropical-moist", 1, 1),
        ("tropical-wet", 6, 1),
        ("tropical-montane", 7, 1),
        ("temperate", 8, 4),
    ],
)
def test_dead_matter_is_a_share_of_the_trees_with_their_roots(climate, dead, litter):
    row = stand({"dead_matter": climate, "pools": "above"}, **EUCALYPTUS, area=100)
    assert [row.c_dead_t, row.c_litt_t, row.c_tha] == pytest.approx(
        [dead * EUCALYPTUS_STOCK, litter * EUCALYPTUS_STOCK, 48.30496]
    )


def test_an_interval_holds_the_default_stocks_too():
    table = pd.DataFrame([EUCALYPTUS | {"area": 1}, {"species": "cerrado", "area": 1000}])
    figures = standalone.estimate(table, fill=True, biome="cerrado", draws=200).attrs["totals"]
    assert 36_570 < figures["low_c_t"] < figures["total_c_t"] < figures["high_c_t"]
