"""The one reader behind every command: a path becomes a Layer."""

import zipfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..ground.errors import InputError, not_found
from ..ground.language import tr
from ..ground.limits import TABLE_COLUMNS, UNPACKED_BYTES, refuse_over
from ..ground.option_names import option_name
from ..ground.remarks import Remarked, Remarks
from ..tables.grid import table_from_cells
from ..tables.header_rows import header_score
from ..tables.layer import Layer
from . import geopackage, ods, shapefile, xlsx
from .archive import maps_in_zip
from .delimited import read_delimited
from .encoding import unreadable
from .formats import Formats
from .layer_paths import split_layer
from .layouts import sheet_layout
from .record_store import load_record
from .sheet_parts import UNCALCULATED
from .style_store import STYLES_TABLE
from .suffixes import TEXT_SUFFIXES, WORKBOOK_SUFFIXES


def refuse_wide(columns: int, name: str) -> None:
    refuse_over(TABLE_COLUMNS, columns, tr("Columns in {file}", file=name), tr("Remove the unused ones."))


@dataclass(frozen=True)
class Wanted:
    """The part of a file that the user named in an option, if any."""

    layer: str | None = None
    sheet: str | None = None
    # A run may read several workbooks, and then the sheet's name is for the one that has a choice.
    other_workbooks: bool = False


def read_file(source: str, formats: Formats, wanted: Wanted | None = None) -> Remarked[Layer]:
    path, named = split_layer(source)
    suffix, wanted = path.suffix.lower(), wanted or Wanted()
    if not path.exists():
        raise not_found(path)
    if suffix in (".zip", ".xlsx", ".xlsm", ".ods", ".kmz"):
        _refuse_bad_archive(path)
    with Remarks() as remarks:
        if suffix in TEXT_SUFFIXES:
            layer = _read_text_table(path, remarks)
        elif suffix in WORKBOOK_SUFFIXES:
            layer = _read_workbook(path, named, wanted, formats, remarks)
        else:
            name = named or wanted.layer
            layer = geopackage.read(path, name, formats) or _read_vector(path, name, formats, remarks)
    layer.path = path
    layer.record = load_record(path, layer.name) if layer.is_result else None
    return remarks.on(layer)


def _read_text_table(path: Path, remarks: Remarks) -> Layer:
    rows, decimal = read_delimited(path, remarks.say)
    return replace(remarks.take(table_from_cells(rows, path.name, ragged=False)), decimal=decimal)


def _refuse_bad_archive(path: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
            refuse_over(UNPACKED_BYTES, size, tr("Unpacked bytes in {file}", file=path.name), tr("Split the file."))
            damaged = archive.testzip()
    except Exception as error:  # zipfile raises half a dozen unrelated kinds on a damaged file.
        if isinstance(error, InputError):
            raise
        damaged = str(error)
    if damaged:
        raise unreadable(path, tr("it is corrupt or has a password ({detail})", detail=damaged))


def read_sheets(formats: Formats, path: Path) -> dict[str, list[list[Any]]]:
    """The cells of each sheet, with their types."""
    suffix = path.suffix.lower()
    if suffix == ".ods":
        return ods.sheets(path)
    faults = {} if suffix == ".xls" else xlsx.inspect(path)
    sheets = formats.sheets(path)
    for title, rows in sheets.items():
        xlsx.mark(rows, faults.get(title, {}))
    return sheets


def _read_workbook(path: Path, name: str | None, wanted: Wanted, formats: Formats, remarks: Remarks) -> Layer:
    sheets = {title: rows for title, rows in read_sheets(formats, path).items() if any(map(any, rows))}
    if not name and (len(sheets) > 1 or not wanted.other_workbooks):
        name = wanted.sheet
    likely = [title for title, rows in sheets.items() if header_score(rows) >= 2] or list(sheets)
    title = _choose(path, list(sheets), likely, name, option_name("sheet"))
    if len(sheets) > 1:
        remarks.say(tr("{file}: reading the sheet '{sheet}'.", file=path.name, sheet=title))
    if any(UNCALCULATED in row for row in sheets[title]):
        message = tr(
            "{file} has formulas with no saved value, which are read as {mark}. Open it in a spreadsheet, recalculate "
            "it and save it.",
            file=path.name,
            mark=UNCALCULATED,
        )
        remarks.warn(message)
    layer = remarks.take(table_from_cells(sheets[title], path.name, layout=sheet_layout(path, title)))
    return replace(layer, decimal=".", sheet=title if len(sheets) > 1 else None)


def vector_sources(path: Path, formats: Formats) -> dict[str, tuple[str, str, str | None]]:
    """By the name a user would give: the path for GDAL, the layer's name there, and its geometry type."""
    if path.suffix.lower() == ".zip" and zipfile.is_zipfile(path) and (members := shapefile.in_zip(path)):
        return {m.removesuffix(m[-4:]): (f"/vsizip/{path}/{m}", Path(m).stem, "Polygon") for m in members}
    if path.suffix.lower() == ".shp":
        return {path.stem: (str(path), path.stem, "Polygon")}
    files = maps_in_zip(path) if path.suffix.lower() == ".zip" and zipfile.is_zipfile(path) else [str(path)]
    found = [(file, *layer) for file in files for layer in formats.layers(file).items() if layer[0] != STYLES_TABLE]
    names = [name for _, name, _ in found]
    sources = {}
    for file, name, kind in found:
        # Two files of a zip may have layers of the same name.
        member = file.removeprefix(f"/vsizip/{path}/")
        sources[name if names.count(name) == 1 else f"{member}/{name}"] = (file, name, kind)
    return sources


def _read_vector(path: Path, name: str | None, formats: Formats, remarks: Remarks) -> Layer:
    sources = vector_sources(path, formats)
    polygons = [title for title, (_, _, kind) in sources.items() if is_polygonal(kind)]
    title = _choose(path, list(sources), polygons or list(sources), name, option_name("layer"))
    source, layer_name, _ = sources[title]
    encoding = (
        shapefile.inspect(path, source.removeprefix(f"/vsizip/{path}/")) if source[-4:].lower() == ".shp" else None
    )
    if len(sources) > 1:
        remarks.say(tr("{file}: reading the layer '{layer}'.", file=path.name, layer=title))
    return formats.read(source, layer_name, encoding)


def is_polygonal(type_name: str | None) -> bool:
    return any(word in (type_name or "").lower() for word in ("polygon", "surface", "unknown", "geometry"))


def _choose(path: Path, names: list[str], likely: list[str], wanted: str | None, flag: str) -> str:
    if not names:
        raise InputError(tr("{file} is empty. Check the path.", file=path.name))
    if wanted:
        likely = [name for name in names if wanted.casefold() in (name.casefold(), Path(name).name.casefold())]
    if len(likely) != 1:
        message = tr("{file} holds: {names}. Name one of them with {flag}.", file=path.name, names=names, flag=flag)
        raise InputError(message, names)
    return likely[0]
