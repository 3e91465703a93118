"""The maps in a zip that holds no shapefile. Which of them GDAL finds by itself depends on its version."""

import re
import zipfile
from pathlib import Path, PurePosixPath

_MAP_SUFFIXES = (".gpkg", ".geojson", ".fgb", ".gml", ".kml")
_GEODATABASE_TABLE = re.compile(r"a([0-9a-f]{8})\.gdbtable", re.IGNORECASE)
# The tables before it are the geodatabase's own.
_FIRST_USER_TABLE = 9


def maps_in_zip(path: Path) -> list[str]:
    """Paths for GDAL."""
    with zipfile.ZipFile(path) as archive:
        names = [name.replace("\\", "/") for name in archive.namelist() if "__MACOSX" not in name]
    found = []
    for member in map(PurePosixPath, names):
        table = _GEODATABASE_TABLE.fullmatch(member.name)
        if table and member.parent.suffix.lower() == ".gdb":
            found.append(f"/{member.parent}")
        elif table and not member.parent.name and path.name.lower().endswith(".gdb.zip"):
            found.append("")
        elif table and int(table[1], 16) >= _FIRST_USER_TABLE:
            # Outside a folder named .gdb, the tables open only one by one.
            found.append(f"/{member}")
        elif member.suffix.lower() in _MAP_SUFFIXES:
            found.append(f"/{member}")
    return [f"/vsizip/{path}{inside}" for inside in dict.fromkeys(found or [""])]
