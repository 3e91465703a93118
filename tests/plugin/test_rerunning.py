"""After a run onto an earlier output, QGIS shows what the log says."""

import pytest

from standcarbon import standalone
from support import EUCALYPTUS, EUCALYPTUS_STOCK, estate, saved


@pytest.fixture
def years(tmp_path):
    return [saved(estate([EUCALYPTUS | {"area": area}] * area), tmp_path / f"in{area}.gpkg") for area in (1, 2)]


def shown(layer):
    return sum(feature["c_t"] for feature in layer.getFeatures())


def test_a_renamed_result_does_not_hide_the_new_one(cli, toolbox, years, tmp_path):
    from qgis.core import QgsVectorLayer

    standalone.estimate(years[0], tmp_path / "old.gpkg")
    out = (tmp_path / "old.gpkg").rename(tmp_path / "renamed.gpkg")
    results = toolbox("estimate", INPUT=years[1], OUTPUT=out)
    assert shown(QgsVectorLayer(results["OUTPUT"])) == pytest.approx(4 * EUCALYPTUS_STOCK)
    assert "This result is the layer 'renamed'" in cli("estimate", years[1], "-o", out)[1]


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "fgb"])
def test_a_loaded_output_shows_the_new_figures(toolbox, years, tmp_path, suffix):
    from qgis.core import QgsProject, QgsVectorLayer

    out = toolbox("estimate", INPUT=years[0], OUTPUT=tmp_path / f"out.{suffix}")["OUTPUT"]
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(out))
    assert shown(layer) == pytest.approx(EUCALYPTUS_STOCK)
    toolbox("estimate", INPUT=years[1], DRAWS=100, OUTPUT=out)
    assert shown(layer) == pytest.approx(4 * EUCALYPTUS_STOCK)
    assert "c_lo_t" in layer.fields().names()


def test_a_loaded_raster_shows_the_new_figures(toolbox, years, tmp_path):
    from qgis.core import QgsPointXY, QgsProject, QgsRasterLayer

    first, second = (toolbox("estimate", INPUT=source)["OUTPUT"] for source in years)
    layer = QgsRasterLayer(toolbox("raster", INPUT=first, OUTPUT=tmp_path / "c.tif")["OUTPUT"])
    QgsProject.instance().addMapLayer(layer)
    middle = QgsPointXY(500_050, 7_300_050)
    assert layer.dataProvider().sample(middle, 1)[0] == pytest.approx(EUCALYPTUS_STOCK)
    toolbox("raster", INPUT=second, OUTPUT=tmp_path / "c.tif")
    assert layer.dataProvider().sample(middle, 1)[0] == pytest.approx(2 * EUCALYPTUS_STOCK)
