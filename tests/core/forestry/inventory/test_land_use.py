"""Land use, and native vegetation by its type."""

import io
import math

import pandas as pd
import pytest

from standcarbon import standalone
from support import EUCALYPTUS, EUCALYPTUS_STOCK, stand, written


def estimated(text, **options):
    return standalone.estimate(pd.read_csv(io.StringIO(text)), age_unit="years", **options)


@pytest.mark.parametrize("header", ["uso", "Classe", "COBERTURA", "Uso do solo", "especie"])
@pytest.mark.parametrize("word", ["Estrada", "Açude", "Sede", "PASTAGEM", "Colhido", "Aceiros", "Corte raso", "Road"])
def test_land_with_no_trees_is_a_true_zero(header, word):
    row = stand({"species": "urograndis", "fill": True}, **{header: word, "area": 3, "age": 4, "dap": 0, "n": 0})
    assert (row.c_t, row.c_status, row.c_basis) == (0, "ok", "no_trees")


@pytest.mark.parametrize("word", ["não colhido", "Reforma", "a ser colhido", "APP com pastagem", "Olival", "xyz"])
def test_other_words_are_no_zero(word):
    assert stand(uso=word, area=3).c_status == "failed"


@pytest.mark.parametrize(
    "word",
    [
        "Culturas temporárias e/ou pastagens melhoradas associadas a olival",
        "Agricultura com espaços naturais e seminaturais",
        "Superfícies agrossilvícolas de sobreiro",
        "Pastagem com eucaliptos",
    ],
)
def test_farmland_with_trees_among_it_is_unknown(word):
    row = stand(uso=word, area=3)
    assert (row.c_status, row.c_land) == ("failed", "other")


def test_a_class_of_something_else_is_not_the_land_use():
    result = standalone.estimate(pd.DataFrame([EUCALYPTUS | {"classe": "II", "cobertura": 80, "corte": 2}]))
    assert not {"use", "cut"} & set(result.attrs["standcarbon"]["mapping"]["columns"])


def test_measures_on_land_that_should_have_no_trees():
    cut, grazed = (stand(uso=use, **EUCALYPTUS) for use in ("colhido", "pasto"))
    assert (cut.c_tha, cut.c_status) == (0, "warning")
    assert (grazed.c_tha, grazed.c_status) == (pytest.approx(EUCALYPTUS_STOCK), "warning")


def test_a_status_column_keeps_a_cut_stand_from_being_filled():
    assert stand({"fill": True}, uso="plantio", situacao="Colhido", species="urograndis", age=7).c_tha == 0


ESTATE = """id,uso,especie,area,age,dap,ht,n
1,plantio,urograndis,10,6,15,23,1100
2,colhido,,10,,,,
3,APP,cerrado,20,,,,
4,estrada,,5,,,,
"""


def test_totals_by_land_and_by_basis_and_a_mean_of_the_forest():
    result = estimated(ESTATE, fill=True, biome="cerrado")
    planted, native = 10 * EUCALYPTUS_STOCK, 20 * (12.03 + 24.54)
    expected = {"planted_c_t": planted, "measured_c_t": planted, "native_c_t": native, "default_c_t": native}
    expected |= {"area_ha": 45, "other_ha": 5, "no_trees_ha": 15, "mean_c_tha": (planted + native) / 40}
    assert {name: result.attrs["totals"][name] for name in expected} == pytest.approx(expected)
    summary = standalone.summarize(result).iloc[0]
    assert [summary.measured_t, summary.default_t, summary.native_t, summary.c_tha] == pytest.approx(
        [planted, native, native, (planted + native) / 40]
    )
    assert "intact vegetation" in standalone.report(result)


def test_a_batch_splits_its_total(tmp_path):
    (tmp_path / "in").mkdir()
    for name in "ab":
        written(tmp_path / "in" / f"{name}.csv", ESTATE)
    figures = standalone.batch(tmp_path / "in", tmp_path / "out", fill=True, biome="Cerrado", dead_matter="temperate")
    last = pd.read_csv(tmp_path / "out/summary.csv").iloc[-1]
    assert [figures["default_c_t"], last.native_c_t] == pytest.approx([40 * 36.57] * 2)
    assert last.dead_c_t == pytest.approx(2 * (0.08 * 10 * EUCALYPTUS_STOCK + 20 * 1.68))


def test_a_projection_plants_no_road():
    result = standalone.project(pd.read_csv(io.StringIO(ESTATE)), years=2, species="urograndis", age_unit="years")
    assert result.c_basis.tolist() == ["projected", "modelled", None, "no_trees"]


