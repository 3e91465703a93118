"""A PostGIS layer as input, on a server of the test's own that listens on a private socket only."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import geopandas
import pytest

from support import EUCALYPTUS_STOCK, SQUARE_HECTARES, square


@pytest.fixture
def socket_folder():
    extensions = sorted(Path("/usr/share/postgresql").glob("*/extension/postgis.control"))
    if not extensions:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("PostGIS is not installed")
    programs, folder = Path("/usr/lib/postgresql", extensions[-1].parts[-3], "bin"), tempfile.mkdtemp()
    # PostgreSQL will not run as root.
    user = "postgres" if os.geteuid() == 0 else None
    if user:
        shutil.chown(folder, user)

    def run(program, *arguments):
        subprocess.run([programs / program, *arguments], check=True, user=user, cwd=folder, stdout=subprocess.DEVNULL)

    run("initdb", "-D", "data", "-U", "test", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
    run("pg_ctl", "-D", "data", "-l", "log", "-o", f"-k {folder} -h '' -F", "-w", "start")
    try:
        rows = ", ".join(
            f"({n}, 'urograndis', 15.0, 23, 1100, '2025-03-04', 'SRID=31982;{square(n).wkt}')" for n in (3, 1, 2)
        )
        sql = (
            "CREATE EXTENSION postgis; CREATE TABLE talhoes (talhao int PRIMARY KEY, especie varchar(40), "
            "dap numeric(5, 2), ht real, n int, data_medicao date, geom geometry(Polygon, 31982)); "
            f"INSERT INTO talhoes VALUES {rows}"
        )
        run("psql", "-h", folder, "-U", "test", "-d", "postgres", "-c", sql)
        yield folder
    finally:
        run("pg_ctl", "-D", "data", "-m", "immediate", "stop")
        shutil.rmtree(folder)


def test_a_postgis_layer(toolbox, socket_folder, tmp_path):
    from qgis.core import QgsVectorLayer

    source = f"dbname='postgres' host={socket_folder} user='test' key='talhao' table=\"public\".\"talhoes\" (geom)"
    layer = QgsVectorLayer(source, "talhoes", "postgres")
    assert layer.setSubsetString("talhao > 1")
    results = toolbox("estimate", INPUT=layer, OUTPUT=tmp_path / "out.gpkg")
    assert results["TOTAL_C_T"] == pytest.approx(2 * EUCALYPTUS_STOCK * SQUARE_HECTARES)
    assert sorted(geopandas.read_file(tmp_path / "out.gpkg").talhao) == [2, 3]
