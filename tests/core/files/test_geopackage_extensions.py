"""A result is a valid GeoPackage whatever extensions its source used."""

import subprocess

import pytest

from standcarbon import standalone
from support import EUCALYPTUS, estate, saved


@pytest.mark.parametrize("options", [["-a_srs", "EPSG:31982", "-a_coord_epoch", "2020.5"], ["-t_srs", "EPSG:4989"]])
def test_the_crs_wkt_extension(processing, tmp_path, options):
    from osgeo_utils.samples import validate_gpkg

    source, out = tmp_path / "in.gpkg", tmp_path / "out.gpkg"
    subprocess.run(["ogr2ogr", source, saved(estate([EUCALYPTUS]), tmp_path / "plain.gpkg"), *options], check=True)
    assert b"gpkg_crs_wkt" in source.read_bytes()
    standalone.estimate(source, out)
    assert validate_gpkg.check(str(out), abort_at_first_error=False) == []
