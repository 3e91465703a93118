"""What GDAL lets pass in a shapefile: a missing part, a cut one, and text in an undeclared encoding."""

import struct
import zipfile
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import IO

from ..ground.language import tr
from .code_page import declared_encoding, gdal_understands
from .encoding import guess_encoding, unreadable

_SAMPLE_BYTES, _CPG_BYTES = 50_000_000, 200
Part = tuple[int, Callable[[], IO[bytes]]]


def in_zip(path: Path) -> list[str]:
    with zipfile.ZipFile(path) as archive:
        return [name for name in archive.namelist() if name.lower().endswith(".shp") and "__MACOSX" not in name]


def inspect(path: Path, member: str) -> str | None:
    """Refuse a broken shapefile. Returns the encoding of its text, or None to leave a declared code page to GDAL."""
    if path.suffix.lower() != ".zip":
        files = [file for file in path.parent.iterdir() if file.stem == path.stem and file.is_file()]
        return _inspect(path, {f.suffix.lower(): (f.stat().st_size, _opener(f)) for f in files})
    with zipfile.ZipFile(path) as archive:
        parts = {
            PurePosixPath(info.filename).suffix.lower(): (info.file_size, _opener(zipfile.Path(archive, info.filename)))
            for info in archive.infolist()
            if info.filename[:-4] == member[:-4]
        }
        return _inspect(path, parts)


def _opener(file: Path | zipfile.Path) -> Callable[[], IO[bytes]]:
    return lambda: file.open("rb")


def _inspect(path: Path, parts: dict[str, Part]) -> str | None:
    for suffix in (".shp", ".shx", ".dbf"):
        if suffix not in parts:
            raise unreadable(path, tr("its {part} file is missing", part=suffix))
        size, open_part = parts[suffix]
        with open_part() as file:
            head = file.read(32).ljust(32, b"\xff")
        records, start, width = struct.unpack_from("<IHH", head, 4)
        declared = start + records * width if suffix == ".dbf" else 2 * struct.unpack_from(">I", head, 24)[0]
        if size < declared:
            raise unreadable(path, tr("its {part} file is truncated", part=suffix))
    cpg, driver = None, head[29]
    if ".cpg" in parts:
        with parts[".cpg"][1]() as file:
            cpg = file.read(_CPG_BYTES)
    stated = declared_encoding(cpg or b"", driver)
    # Left to itself, an older pyogrio garbles the column names of a DOS code page.
    if gdal_understands(cpg, driver) and not (stated or "").upper().startswith("CP8"):
        return None
    # A claim of UTF-8 is checked like no claim: a .cpg is often copied from another map.
    if stated not in (None, "UTF-8"):
        return stated
    with open_part() as file:
        data = file.read(_SAMPLE_BYTES)
    names = b" ".join(data[place : place + 11] for place in range(32, start - 31, 32))
    return guess_encoding((b" " + names + data[start:]).replace(b"\0", b" ")).upper()
