"""The estimate algorithm in real QGIS."""

import json

import geopandas
import pandas as pd
import pytest

from standcarbon import standalone
from standcarbon.core.files.record_store import load_record
from standcarbon.core.ground.fields import ESTIMATE
from support import (
    EUCALYPTUS,
    EUCALYPTUS_STOCK,
    estate,
    linked_plugin,
    python,
    qgis_process,
    same_table,
    saved,
    shared,
    with_default_roots,
)

FIELDS = [field.name for field in ESTIMATE]


@pytest.fixture
def layer(processing, tmp_path):
    from qgis.core import QgsProject, QgsVectorLayer

    rows = [EUCALYPTUS | {"id": name, "area": area} for name, area in (("a", 1), ("b", 2), ("c", 4))]
    return QgsProject.instance().addMapLayer(QgsVectorLayer(str(saved(estate(rows), tmp_path / "in.gpkg")), "in"))


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "csv"])
def test_both_doors_give_the_same_numbers(toolbox, example, tmp_path, suffix):
    out = tmp_path / f"out.{suffix}"
    results = toolbox("estimate", INPUT=example / "stands.gpkg", OUTPUT=out)
    expected = standalone.estimate(example / "stands.gpkg")
    result = pd.read_csv(out) if suffix == "csv" else geopandas.read_file(out)
    result["c_date"], expected["c_date"] = (
        pd.to_datetime(each.c_date).dt.strftime("%F") for each in (result, expected)
    )
    same_table(result[FIELDS], expected[FIELDS])
    assert results["TOTAL_C_T"] == pytest.approx(expected.c_t.sum())
    assert (results["STANDS_OK"], results["STANDS_WARNING"], results["STANDS_FAILED"]) == (22, 1, 1)
    assert load_record(out)["format"] == 1


def test_real_stands_through_qgis_process(processing, tmp_path):
    arguments = [f"--INPUT={shared('real_stands.gpkg')}", "--MODEL=soares2002", f"--OUTPUT={tmp_path / 'out.gpkg'}"]
    done = qgis_process(
        tmp_path / "profile", "run", "standcarbon:estimate", "--json", *arguments, plugins=linked_plugin(tmp_path)
    )
    assert json.loads(done.stdout)["results"]["TOTAL_C_T"] == pytest.approx(13141.83, rel=1e-6)
    expected, result = pd.read_csv(shared("real_stands_expected.csv")), geopandas.read_file(tmp_path / "out.gpkg")
    pd.testing.assert_frame_equal(pd.DataFrame(result[expected.columns]), expected, rtol=1e-4, check_dtype=False)


def test_selection(toolbox, layer):
    from qgis.core import QgsProcessingFeatureSourceDefinition

    layer.selectByExpression("id <> 'b'")
    assert toolbox("estimate", INPUT=QgsProcessingFeatureSourceDefinition(layer.id(), True))["AREA_HA"] == 5


def test_filter_whether_the_layer_is_named_by_id_or_by_source(toolbox, layer):
    layer.setSubsetString("area > 1")
    assert [toolbox("estimate", INPUT=name)["AREA_HA"] for name in (layer.id(), layer.source())] == [6, 6]


def test_unsaved_edits(toolbox, layer):
    layer.startEditing()
    layer.changeAttributeValue(1, layer.fields().indexOf("area"), 10)
    assert [toolbox("estimate", INPUT=name)["AREA_HA"] for name in (layer, layer.source())] == [16, 16]
    layer.rollBack()


