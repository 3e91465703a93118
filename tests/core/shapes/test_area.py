"""Area on the ellipsoid, against GeographicLib's through pyproj."""

import pyproj
import pytest
import shapely

from standcarbon import standalone
from support import EUCALYPTUS, estate, saved


def outlines(lon, lat):
    """From a garden to 30 km across, with a hole, and in parts far apart."""
    triangles = [
        shapely.Polygon([(lon, lat), (lon + d, lat + d / 9), (lon + d / 3, lat + d)]) for d in (3e-4, 0.015, 0.3)
    ]
    holed = triangles[2].difference(triangles[2].centroid.buffer(0.02))
    return [*triangles, holed, shapely.MultiPolygon([triangles[0], shapely.Point(lon + 0.8, lat - 0.9).buffer(0.001)])]


CASES = [(-50, -25, crs) for crs in (4326, 3857, 31982, 31983, 5880, 4674, 29192)]
CASES += [(-8, 41, crs) for crs in (4326, 3857, 3763, 20790, 3035)] + [(-74, 40.7, 2263)]


def case(lon, lat, crs):
    frame = estate([EUCALYPTUS] * 5, outlines(lon, lat), 4326).to_crs(crs)
    system = pyproj.CRS(crs)
    geodesic = system.get_geod()
    degrees = frame.to_crs(system.geodetic_crs).geometry.normalize()
    return frame, [abs(geodesic.geometry_area_perimeter(shape)[0]) / 1e4 for shape in degrees]


@pytest.mark.parametrize(("lon", "lat", "crs"), CASES)
def test_outside_qgis(lon, lat, crs):
    frame, expected = case(lon, lat, crs)
    assert standalone.estimate(frame).c_area_ha.tolist() == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("lon", "lat", "crs"), CASES)
def test_inside_qgis_whatever_the_projects_ellipsoid(toolbox, tmp_path, lon, lat, crs):
    from qgis.core import QgsProject

    QgsProject.instance().setEllipsoid("NONE")
    frame, expected = case(lon, lat, crs)
    result = toolbox("estimate", INPUT=saved(frame, tmp_path / "in.gpkg"), OUTPUT="memory:")["OUTPUT"]
    assert [feature["c_area_ha"] for feature in result.getFeatures()] == pytest.approx(expected, rel=1e-4)
