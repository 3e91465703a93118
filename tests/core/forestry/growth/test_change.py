import pandas as pd
import pytest
import shapely

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from support import SQUARE_HECTARES, estate, square

# Carbon per hectare is the volume column itself, so that every figure can be checked by eye.
PLAIN = {"formula": "volume", "formula_unit": "t C/ha", "formula_covers": "total"}
PARTS = ("change_c_t", "added_c_t", "removed_c_t", "not_estimated_c_t")


def result(*rows, shapes=None, crs=None, **options):
    rows = [dict(zip(("id", "volume", "area", "measured"), row, strict=False)) for row in rows]
    table = estate(rows, shapes).to_crs(crs or 31982) if shapes else pd.DataFrame(rows)
    return standalone.estimate(table, **(options or PLAIN))


def parts(change):
    figures = change.attrs["totals"]
    assert sum(figures[name] for name in PARTS) == pytest.approx(figures["total_change_c_t"])
    return [figures[name] for name in PARTS]


def test_by_id_with_each_part_apart():
    before = result(("01", 10, 2, "2020-01-01"), ("2", 50, 4, "2022-01-01"), ("3", 30, 1), ("4", 20, 1))
    after = result((1, 30, 3, "2024-01-01"), (2, 60, 1, "2024-01-01"), (3, None, 1), (5, 7, 2))
    change = standalone.change(before, after)
    assert change.c_part.tolist() == ["kept", "kept", "not_estimated", "added", "removed"]
    assert parts(change) == pytest.approx([20 * 2 + 10, 30 + 14, -150 - 20, -30])
    assert change.dc_tha_yr[:2].tolist() == pytest.approx([5, 5], rel=1e-3)
    assert change.dc_t[2:].isna().all()
    assert standalone.change(before, after, years=10).attrs["totals"]["change_c_t_year"] == pytest.approx(5)


def test_by_overlay_where_stands_were_redrawn():
    x, y = 500_000, 7_300_000
    before = result(("a", 10), ("b", 40), shapes=[shapely.box(x + d, y, x + d + 100, y + 100) for d in (0, 100)])
    after = result(("a", 50), shapes=[shapely.box(x + 50, y, x + 230, y + 100)], crs=4674)
    change = standalone.change(before, after, years=2)
    assert change.attrs["standcarbon"]["match"] == "overlay"
    assert parts(change) == pytest.approx(
        [t * SQUARE_HECTARES for t in (40 * 0.5 + 10, 50 * 0.3, -10 * 0.5, 0)], abs=1e-3
    )


def test_a_stand_split_into_polygons_keeps_its_id():
    before = result(("a", 10, 2), shapes=[shapely.MultiPolygon([square(0), square(1)])])
    after = result(("a", 20, 1), ("a", 30, 1), shapes=[square(0), square(1)])
    assert parts(standalone.change(before, after)) == pytest.approx([30, 0, 0, 0])


def test_a_change_of_method_is_flagged():
    before = result(("a", 100, 1), model="corte2012-mean")
    for options in ({"model": "corte2012-ipcc"}, {"model": "corte2012-mean", "set": {"density": 0.5}}):
        assert "model_differs" in standalone.change(before, result(("a", 100, 1), **options)).c_notes[0]
    ipcc = {"model": "ipcc2006", "species": "pinheiro-bravo", "zone": "subtropical-dry"}
    assert "class_step" in standalone.change(result(("a", 20, 1), **ipcc), result(("a", 21, 1), **ipcc)).c_notes[0]


def test_refusals():
    early, late = result(("a", 10, 1, "2020-01-01")), result(("a", 10, 1, "2024-01-01"))
    for pair, message in (
        ((late, early), "Swap them"),
        ((early, result(("a", 10, 1), **PLAIN, pools="above")), "different pools"),
        ((early, pd.DataFrame({"id": ["a"]})), "Run the estimate first"),
    ):
        with pytest.raises(StandCarbonError, match=message):
            standalone.change(*pair)


def test_in_the_toolbox_with_a_diverging_style(processing, toolbox, example, tmp_path):
    from qgis.core import QgsProject

    stands = example / "stands.gpkg"
    before = toolbox("estimate", INPUT=stands, OUTPUT=tmp_path / "a.shp")
    after = toolbox("estimate", INPUT=stands, TABLE=example / "inventario_2026.csv")
    parameters = {"BEFORE": before["OUTPUT"], "AFTER": after["OUTPUT"], "OUTPUT": "TEMPORARY_OUTPUT"}
    change = processing.runAndLoadResults("standcarbon:change", parameters)
    assert change["CHANGE_C_T"] == pytest.approx(after["TOTAL_C_T"] - before["TOTAL_C_T"])
    assert change["CHANGE_C_T_YEAR"] == pytest.approx(change["CHANGE_C_T"], rel=1e-3)
    *ranges, _ = next(iter(QgsProject.instance().mapLayers().values())).renderer().ranges()
    assert ranges[0].lowerValue() == -ranges[-1].upperValue() < 0


def test_the_change_in_co2_is_on_the_area_that_both_dates_share():
    change = standalone.change(result(("a", 10, 2), ("b", 50, 4)), result(("a", 30, 3), ("b", 60, 1)))
    assert change.dco2e_t.tolist() == pytest.approx([20 * 2 * 44 / 12, 10 * 1 * 44 / 12])
    assert change.attrs["totals"]["change_co2e_t"] == pytest.approx(50 * 44 / 12)


def test_a_copy_of_the_same_result_is_questioned():
    warnings = [
        standalone.change(result(("a", 10, 2)), result(("a", v, 2))).attrs["standcarbon"]["warnings"] for v in (10, 11)
    ]
    assert "same stock in both results" in warnings[0][0]
    assert warnings[1] == []


def test_a_cut_and_replanted_stand_is_a_change_whatever_its_models():
    stand = {"id": "a", "area": 10, "especie": "Eucalyptus grandis"}
    rows = [
        stand | {"planted": "2018-01-01", "cut": "2025-03-01", "measured": "2024-12-31", "volume": 300},
        stand | {"planted": "2025-06-01"},
    ]
    before, after = (
        standalone.estimate(pd.DataFrame(rows), date=day, fill=True) for day in ("2024-12-31", "2025-12-31")
    )
    assert before.c_model.iloc[0] != after.c_model.iloc[0]
    assert parts(standalone.change(before, after)) == pytest.approx([after.c_t.sum() - before.c_t.sum(), 0, 0, 0])


def test_a_sold_stand_is_removed_and_shows_no_gain():
    stands = pd.DataFrame({"id": ["a", "b"], "area": 10, "volume": 50, "measured": "2024-12-31", "especie": "Khaya"})
    sale = pd.DataFrame({"id": ["b"], "data": "2025-05-01", "evento": "venda"})
    before, after = (
        standalone.estimate(stands, date=day, events=sale, fill=True, **PLAIN) for day in ("2024-12-31", "2025-12-31")
    )
    sold = standalone.change(before, after, years=1).iloc[1]
    assert (sold.c_part, sold.c_area_ha, sold.removed_t) == ("removed", 10, -500) and pd.isna(sold.dc_tha)