@pytest.mark.parametrize(
    ("columns", "options"),
    [({}, {"species": "cerrado"}), ({"fitofisionomia": "Sa"}, {}), ({"uso": "Reserva legal"}, {"biome": "cerrado"})],
)
def test_a_native_tree_list_goes_by_its_vegetation(columns, options):
    names = ["Qualea grandiflora", "Hevea brasiliensis", "Pau-d'água", "Eucalyptus grandis"]
    trees = pd.DataFrame({"plot": 1, "plot_area": 100, "species": names, "dap": [6.0, 9, 14, 20], **columns})
    row = standalone.plots(trees, **options).iloc[0]
    assert (row.c_model, row.c_land) == ("ribeiro2011", "native")
    assert row.agb_tha == pytest.approx(sum(math.exp(-3.9336 + 2.9171 * math.log(d)) for d in trees.dap) / 10)


def test_roads_and_reserves_take_no_mean_of_the_plots():
    stands = pd.read_csv(io.StringIO(ESTATE))[["id", "uso", "area"]]
    plots = pd.DataFrame([EUCALYPTUS | {"id": 1, "plot": number} for number in (1, 2)])
    result = standalone.estimate(stands, table=plots)
    assert result.c_tha.tolist() == pytest.approx([EUCALYPTUS_STOCK, 0, math.nan, 0], nan_ok=True)
    filled = standalone.estimate(stands, table=plots, fill=True, biome="cerrado")
    assert filled.c_tha.tolist() == pytest.approx([EUCALYPTUS_STOCK, 0, 4.17 + 13.94, 0])


@pytest.mark.parametrize(
    "word",
    [
        *("Não floresta", "Formação Natural não Florestal", "Floresta desmatada", "Supressão de vegetação nativa"),
        *("APP sem vegetação", "APP consolidada", "Fora de APP", "Floresta exótica", "Pastagem nativa"),
        *("Vegetação Secundária", "Pastagem arborizada", "Bordadura de estrada", "Corte raso previsto"),
    ],
)
def test_land_that_is_neither_intact_nor_bare_gets_no_figure(word):
    assert stand({"fill": True, "biome": "amazonia"}, uso=word, area=1).c_status == "failed"


@pytest.mark.parametrize(
    ("word", "stock"),
    [
        ("Formação Savânica", 18.11),
        ("Formação Florestal", 36.57),
        ("Vegetação de beira de rio", 18.11),
        ("Outras Áreas não Vegetadas", 0),
        ("Corpo d'água", 0),
        ("Acc.F - Culturas Cíclicas em Floresta Estacional", 0),
    ],
)
def test_the_classes_of_public_maps(word, stock):
    assert stand({"fill": True, "biome": "cerrado"}, classe=word, area=1).c_tha == pytest.approx(stock)


def test_a_status_that_contradicts_the_measures_is_a_warning():
    assert "said_to_be_lost(queimado)" in stand(**EUCALYPTUS, status="queimado").c_notes


def test_a_projection_keeps_a_default_stock():
    result = standalone.project(estimated(ESTATE, fill=True, biome="cerrado"), years=2, series=True)
    assert (result.c_tha[2], result.dc_t[2], result.c_basis[2]) == (pytest.approx(36.57), 0, "default")
    assert result.attrs["series"].frame.query("stand == '3'").c_tha.tolist() == pytest.approx([36.57] * 3)


def test_a_pasture_takes_the_users_stock():
    assert stand({"stock_table": pd.DataFrame({"uso": ["pasto"], "t CO2/ha": [11]})}, uso="Pasto").c_tha == 3


def test_the_finer_of_two_columns_of_use_is_taken():
    stands = pd.DataFrame(
        {
            "talhao": [1, 2, 3],
            "area": 5,
            "USO_SOLO_GRUPO": ["Área Produtiva", "Área Produtiva", "Infraestrutura"],
            "USO_SOLO_DETALHE": ["Plantio Comercial", "Disponível para Plantio", "Estradas"],
            "USO_ANTERIOR": "Pastagem",
        }
    )
    assert standalone.estimate(stands).c_tha.fillna(-1).tolist() == [-1, 0, 0]
    assert standalone.estimate(stands[["talhao", "area", "USO_ANTERIOR"]]).c_tha.isna().all()


@pytest.mark.parametrize(
    ("use", "is_bare"),
    [
        ("Aguardando corte raso", False),
        ("Disponível para colheita", False),
        ("Área não plantada", True),
        ("Em preparo de solo", True),
    ],
)
def test_what_waits_for_a_cut_has_trees_and_what_waits_for_a_planting_has_none(use, is_bare):
    stand = pd.DataFrame([{"uso": use, "especie": "Eucalyptus grandis", "area": 5, "idade_anos": 6}])
    assert (standalone.estimate(stand, fill=True).c_tha[0] == 0) == is_bare


def test_burnt_land_is_bare_and_wasteland_is_unknown():
    assert stand(uso="Área ardida", area=3).c_t == 0
    assert "other_land" in stand(uso="Incultos", area=3).c_notes
