"""A workbook's cells keep their types, behind both doors."""

import sys
from datetime import date, datetime

import openpyxl
import pytest

from support import EUCALYPTUS_STOCK, python, with_default_roots
from workbook_files import KINDS, Error, Formatted, Formula, edited, workbook

HEADER = ["talhao", "especie", "area", "dap", "ht", "n"]
MIXED = [
    ["Talhão", "Espécie", "Área (ha)", "Volume (m³/ha)"],
    ["1", "urograndis", 12, 1.375],
    ["2", "urograndis", 8, "152,4"],
    ["3", "urograndis", 10, 180],
]
MIXED_TOTAL = sum(
    area * with_default_roots(volume * 0.45 * 1.15) for area, volume in ((12, 1.375), (8, 152.4), (10, 180))
)


def row(name, area=2, dap=15):
    return [name, "urograndis", area, dap, 23, 1100]


@pytest.mark.parametrize("kind", KINDS)
def test_a_number_among_text_is_not_taken_for_thousands(estimate, tmp_path, kind):
    result = estimate(workbook(tmp_path / f"in.{kind}", {"a": MIXED}))
    assert result.vol_m3ha.tolist() == [1.375, 152.4, 180]
    assert result.c_t.sum() == pytest.approx(MIXED_TOTAL)


@pytest.mark.parametrize("kind", KINDS)
def test_formulas_and_formats_give_their_numbers(estimate, tmp_path, kind):
    formats = ['0.00" ha"', r"0.0\ \h\a", "#,##0.000", "0%", "[Red]0.0"]
    areas = [Formula("11/8", 1.375), "2,5", *(Formatted(3.125, each) for each in formats)]
    rows = [HEADER, *(row(f"T{index}", area) for index, area in enumerate(areas))]
    assert estimate(workbook(tmp_path / f"in.{kind}", {"a": rows})).c_area_ha.tolist() == [1.375, 2.5, *[3.125] * 5]


@pytest.mark.parametrize("kind", ["xlsx", "xlsm", "ods"])
def test_a_formula_never_worked_out_fails_its_stand(estimate, tmp_path, kind):
    rows = [[*HEADER, "volume"], [*row("A"), None], [*row("B", dap=Formula("30/2")), 200]]
    result = estimate(workbook(tmp_path / f"in.{kind}", {"Capa": [["x"]], "a": rows}))
    assert result.c_status.tolist() == ["ok", "failed"]
    assert "unreadable(dap=#FORMULA)" in result.c_notes[1]
    assert f"in.{kind} has formulas with no saved value" in estimate.log


def test_the_zero_that_a_program_leaves_for_excel_to_replace_is_no_value(estimate, tmp_path):
    rows = [["talhao", "especie", "volume"], ["A", "urograndis", 200], ["B", "urograndis", Formula("C2*2", 0)]]
    source = workbook(tmp_path / "in.xlsx", {"a": rows})
    assert "unreadable(volume=#FORMULA)" in estimate(source).c_notes[1]
    assert estimate(edited(source, 'fullCalcOnLoad="1"', "", "xl/workbook.xml")).volume[1] == 0


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_an_error_fails_its_stand_and_a_row_of_errors_is_no_stand(estimate, tmp_path, kind):
    rows = [[*HEADER, "volume"], row("A"), [*row("B", dap=Error("#REF!")), 200], [None, None, Error("#DIV/0!")]]
    result = estimate(workbook(tmp_path / f"in.{kind}", {"a": rows}))
    assert result.c_status.tolist() == ["ok", "failed"]
    assert "unreadable(dap=#REF!)" in result.c_notes[1]
    assert "only errors, rows 4" in estimate.log


def test_an_error_in_an_old_workbook_is_not_its_code_number(estimate, tmp_path):
    result = estimate(workbook(tmp_path / "in.xls", {"a": [HEADER, row("A"), row("B", dap=Error("#REF!"))]}))
    assert result.c_status.tolist() == ["ok", "failed"]


@pytest.mark.parametrize("kind", KINDS)
def test_true_is_not_one(estimate, tmp_path, kind):
    result = estimate(workbook(tmp_path / f"in.{kind}", {"a": [HEADER, row("A", 1), row("B", True)]}))
    assert result.c_t[0] == pytest.approx(EUCALYPTUS_STOCK)
    assert "area=True" in result.c_notes[1]


@pytest.mark.parametrize("kind", KINDS)
def test_dates_and_a_number_as_a_header(estimate, tmp_path, kind):
    rows = [
        ["especie", "plantio", "data de medição", "IS", 2024],
        ["urograndis", date(2017, 3, 1), datetime(2024, 2, 29, 10, 30), 22, date(2024, 5, 6)],
    ]
    result = estimate(workbook(tmp_path / f"in.{kind}", {"a": rows}), pools="stem")
    assert result.c_tha[0] == pytest.approx(115.880211 / 3.67, rel=3e-4)
    assert result["2024"][0] == "2024-05-06"


