import math

import pandas as pd
import pytest
import shapely

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from support import EUCALYPTUS, EUCALYPTUS_STOCK, SQUARE_HECTARES, estate, saved, square, written


def table(*rows):
    return pd.DataFrame([EUCALYPTUS | row for row in rows])


def test_ids_match_however_typed_and_the_unmatched_are_listed():
    stands = estate([{"talhao": name} for name in ("01", "2", "3.0", "4", "1.10")])
    result = standalone.estimate(stands, table=table({"id": 1.0}, {"id": "02"}, {"id": 3}, {"id": 9}, {"id": "1.1"}))
    assert result.c_status.tolist() == ["ok", "ok", "ok", "failed", "failed"]
    assert result.attrs["standcarbon"]["warnings"] == [
        "On the map but not in the table: 4, 1.10.",
        "In the table but not on the map: 9, 1.1.",
    ]


@pytest.mark.parametrize(
    ("names", "join"), [(("fazenda", "talhao"), None), (("horto_x", "up"), "fazenda=horto_x,talhao=up")]
)
def test_farm_and_stand(names, join):
    stands = estate([{"fazenda": farm, "talhao": 1} for farm in ("São José", "Lagoa")])
    rows = [
        dict(zip(names, (farm, "01"), strict=True), area=area) for farm, area in (("LAGOA", 1.01), ("Sao Jose", 1.02))
    ]
    assert standalone.estimate(stands, table=table(*rows), join=join).c_area_ha.tolist() == [1.02, 1.01]


@pytest.mark.parametrize(("column", "values"), [("data", ["01/02/2024", "02/01/2024"]), ("idade", [6, 5])])
def test_the_latest_measurement_is_taken(column, values):
    rows = table({"id": 1, column: values[0]}, {"id": 1, column: values[1], "dap": 12})
    result = standalone.estimate(estate([{"id": 1}]), table=rows)
    assert result.c_tha[0] == pytest.approx(EUCALYPTUS_STOCK)
    assert "latest_measurement" in result.c_notes[0]


def test_other_duplicates_and_no_match_are_errors():
    with pytest.raises(StandCarbonError, match="several rows for 1"):
        standalone.estimate(estate([{"id": 1}]), table=table({"id": 1}, {"id": 1, "dap": 12}))
    with pytest.raises(StandCarbonError, match="repeat between the values of 'farm'"):
        standalone.estimate(estate([{"id": 1, "farm": farm} for farm in "AB"]), table=table({"id": 1}))
    with pytest.raises(StandCarbonError, match="--join"):
        standalone.estimate(estate([{"id": 1}]), table=table({"id": "A"}))


def test_the_maps_old_measures_do_not_fill_the_tables_gaps():
    stands = estate([EUCALYPTUS | {"id": 1}])
    assert standalone.estimate(stands, table=table({"id": 1, "ht": None})).c_status[0] == "failed"
    assert standalone.estimate(stands, table=table({"id": 1, "species": None})).c_status[0] == "ok"


def test_a_joined_result_can_be_read_again():
    first = standalone.estimate(estate([EUCALYPTUS | {"id": 1, "dap": 9}]), table=table({"id": 1}))
    assert standalone.estimate(first).c_tha[0] == pytest.approx(EUCALYPTUS_STOCK)


def test_a_stand_in_several_polygons_is_counted_once():
    shapes = [square(0, 100), square(1, 50)]
    joined = standalone.estimate(estate([{"id": 1}] * 2, shapes), table=table({"id": 1, "area": 1.25}))
    repeated = standalone.estimate(estate([EUCALYPTUS | {"id": 1, "area": 1.25}] * 2, shapes))
    own = standalone.estimate(estate([EUCALYPTUS | {"id": 1, "area": area} for area in (1, 0.25)], shapes))
    for result in (joined, repeated, own):
        assert result.c_area_ha.tolist() == pytest.approx([1, 0.25])
        assert set(result.c_status) == {"ok"}


def test_a_copied_polygon_is_flagged():
    result = standalone.estimate(estate([EUCALYPTUS | {"id": 1}] * 2, [square(), square()]))
    assert result.c_notes.str.contains("duplicate_id").all()


def test_the_area_column_against_the_polygon():
    result = standalone.estimate(estate([EUCALYPTUS | {"area": area} for area in (1.04, 1.06, None, 10_000)]))
    assert result.c_status.tolist() == ["ok", "warning", "ok", "failed"]
    assert result.c_area_ha.tolist() == pytest.approx([1.04, 1.06, SQUARE_HECTARES, SQUARE_HECTARES])


X, Y = 500_000, 7_300_000
ODD_SHAPES = {
    f"POLYGON (({X} {Y}, {X + 100} {Y + 100}, {X + 100} {Y}, {X} {Y + 100}, {X} {Y}))": (0.5, "invalid_geometry"),
    shapely.MultiPolygon([square(), shapely.box(X + 50, Y, X + 150, Y + 100)]).wkt: (1.5, "invalid_geometry"),
    "POLYGON EMPTY": (math.nan, "no_geometry"),
    shapely.MultiPolygon([square(0), square(1)]).wkt: (2, ""),
    f"POLYGON ZM (({X} {Y} 0 1, {X + 100} {Y} 500 2, {X} {Y + 100} 9 3, {X} {Y} 0 1))": (0.5, ""),
    f"CURVEPOLYGON (CIRCULARSTRING ({X - 100} {Y}, {X + 100} {Y}, {X - 100} {Y}))": (math.pi, ""),
}


