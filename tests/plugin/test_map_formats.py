"""Maps and workbooks as QGIS users hold them: by path, and as loaded layers."""

import geopandas
import pytest

from input_files import MAPS, geodatabase, kml, stands
from support import EUCALYPTUS_STOCK, SQUARE_HECTARES, saved, with_default_roots
from workbook_files import workbook

TOTAL = 3 * SQUARE_HECTARES * EUCALYPTUS_STOCK


def loaded(source):
    from qgis.core import QgsProject, QgsVectorLayer

    layer = QgsVectorLayer(str(source), "loaded")
    assert layer.isValid()
    return QgsProject.instance().addMapLayer(layer)


@pytest.mark.parametrize("kind", MAPS)
def test_every_map_by_its_path(toolbox, tmp_path, kind):
    results = toolbox("estimate", INPUT=MAPS[kind](tmp_path), OUTPUT="TEMPORARY_OUTPUT")
    assert results["TOTAL_C_T"] == pytest.approx(TOTAL, rel=1e-6)


@pytest.mark.parametrize("kind", ["gdb", "gdb.zip", "gdb.zip-flat", "kml", "kml-pin-first", "kmz"])
def test_as_a_loaded_layer(toolbox, tmp_path, kind):
    results = toolbox("estimate", INPUT=loaded(MAPS[kind](tmp_path)), OUTPUT="TEMPORARY_OUTPUT")
    assert results["TOTAL_C_T"] == pytest.approx(TOTAL, rel=1e-6)


def test_one_layer_of_a_geodatabase(toolbox, tmp_path):
    source = geodatabase(tmp_path, ("north", "south"))
    for named in ({"INPUT": f"{source}|layername=south"}, {"INPUT": loaded(f"{source}|layername=north")}):
        assert toolbox("estimate", **named)["TOTAL_C_T"] == pytest.approx(TOTAL, rel=1e-6)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
@pytest.mark.parametrize("options", [{}, {"pin_first": True}, {"labelled": True}], ids=str)
def test_a_pin_keeps_its_row_and_the_result_is_a_polygon_layer(toolbox, tmp_path, suffix, options):
    toolbox("estimate", INPUT=kml(tmp_path, **options), OUTPUT=tmp_path / f"out.{suffix}")
    result = geopandas.read_file(tmp_path / f"out.{suffix}").set_index("Name")
    assert result.c_status["Sede"] == "failed"
    assert result.drop("Sede").to_crs(31982).area.tolist() == pytest.approx([1e4, 2e4, 1e4], rel=1e-6)


ROWS = [["talhao", "especie", "area", "volume"], ["1", "urograndis", 12, 1.375], ["São João", "urograndis", 8, "152,4"]]
ROWS_TOTAL = 12 * with_default_roots(1.375 * 0.45 * 1.15) + 8 * with_default_roots(152.4 * 0.45 * 1.15)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_workbook_as_a_layer_whole_and_selected(toolbox, tmp_path, kind):
    from qgis.core import QgsProcessingFeatureSourceDefinition

    layer = loaded(workbook(tmp_path / f"in.{kind}", {"a": ROWS}))
    layer.selectAll()
    for source in (layer, QgsProcessingFeatureSourceDefinition(layer.id(), True)):
        assert toolbox("estimate", INPUT=source)["TOTAL_C_T"] == pytest.approx(ROWS_TOTAL)


@pytest.mark.parametrize("output", ["TEMPORARY_OUTPUT", "out.gpkg"])
def test_a_workbook_joined_to_a_map_in_qgis(toolbox, tmp_path, output):
    from qgis.core import QgsVectorLayerJoinInfo

    layer, join = loaded(saved(stands()[["talhao", "geometry"]], tmp_path / "in.gpkg")), QgsVectorLayerJoinInfo()
    join.setJoinLayer(loaded(workbook(tmp_path / "in.xlsx", {"a": ROWS})))
    join.setJoinFieldName("talhao")
    join.setTargetFieldName("talhao")
    join.setPrefix("")
    layer.addJoin(join)
    results = toolbox("estimate", INPUT=layer, OUTPUT=tmp_path / output if "." in output else output)
    assert results["TOTAL_C_T"] == pytest.approx(ROWS_TOTAL)
