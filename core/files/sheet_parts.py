"""What .xlsx and .ods share: XML parts in a zip, and cells that may lie anywhere."""

import zipfile
from collections.abc import Callable
from pathlib import Path
from xml.parsers import expat

from ..ground.errors import InputError
from ..ground.language import tr
from ..ground.limits import SHEET_CELLS, refuse_over
from .encoding import unreadable

# Stands for a formula that no spreadsheet has worked out. As text, it fails its stand; an empty cell would not.
UNCALCULATED = "#FORMULA"
# A sheet is held as a full rectangle. Past this size, one that is nearly all empty is a slip.
SMALL_SHEET_CELLS = 5_000_000
_EMPTY_PER_FILLED = 50


def read_part(path: Path, part: str) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            # Some programs write these names in another case, or with backslashes.
            names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
            return archive.read(names[part.lower()])
    except KeyError:
        raise unreadable(path, tr("its {part} file is missing", part=part)) from None


def walk(
    path: Path,
    xml: bytes,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] = lambda tag: None,
    text: Callable[[str], None] = lambda text: None,
) -> None:
    """Calls back for each tag, named without its prefix, and for the text between tags."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = text
    try:
        parser.Parse(xml, True)
    except (expat.ExpatError, ValueError, KeyError) as error:
        raise unreadable(path, error) from None


def refuse_vast(path: Path, sheet: str, rows: int, columns: int, filled: int) -> None:
    """Asked before the cells are laid out, which could take more memory than there is."""
    if rows * columns > max(SMALL_SHEET_CELLS, _EMPTY_PER_FILLED * filled):
        message = tr(
            "{file}, sheet '{sheet}': its cells reach {cell}, and nearly all are empty. Delete the rows and columns "
            "beyond the table, or copy the table to a new workbook.",
            file=path.name,
            sheet=sheet,
            cell=f"{_letters(columns)}{rows}",
        )
        raise InputError(message)
    refuse_over(SHEET_CELLS, rows * columns, tr("Cells in {file}", file=path.name), tr("Split the file."))


def _letters(column: int) -> str:
    higher, last = divmod(column - 1, 26)
    return (_letters(higher) if higher else "") + chr(ord("A") + last)
