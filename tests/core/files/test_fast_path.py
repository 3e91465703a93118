"""The fast path for plain GeoPackages, and chunks, change nothing in the output."""

import sqlite3
import subprocess
import sys
from contextlib import closing

import geopandas
import pandas as pd
import pyogrio
import pytest

from standcarbon import standalone
from standcarbon.core.files import geopackage
from standcarbon.standalone.door import FileDoor
from support import EUCALYPTUS, estate, same_table, saved, square


@pytest.fixture
def source(processing, example, tmp_path):
    """With gaps in its keys, NULLs of every type, an odd name, a missing shape and a column named as a result."""
    path = tmp_path / "in.gpkg"
    source = pyogrio.read_dataframe(example / "stands.gpkg")
    source['O"Neil ?'], source["c_tha"] = pd.array([None, 2**40] * 12, dtype="Int64"), ["ç", None] * 12
    source.loc[3, "geometry"] = None
    saved(source.drop(columns="measured"), path, layer="talhões")
    subprocess.run(["ogrinfo", "-q", path, "-sql", "DELETE FROM talhões WHERE fid = 2"], check=True)
    subprocess.run(["ogrinfo", "-q", path, "-sql", "ALTER TABLE talhões ADD COLUMN measured DATE"], check=True)
    subprocess.run(
        ["ogrinfo", "-q", path, "-sql", "UPDATE talhões SET measured = '2025-03-04' WHERE fid > 5"], check=True
    )
    assert geopackage.read(path, None, FileDoor()) is not None
    return path


@pytest.mark.parametrize("door", ["shell", "toolbox"])
def test_same_output_as_the_general_path(toolbox, monkeypatch, source, tmp_path, door):
    outputs = [tmp_path / "fast.gpkg", tmp_path / "general.gpkg"]
    for out in outputs:
        standalone.estimate(source, out) if door == "shell" else toolbox("estimate", INPUT=source, OUTPUT=out)
        monkeypatch.setattr(geopackage, "ENABLED", False)
    fast, general = map(pyogrio.read_dataframe, outputs)
    # QGIS's own writer stores a missing shape as an empty one.
    general.loc[general.is_empty, "geometry"] = None
    same_table(fast.to_wkb(), general.to_wkb(), rtol=1e-12)
    for key in ("crs", "geometry_type", "fields", "dtypes", "total_bounds"):
        assert str(pyogrio.read_info(outputs[0])[key]) == str(pyogrio.read_info(outputs[1])[key])


def test_the_file_is_a_valid_geopackage_whose_index_follows_edits(processing, source, tmp_path):
    from osgeo_utils.samples import validate_gpkg
    from qgis.core import QgsGeometry, QgsRectangle, QgsVectorLayer

    standalone.estimate(source, tmp_path / "out.gpkg")
    validate_gpkg.check(str(tmp_path / "out.gpkg"))
    layer, place = QgsVectorLayer(str(tmp_path / "out.gpkg")), QgsRectangle(*square().bounds)
    assert len(list(layer.getFeatures(layer.extent()))) == 22
    assert layer.dataProvider().changeGeometryValues({5: QgsGeometry.fromRect(place)})
    assert [feature["id"] for feature in layer.getFeatures(place)] == ["T05"]
    with closing(sqlite3.connect(tmp_path / "out.gpkg")) as database:
        assert database.execute("SELECT rtreecheck('rtree_out_geom')").fetchone() == ("ok",)


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_a_columns_decisions_span_the_chunks(monkeypatch, tmp_path, suffix):
    """The last row alone settles the decimal mark and the age unit, and repeats the first row's id."""
    pine = {"species": "Pinus taeda", "dap": 25, "ht": 23, "volume": 512, "idade": 216}
    rows = [EUCALYPTUS | {"id": n, "area": "1.001"} for n in range(6)] + [pine | {"id": 0, "area": "1.0"}]
    source = saved(estate(rows), tmp_path / f"in.{suffix}")
    whole = standalone.estimate(source)
    for module in [module for name, module in sys.modules.items() if name.startswith("standcarbon")]:
        for name in {"CHUNK_ROWS", "_ROWS", "_BOUND_AT_ONCE"} & set(vars(module)):
            monkeypatch.setattr(module, name, 2)
    standalone.estimate(source, tmp_path / "out.gpkg")
    result = geopandas.read_file(tmp_path / "out.gpkg")
    same_table(result.drop(columns="geometry"), whole.drop(columns="geometry"))
    assert result.geometry.geom_equals(whole.geometry).all()
    assert [result.c_area_ha[0], result.c_tha[6]] == pytest.approx([1.001, 102.48028])
    assert "duplicate_id" in result.c_notes[0]
