"""Workbooks of every kind, from rows of typed cells."""

import re
import zipfile
from dataclasses import dataclass
from datetime import date
from html import escape

import openpyxl
import xlwt

KINDS = ("xlsx", "xlsm", "xls", "ods")


@dataclass
class Formula:
    """With the value that the spreadsheet last worked out for it, if any."""

    text: str
    value: float | None = None


@dataclass
class Formatted:
    value: float
    format: str


class Error(str):
    pass


def workbook(path, sheets):
    {".xls": _xls, ".ods": _ods}.get(path.suffix, _xlsx)(path, sheets)
    return path


def edited(path, pattern, replacement, part="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    text, count = re.subn(pattern, replacement, parts[part].decode())
    assert count, pattern
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (parts | {part: text}).items():
            archive.writestr(name, content)
    return path


def _cells(rows):
    return ((r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell is not None)


def _xlsx(path, sheets):
    book, worked_out = openpyxl.Workbook(), []
    book.remove(book.active)
    for number, (name, rows) in enumerate(sheets.items(), 1):
        sheet = book.create_sheet(name)
        for r, c, cell in _cells(rows):
            if isinstance(cell, Formula):
                sheet.cell(r + 1, c + 1, f"={cell.text}")
                worked_out += [(number, cell)] * (cell.value is not None)
            elif isinstance(cell, Formatted):
                sheet.cell(r + 1, c + 1, cell.value).number_format = cell.format
            else:
                sheet.cell(r + 1, c + 1, str(cell) if isinstance(cell, Error) else cell)
    book.save(path)
    for number, cell in worked_out:
        pattern = rf"(<f>{re.escape(cell.text)}</f>)<v ?(/>|></v>)"
        edited(path, pattern, rf"\1<v>{cell.value}</v>", f"xl/worksheets/sheet{number}.xml")


def _xls(path, sheets):
    """xlwt cannot store a formula's value, so the value stands alone."""
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, c, cell in _cells(rows):
            if isinstance(cell, Error):
                sheet.row(r).set_cell_error(c, cell)
            elif isinstance(cell, Formatted):
                sheet.write(r, c, cell.value, xlwt.easyxf(num_format_str=cell.format))
            elif isinstance(cell, date):
                sheet.write(r, c, cell, xlwt.easyxf(num_format_str="dd/mm/yyyy"))
            else:
                sheet.write(r, c, cell.value if isinstance(cell, Formula) else cell)
    book.save(path)


def _ods(path, sheets):
    """As LibreOffice writes it: each sheet filled out to its edges with repeated empty cells and rows."""
    rest = '<table:table-cell table:number-columns-repeated="1000"/>'
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(_ods_cell, row))}{rest}</table:table-row>" for row in rows)
        + f'<table:table-row table:number-rows-repeated="1048000">{rest}</table:table-row></table:table>'
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<?xml version="1.0" encoding="UTF-8"?><office:document-content {spaces}><office:body>'
            f"<office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>",
        )


def _ods_cell(cell):
    formula = f' table:formula="of:={cell.text}"' if isinstance(cell, Formula) else ""
    value = cell.value if isinstance(cell, (Formula, Formatted)) else cell
    if value is None:
        return f"<table:table-cell{formula}/>"
    if isinstance(value, Error):
        kind = 'string" table:formula="of:=1/0" office:string-value="'
    elif isinstance(value, str):
        kind = "string"
    elif isinstance(value, bool):
        kind = f'boolean" office:boolean-value="{str(value).lower()}'
    elif isinstance(value, date):
        kind = f'date" office:date-value="{value.isoformat()}'
    else:
        kind = f'float" office:value="{value}'
    shown = escape(value) if isinstance(value, str) else "as displayed"
    return f'<table:table-cell{formula} office:value-type="{kind}"><text:p>{shown}</text:p></table:table-cell>'
