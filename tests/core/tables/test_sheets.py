"""Sheets as people lay them out."""

import openpyxl
import pytest
from known_forest import BY_VOLUME

from standcarbon import standalone
from support import written


def test_blocks_with_their_own_headers_and_titles(tmp_path):
    text = "Talhão: A;Área (ha): 2\nparcela;ht;volume\n1;22;180\n2;23;220\n\n"
    text += "Talhão: B;Área (ha): 3\nparcela;volume;ht\n1;100;17\n2;140;18"
    result = standalone.estimate(written(tmp_path / "in.csv", text), **BY_VOLUME)
    assert dict(zip(result.id, result.c_t, strict=True)) == pytest.approx({"A": 100, "B": 90})


def test_a_row_of_units_that_an_export_has_numbered(tmp_path):
    text = ",Area,Hmed,G,V,Sobre\n1,m^2,m,m^2/ha,m^3/ha,%\n2,5000,20,20,200,80"
    assert standalone.estimate(written(tmp_path / "in.csv", text), **BY_VOLUME).c_t.tolist() == pytest.approx([25])


def test_a_total_is_found_by_its_arithmetic_whatever_it_is_called(tmp_path):
    text = "talhao,area,volume\n1,2,100\n2,6,200\nConjunto,8,175\n3,4,100"
    assert standalone.estimate(written(tmp_path / "in.csv", text), **BY_VOLUME).c_t.tolist() == [50, 300, 100]


def test_hidden_rows_are_read_and_mentioned(tmp_path, estimate):
    book = openpyxl.Workbook()
    for row in (["talhao", "especie", "volume"], ["A", "urograndis", 100], ["B", "urograndis", 200]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "in.xlsx")
    assert len(estimate(tmp_path / "in.xlsx")) == 2
    assert "hidden rows, which are read like the rest: 3." in estimate.log


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_the_subtotal_of_a_farm_with_one_stand(tmp_path, order):
    rows = ["Boa Vista,5,900", "T1,2,300", "T2,3,600", "Ipê,4,1000", "T3,4,1000", "Total Geral,9,1900"]
    path = written(tmp_path / "in.csv", "\n".join(["Talhão,Área (ha),Volume (m³)", *rows[order]]))
    result = standalone.estimate(path, **BY_VOLUME)
    assert sorted(result.c_t) == pytest.approx([75, 150, 250])
    assert not result.attrs["standcarbon"]["warnings"]


def test_a_total_merged_over_two_areas_is_refused(tmp_path, estimate):
    book = openpyxl.Workbook()
    for row in (["talhao", "area", "Volume (m³)"], ["A", 10, 3000], ["B", 5, None]):
        book.active.append(row)
    book.active.merge_cells("C2:C3")
    book.save(tmp_path / "in.xlsx")
    with pytest.raises(Exception, match="one total is merged"):
        estimate(tmp_path / "in.xlsx")