def test_dates_counted_from_1904(estimate, tmp_path):
    book = openpyxl.Workbook()
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    book.active.append([*HEADER, "plantio"])
    book.active.append([*row("A"), date(2017, 3, 1)])
    book.save(tmp_path / "in.xlsx")
    assert estimate(tmp_path / "in.xlsx").plantio[0] == "2017-03-01"


@pytest.mark.parametrize("size", ["A1", "A1:C2", "A1:XFD1048576"])
def test_a_sheet_that_misstates_its_size(estimate, tmp_path, size):
    source = workbook(tmp_path / "in.xlsx", {"a": [HEADER, row("A"), row("B", 3)]})
    result = estimate(edited(source, '<dimension ref="[^"]*"', f'<dimension ref="{size}"'))
    assert result.c_t.tolist() == pytest.approx([2 * EUCALYPTUS_STOCK, 3 * EUCALYPTUS_STOCK])


def test_repeated_cells_comments_and_spaces_in_ods(estimate, tmp_path):
    source = workbook(tmp_path / "in.ods", {"a": [HEADER, ["A_B", "urograndis", 2, 15, 23, 1100], row("C", 15, None)]})
    comment = "<office:annotation><text:p>see</text:p></office:annotation>"
    edited(source, "<text:p>A_B", f"{comment}<text:p>A<text:s/><text:span>B</text:span>", "content.xml")
    twice = r'\1 table:number-columns-repeated="2"\2'
    edited(source, '(office:value="15")(><text:p>[^<]*</text:p></[^>]*>)<table:table-cell/>', twice, "content.xml")
    result = estimate(source)
    assert result.talhao.tolist() == ["A B", "C"]
    assert result.c_t.tolist() == pytest.approx([2 * EUCALYPTUS_STOCK, 15 * EUCALYPTUS_STOCK])


def test_a_far_cell_that_is_only_coloured_does_no_harm(estimate, tmp_path):
    source = workbook(tmp_path / "in.xlsx", {"a": [HEADER, row("A")]})
    edited(source, "</sheetData>", '<row r="50000"><c r="XFD50000" s="0"/></row></sheetData>')
    assert estimate(source).c_t.tolist() == pytest.approx([2 * EUCALYPTUS_STOCK])


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on memory")
@pytest.mark.parametrize("door", ["shell", "toolbox"])
def test_a_far_cell_is_refused_within_3_gb(request, tmp_path, door):
    source = workbook(tmp_path / "in.xlsx", {"a": [HEADER, row("A")]})
    edited(source, "</sheetData>", '<row r="1048576"><c r="CL1048576"><v>1</v></c></row></sheetData>')
    if door == "toolbox":
        request.getfixturevalue("processing")
    code = """
import resource, sys, headless
resource.setrlimit(resource.RLIMIT_AS, (3_000_000 * 1024,) * 2)
from standcarbon import standalone
try:
    if sys.argv[2] == "shell": standalone.estimate(sys.argv[1])
    else: headless.start().run("standcarbon:estimate", {"INPUT": sys.argv[1], "OUTPUT": "TEMPORARY_OUTPUT"})
except Exception as error: print(error)
headless.leave()"""
    assert "in.xlsx, sheet 'a': its cells reach CL1048576" in python(code, source, door).stdout


def test_an_ods_that_repeats_a_value_to_its_edges_is_refused(estimate, tmp_path):
    source = workbook(tmp_path / "in.ods", {"a": [HEADER, row("A")]})
    filled = r'\1<table:table-cell office:value-type="float" office:value="1" '
    edited(source, '(rows-repeated="1048000">)<table:table-cell ', filled, "content.xml")
    with pytest.raises(Exception, match=r"Cells in in\.ods"):
        estimate(source)


@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_workbook_is_refused_by_name(estimate, tmp_path, kind):
    source = workbook(tmp_path / f"in.{kind}", {"a": MIXED})
    if kind == "xls":
        source.write_bytes(source.read_bytes()[:700])
    else:
        part = "content.xml" if kind == "ods" else "xl/worksheets/sheet1.xml"
        edited(source, "152,4.*", "15", part)
    with pytest.raises(Exception, match=rf"in\.{kind} cannot be read"):
        estimate(source)


@pytest.mark.parametrize(("kind", "package"), [("xlsx", "openpyxl"), ("xlsm", "openpyxl"), ("xls", "xlrd")])
def test_without_its_library_the_toolbox_refuses_a_workbook(toolbox, tmp_path, monkeypatch, kind, package):
    source = workbook(tmp_path / f"in.{kind}", {"a": MIXED})
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(Exception, match=rf"in\.{kind}.*lacks: {package}\."):
        toolbox("estimate", INPUT=source, OUTPUT="TEMPORARY_OUTPUT")
