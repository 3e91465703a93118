"""Ages, units and plausible values of stands."""

import math

import geopandas
import pandas as pd
import pytest

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from support import EUCALYPTUS, EUCALYPTUS_STOCK, shared, stand, with_default_roots

PINE = {"species": "Pinus taeda", "dap": 25, "ht": 23, "volume": 512}


def test_densidade_only_where_its_values_settle_it():
    tree = {"species": "urograndis", "dap": 15, "ht": 23}
    assert stand(**tree, densidade=2200).c_tha > EUCALYPTUS_STOCK * 1.9
    assert stand(**tree, densidade=1100).c_status == "failed"
    wood = {"species": "urograndis", "volume": 200}
    for columns, density in (
        ({"densidade": 0.5}, 0.5),
        ({"densidade": 500}, 0.45),
        ({"density": 500}, 0.5),
        ({"densidade básica": 500}, 0.5),
    ):
        assert stand(**wood, **columns).c_tha == pytest.approx(with_default_roots(200 * density * 1.15))


@pytest.mark.parametrize(
    ("options", "columns"),
    [
        ({}, {"idade": 18}),
        ({}, {"idade": 216}),
        ({}, {"idade_meses": 216}),
        ({"age_unit": "months"}, {"idade": "216"}),
        ({}, {"data de plantio": "02/03/2004", "data da medição": "2022-03-02"}),
    ],
)
def test_age(options, columns):
    assert stand(options, **PINE, **columns).c_tha == pytest.approx(102.48028, rel=5e-5)


def test_a_doubtful_age_is_refused_only_if_the_model_needs_it():
    with pytest.raises(StandCarbonError, match="--age-unit"):
        stand(species="urograndis", idade=24, IS=22)
    assert stand(species="urograndis", idade=24, volume=50).c_status == "ok"


def test_month_first_dates_are_not_half_read():
    table = pd.DataFrame([PINE | {"plantio": day, "measured": "2022-03-02"} for day in ("03/02/2004", "03/25/2004")])
    result = standalone.estimate(table)
    assert result.c_status.tolist() == ["failed", "failed"]
    assert "month first" in result.attrs["standcarbon"]["warnings"][0]


@pytest.mark.parametrize(
    ("columns", "note"),
    [
        ({"dap": 150}, "wrong_unit(dap=150 mm?)"),
        ({"dap": 0.15}, "wrong_unit(dap=0.15 m?)"),
        ({"ht": 230}, "wrong_unit(ht=230"),
        ({"area": 125_000}, "wrong_unit(area=125000 m2?)"),
        ({"dap": "quinze", "volume": 200}, "unreadable(dap=quinze)"),
        ({"n": -5}, "implausible(n=-5)"),
        ({"species": "Pinus taeda", "volume": 1500}, "stand_total(volume=1500)"),
        ({"species": "Eucapyltus grandis"}, "-> Eucalyptus grandis"),
        ({"species": "eucalipto"}, "no_region"),
        ({"species": "conifer"}, "no_model"),
    ],
)
def test_a_wrong_value_fails_its_stand_with_the_likely_cause(columns, note):
    row = stand(**EUCALYPTUS | columns)
    assert row.c_status == "failed"
    assert note in row.c_notes
    assert math.isnan(row.c_tha)


def test_units_in_the_header_are_converted():
    row = stand(**{"especie": "urograndis", "DAP (m)": 0.15, "ht_dm": 230, "n": 1100, "area_m2": 25_000})
    assert row.c_t == pytest.approx(2.5 * EUCALYPTUS_STOCK)
    assert stand(**{"especie": "urograndis", "Volume total (m³)": 5000, "area": 25}).vol_m3ha == 200


def test_warnings_for_an_unused_wrong_value_and_an_unusual_result():
    assert "ignored_value(hdom=250" in stand(**EUCALYPTUS, hdom=250).c_notes
    assert "implausible_result" in stand(species="pinheiro-manso", volume=1500).c_notes


def test_a_wrong_value_is_the_only_reason_given():
    notes = stand(species="urograndis", dap=150, ht=23, ba=19.4, area=1).c_notes
    assert [note for note in notes.split("; ") if not note.startswith("derived")] == ["wrong_unit(dap=150 mm?)"]


def test_invparc_as_it_is(estimate):
    result = estimate(shared("dendrometria/invparc.csv"), model="soares2002")
    assert len(result) == 355
    assert "failed" not in set(result.c_status)
    dg, ht, n = 13.08244883, 15.72593861, 7.808296071 / (math.pi * (13.08244883 / 200) ** 2)
    stem = math.exp(-6.609865) * dg**1.661056 * ht**1.851121
    assert result.c_wood_tha[0] + result.c_bark_tha[0] == pytest.approx(stem * n / 1000)


def test_treemun_as_it_is(cli, tmp_path):
    folder, out = shared("treemun"), tmp_path / "out.gpkg"
    _, log = cli("estimate", folder / "treemun_landscape.shp", "--table", folder / "forest_stands.csv", "-o", out)
    result = geopandas.read_file(out)
    assert "105 of 105 rows" in log
    assert result.c_area_ha.sum() == pytest.approx(pd.read_csv(folder / "forest_stands.csv").hectareas.sum())
    assert result.c_notes.str.contains("Eucapyltus -> eucalyptus").sum() == 75