@pytest.mark.parametrize("door", ["shell", "toolbox"])
@pytest.mark.parametrize("wkt", ODD_SHAPES)
def test_odd_shapes(processing, toolbox, tmp_path, door, wkt):
    from osgeo import ogr, osr

    source, out, crs = tmp_path / "in.gpkg", tmp_path / "out.gpkg", osr.SpatialReference()
    crs.ImportFromEPSG(31982)
    dataset = ogr.GetDriverByName("GPKG").CreateDataSource(str(source))
    layer = dataset.CreateLayer("in", crs, ogr.CreateGeometryFromWkt(wkt).GetGeometryType())
    layer.CreateField(ogr.FieldDefn("volume", ogr.OFTReal))
    for text in (wkt, wkt if "EMPTY" not in wkt else square().wkt):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature["volume"] = 200
        feature.SetGeometry(ogr.CreateGeometryFromWkt(text))
        layer.CreateFeature(feature)
    del layer, dataset
    if door == "shell":
        standalone.estimate(source, out, species="urograndis")
    else:
        toolbox("estimate", INPUT=source, OUTPUT=out, SPECIES="urograndis")
    dataset = ogr.Open(str(out))
    row = dataset.GetLayer().GetNextFeature()
    area, note = ODD_SHAPES[wkt]
    assert (row["c_area_ha"] or math.nan) == pytest.approx(area * SQUARE_HECTARES, rel=1e-4, nan_ok=True)
    assert note in (row["c_notes"] or "")


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("suffix", ["shp", "gpkg"])
def test_no_crs_and_no_area_is_refused(cli, toolbox, tmp_path, suffix):
    source = saved(estate([EUCALYPTUS], crs=None), tmp_path / f"in.{suffix}")
    assert "Set the layer's CRS" in cli("estimate", source, "-o", tmp_path / "out.csv")[1]
    with pytest.raises(Exception, match="Set the layer's CRS"):
        toolbox("estimate", INPUT=source)
    assert standalone.estimate(estate([EUCALYPTUS | {"area": 2}], crs=None)).c_t[0] == pytest.approx(
        2 * EUCALYPTUS_STOCK
    )


def test_metres_labelled_as_degrees_are_refused():
    with pytest.raises(StandCarbonError, match="does not fit its coordinates"):
        standalone.estimate(estate([EUCALYPTUS], crs=4326))


def test_check(cli, toolbox, tmp_path):
    shapes = [square(), shapely.box(X + 50, Y, X + 150, Y + 100), shapely.box(X + 75, Y, X + 100, Y + 100), square(3)]
    rows = [EUCALYPTUS | row for row in ({"id": "a"}, {"id": "b"}, {"id": "<b>c"}, {"id": "a", "ht": None})]
    source = saved(estate(rows, shapes), tmp_path / "in.gpkg")
    problems = standalone.check(source, report=tmp_path / "check.html")
    overlaps = problems[problems.code == "overlap"]
    assert overlaps.area_ha.tolist() == pytest.approx([share * SQUARE_HECTARES for share in (0.5, 0.25, 0.25)])
    assert problems.attrs["totals"]["overlap_ha"] == pytest.approx(0.75 * SQUARE_HECTARES)
    assert problems[problems.row == 4].code.tolist() == ["missing_input", "duplicate_id"]
    assert "&lt;b&gt;c" in (tmp_path / "check.html").read_text()
    assert "Counted twice in overlaps: 0.751 ha" in cli("check", source)[1]
    assert toolbox("check", INPUT=source)["OUTPUT"].featureCount() == len(problems)


def test_check_of_clean_data_and_of_a_doubtful_age(cli, tmp_path):
    assert "None found" in cli("check", saved(estate([EUCALYPTUS]), tmp_path / "in.gpkg"), "-o", tmp_path / "p.gpkg")[1]
    status, log = cli("check", written(tmp_path / "in.csv", "especie,idade,IS\nurograndis,24,22\n"))
    assert status == 0
    assert "--age-unit" in log


def test_compare():
    pine = {"species": "Pinus taeda", "dap": 25, "ht": 23, "age": 18, "volume": 512, "area": 2}
    result = standalone.compare(pd.DataFrame([pine, EUCALYPTUS | {"area": 1}, {"species": "teca", "volume": 9}]))
    default = 512 * 0.3817 * 1.30 * 1.33 * 0.41
    assert result.corte2012_ipcc_tha[0] == pytest.approx(default)
    assert result.corte2012_ipcc_pct[0] == pytest.approx(100 * (default / 102.48028 - 1))
    assert result.corte2012_ipcc_tha[1:].isna().all()
    assert result.soares2002_tha.notna().tolist() == [False, True, False]
    totals = {row["model"]: row for row in result.attrs["standcarbon"]["comparison"]}["corte2012-ipcc"]
    assert [totals["c_t"], totals["reference_c_t"]] == pytest.approx([2 * default, 2 * 102.48028])


def test_a_projects_code_and_name_are_one_label():
    stands = pd.DataFrame({"ID_PROJETO": [311, 312], "PROJETO": ["Rita", "Vista"], "talhao": 1, "area": 1})
    table = pd.DataFrame({"PROJETO": ["Vista", "Rita"], "talhao": 1, "volume": [20, 10]})
    plain = {"formula": "volume", "formula_unit": "t C/ha", "formula_covers": "total"}
    assert standalone.estimate(stands, table=table, **plain).c_tha.tolist() == pytest.approx([10, 20])
