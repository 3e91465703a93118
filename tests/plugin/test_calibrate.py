"""A calibration through QGIS's own GDAL, against the command line's."""

import numpy as np
import pytest
import rasterio

from standcarbon import standalone
from support import pdf_text


def test_both_doors_give_one_map_and_the_sheet_draws_it(processing, example, tmp_path):
    from qgis.core import QgsCoordinateReferenceSystem, QgsRasterLayer

    with (
        rasterio.open(example / "altura_dossel.tif") as source,
        rasterio.open(tmp_path / "no crs.tif", "w", **source.profile | {"crs": None}) as placeless,
    ):
        placeless.write(source.read())
        placeless.scales = source.scales
    layer = QgsRasterLayer(str(tmp_path / "no crs.tif"))
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:31982"))
    plots, given = example / "parcelas_carbono.csv", {"stands": example / "stands.gpkg", "response": "Carbono (t C/ha)"}
    expected = standalone.calibrate(plots, raster=example / "altura_dossel.tif", map=tmp_path / "shell.tif", **given)
    given |= {"input": plots, "map": tmp_path / "qgis.tif", "output": tmp_path / "mapped.gpkg"}
    found = processing.run(
        "standcarbon:calibrate", {name.upper(): str(value) for name, value in given.items()} | {"RASTER": layer}
    )
    assert found["STD_ERROR_C_THA"] == pytest.approx(expected.attrs["totals"]["std_error_c_tha"])
    with rasterio.open(tmp_path / "shell.tif") as one, rasterio.open(found["MAP"]) as other:
        assert (one.transform, one.crs, one.descriptions) == (other.transform, other.crs, other.descriptions)
        np.testing.assert_allclose(one.read(), other.read(), rtol=1e-5)
    processing.run("standcarbon:map", {"INPUT": found["OUTPUT"], "OUTPUT": str(tmp_path / "sheet.pdf")})
    assert f"{expected.c_t.sum():,.0f} t C" in pdf_text(tmp_path / "sheet.pdf")