def test_memory_layers_in_and_out(toolbox, layer):
    from qgis.core import QgsFeatureRequest

    result = toolbox("estimate", INPUT=layer.materialize(QgsFeatureRequest()), OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
    assert [feature["c_t"] for feature in result.getFeatures()] == pytest.approx(
        [EUCALYPTUS_STOCK * a for a in (1, 2, 4)]
    )
    assert json.loads(result.customProperty("standcarbon/record"))["models"][0]["data"]["id"] == "soares2002"


def test_pickers_and_factors(toolbox, tmp_path):
    source = saved(estate([{"x": 200, "rho": 520, "area": 1}]), tmp_path / "in.gpkg")
    results = toolbox("estimate", INPUT=source, MODEL="bef", FIELD_VOLUME="x", DENSITY="rho", BEF="1,3")
    assert results["TOTAL_C_T"] == pytest.approx(with_default_roots(200 * 0.52 * 1.3))
    results = toolbox("estimate", INPUT=source, MODEL="bef", FIELD="volume=x", SET="density=0.5", POOLS="stem")
    assert results["TOTAL_C_T"] == pytest.approx(47)


def test_loads_styled_with_aliases(processing, toolbox, example, tmp_path):
    from qgis.core import QgsProject, QgsRenderContext

    for output in ("TEMPORARY_OUTPUT", str(tmp_path / "out.gpkg")):
        QgsProject.instance().clear()
        processing.runAndLoadResults("standcarbon:estimate", {"INPUT": str(example / "stands.gpkg"), "OUTPUT": output})
        (result,) = QgsProject.instance().mapLayers().values()
        assert result.attributeAlias(result.fields().indexOf("c_tha")) == "Carbon stock (t C/ha)"
        renderer, context = result.renderer().clone(), QgsRenderContext()
        renderer.startRender(context, result.fields())
        for feature in result.getFeatures():
            context.expressionContext().setFeature(feature)
            kinds = [part.layerType() for part in renderer.symbolForFeature(feature, context).symbolLayers()]
            assert ("LinePatternFill" in kinds) == (feature["c_status"] == "failed")
        renderer.stopRender(context)


def test_in_a_saved_model(processing, layer, tmp_path):
    from qgis import core

    source = core.QgsProcessingModelChildParameterSource
    model = core.QgsProcessingModelAlgorithm("chain", "tests")
    first, second = map(
        core.QgsProcessingModelChildAlgorithm, ("standcarbon:estimate", "qgis:basicstatisticsforfields")
    )
    first.setChildId("carbon")
    first.addParameterSources("INPUT", [source.fromStaticValue(layer.source())])
    first.addParameterSources("POOLS", [source.fromStaticValue("above")])
    second.setChildId("sum")
    second.addParameterSources("INPUT_LAYER", [source.fromChildOutput("carbon", "OUTPUT")])
    second.addParameterSources("FIELD_NAME", [source.fromStaticValue("c_t")])
    for child in (first, second):
        model.addChildAlgorithm(child)
    model.toFile(str(tmp_path / "chain.model3"))
    loaded = core.QgsProcessingModelAlgorithm()
    loaded.fromFile(str(tmp_path / "chain.model3"))
    assert processing.run(loaded, {})["CHILD_RESULTS"]["sum"]["SUM"] == pytest.approx(48.30496 * 7)


def test_a_refusal_names_its_cause(toolbox, layer):
    from qgis.core import QgsProcessingException

    with pytest.raises(QgsProcessingException, match="There is no model 'soares'"):
        toolbox("estimate", INPUT=layer, MODEL="soares")


@pytest.mark.parametrize("at", [0, 50, 70, 100])
def test_cancelling_leaves_the_old_output(processing, layer, tmp_path, at):
    from qgis.core import QgsProcessingFeedback

    out = saved(estate([{"old": 1}]), tmp_path / "out.gpkg")
    before, feedback = out.read_bytes(), QgsProcessingFeedback()
    feedback.progressChanged.connect(lambda done: done >= at and feedback.cancel())
    processing.run("standcarbon:estimate", {"INPUT": layer, "OUTPUT": str(out)}, feedback=feedback)
    assert out.read_bytes() == before
    assert not list(tmp_path.glob(".standcarbon*"))


def test_every_parameter_has_help(processing):
    from qgis.core import QgsApplication

    for algorithm in QgsApplication.processingRegistry().providerById("standcarbon").algorithms():
        assert algorithm.shortHelpString()
        assert not algorithm.icon().isNull()
        assert [each.name() for each in algorithm.parameterDefinitions() if not each.help()] == []


def test_loading_the_plugin_imports_no_pandas(processing):
    done = python("import sys, headless; headless.start(); print('pandas' in sys.modules); headless.leave()")
    assert done.stdout == "False\n", done.stderr


def test_without_pandas_it_loads_and_says_what_is_missing(processing):
    code = """
import sys, headless
sys.modules["pandas"] = None
try: headless.start().run("standcarbon:models", {})
except Exception as error: print(error)
headless.leave()"""
    assert "lacks: pandas" in python(code).stdout


def test_on_an_old_python_it_loads_and_says_so(processing):
    code = """
import ast, sys, headless
from standcarbon.plugin import requirements
requirements.PYTHON_FLOOR = (3, 99)
try: headless.start().run("standcarbon:requirements", {})
except Exception as error: print(error)
for name, module in list(sys.modules.items()):
    if name.startswith("standcarbon"):
        ast.parse(open(module.__file__, encoding="utf-8").read(), feature_version=(3, 8))
        assert "tomllib" not in vars(module)
print("loaded")
headless.leave()"""
    done = python(code)
    assert "needs Python 3.11" in done.stdout
    assert done.stdout.endswith("loaded\n"), done.stderr


@pytest.mark.parametrize("path", [r"C:\Users\ana\nova\c.gpkg", r"\\server\share\c.gpkg", "/data/d'Oeste/c.gpkg"])
def test_a_geopackage_table_keeps_its_path_whether_typed_or_chosen(processing, path):
    from qgis.core import QgsDataSourceUri, QgsProcessingContext

    from standcarbon.plugin.sinks import layer_destination

    chosen = QgsDataSourceUri()
    chosen.setDatabase(path)
    chosen.setDataSource("", "carbon", "geom")
    typed = "dbname='" + path.replace("'", r"\'") + '\' table="carbon" (geom)'
    for text in (chosen.uri(), typed):
        place = layer_destination(None, {"OUTPUT": f"ogr:{text}"}, "OUTPUT", QgsProcessingContext())
        assert place == f"{path}|layername=carbon"


def test_rasters_are_offered_as_geotiff_in_every_qgis(processing):
    from standcarbon.plugin.provider import Provider

    assert Provider().supportedOutputRasterLayerExtensions() == ["tif"]
    assert Provider().supportedOutputRasterLayerFormatAndExtensions() == [("GTiff", "tif")]
