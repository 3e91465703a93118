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
