"""Burn maps with classes and years. The stand is 1 ha of 50 t C; the polygons cover 40 % and 60 % of it."""

import pytest
import shapely

from registers import PLAIN, STILL, YEAR
from standcarbon import standalone
from support import estate

BANDS = [shapely.box(499_000, 7_299_000, 501_000, 7_300_040), shapely.box(499_000, 7_300_040, 501_000, 7_301_000)]


def burnt(**columns):
    one_fire = {"kind": "fire", "date": "2025-09-22"}
    stands, scars = estate(STILL.assign(area=1)), estate(columns, BANDS)
    return standalone.balance(stands, events=scars, event_field=one_fire, **YEAR, **PLAIN).fire_t[0]


@pytest.mark.parametrize(
    "column",
    [
        *({"severidade": ["Alta", word]} for word in ("Não queimado", "Área não ardida", "Unburned", "sem queima")),
        {"damage_gra": ["Destroyed", "No visible damage"]},
        {"queimado": ["Sim", "Não"]},
    ],
)
def test_an_unburnt_class_does_not_burn(column, caplog):
    assert burnt(**column) == pytest.approx(20, rel=1e-3)
    assert "not hit" in caplog.text


@pytest.mark.parametrize(
    "column",
    [
        {"Severidade": ["Alta", "Baixa"]},
        {"DN": [1, 0]},
        {"classe_dNBR": [4, 2]},
        {"dano": ["Total", "Forte"]},
        {"grupo": ["Severidad baja"] * 2},
    ],
)
def test_classes_need_shares(column, caplog):
    assert burnt(**column, share=[1, 0.1]) == pytest.approx(23, rel=1e-3)
    assert "each of its classes" not in caplog.text
    assert burnt(**column) == pytest.approx(50, rel=1e-3)
    assert "each of its classes" in caplog.text


def test_other_columns_are_no_classes(caplog):
    assert burnt(regiao=["Médio Tejo", "Baixo Alentejo"], ativo=["Sim", "Não"]) == pytest.approx(50, rel=1e-3)
    assert "each of its classes" not in caplog.text


@pytest.mark.parametrize(
    "years", [{"ano": [2019, 2025]}, {"ANOQUEIMA": [2024, 2025]}, {"safra": ["2023/24", "2024/25"]}]
)
def test_one_date_is_not_given_to_the_scars_of_other_years(years, caplog):
    assert burnt(**years, ano_plantio=[2015, 2015]) == pytest.approx(30, rel=1e-3)
    assert "another year than 2025" in caplog.text
