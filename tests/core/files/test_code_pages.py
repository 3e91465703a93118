"""A shapefile's accents survive whatever its .cpg says."""

import zipfile

import pyogrio
import pytest

from standcarbon import standalone
from support import EUCALYPTUS, estate, saved

FARM = "São João do Açaí"
# The .cpg, the text's real encoding, and the language driver in the .dbf.
CASES = [
    (b"", "cp1252", 0),
    (b"", "utf-8", 0),
    (b"\r\n", "cp850", 0x02),
    (b"System", "cp1252", 0x57),
    (b"System", "utf-8", 0),
    (b"ANSI 1252", "cp1252", 0),
    (b"ANSI", "cp1252", 0),
    (b"OEM 850", "cp850", 0),
    (b"oem 860\r\n", "cp860", 0),
    (b"OEM", "cp850", 0),
    (b"ISO 88591", "iso-8859-1", 0),
    (b"Latin1", "iso-8859-1", 0),
    (b"\xef\xbb\xbfUTF-8", "utf-8", 0),
    ("1252".encode("utf-16"), "cp1252", 0),
    (b"1252", "cp1252", 0),
    (b"850", "cp850", 0),
    (b"88591", "iso-8859-1", 0),
]


def shapefile(folder, cpg, encoding, driver, zipped):
    # Encoded here, since some builds of GDAL write UTF-8 whatever they are asked.
    path = saved(estate([EUCALYPTUS | {"fazenda": "#" * 40, "talhao_": "A"}]), folder / "in.shp")
    table = bytearray(path.with_suffix(".dbf").read_bytes())
    table = table.replace(b"#" * 40, FARM.encode(encoding).ljust(40))
    table = table.replace(b"talhao_", "talhão".encode(encoding).ljust(7, b"\0"))
    table[29] = driver
    path.with_suffix(".dbf").write_bytes(table)
    path.with_suffix(".cpg").write_bytes(cpg)
    if not zipped:
        return path
    with zipfile.ZipFile(folder / "all.zip", "w") as archive:
        for part in folder.glob("in.*"):
            archive.write(part, part.name)
    return folder / "all.zip"


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize("door", ["shell", "toolbox", "loaded"])
@pytest.mark.parametrize(("cpg", "encoding", "driver"), CASES)
def test_accents(request, tmp_path, cpg, encoding, driver, door, zipped):
    source, out = shapefile(tmp_path, cpg, encoding, driver, zipped), tmp_path / "out.gpkg"
    if door == "shell":
        standalone.estimate(source, out)
    else:
        toolbox = request.getfixturevalue("toolbox")
        from qgis.core import QgsVectorLayer

        uri = f"/vsizip/{source}/in.shp" if zipped else str(source)
        toolbox("estimate", INPUT=QgsVectorLayer(uri) if door == "loaded" else source, OUTPUT=out)
    result = pyogrio.read_dataframe(out)
    assert (result.fazenda[0], result["talhão"][0]) == (FARM, "A")


def test_a_cpg_that_wrongly_claims_utf8(estimate, tmp_path):
    source = saved(estate([EUCALYPTUS | {"Talhão": "São João"}]), tmp_path / "t.shp", encoding="cp1252")
    source.with_suffix(".cpg").write_text("UTF-8")
    assert estimate(source)["Talhão"].tolist() == ["São João"]
