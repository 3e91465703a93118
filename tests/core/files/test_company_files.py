"""Untidy files give the clean file's result, or a message that names the cause. Behind both doors."""

import zipfile

import pandas as pd
import pyogrio
import pytest

from input_files import DELIMITERS, ENCODINGS, UNTIDY, text_table
from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from support import EUCALYPTUS, EUCALYPTUS_STOCK, estate, saved, written
from workbook_files import KINDS, workbook


def expect_the_two_stands(result):
    assert result["Talhão"].tolist() == ["São João", "02"]
    assert result.c_t[0] == pytest.approx(1012.5 * EUCALYPTUS_STOCK)
    assert result.c_notes[1].startswith("missing_input")
    assert result["Área (ha)"].tolist() == [1012.5, 2.5]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("delimiter", DELIMITERS.values())
def test_text_tables(estimate, tmp_path, encoding, delimiter):
    expect_the_two_stands(estimate(text_table(tmp_path, encoding, delimiter)))


@pytest.mark.parametrize("suffix", KINDS)
def test_workbooks_and_their_sheets(estimate, tmp_path, suffix):
    expect_the_two_stands(estimate(workbook(tmp_path / f"in.{suffix}", {"Leia-me": [["Capa"]], "2024": UNTIDY})))
    two = workbook(tmp_path / f"two.{suffix}", {"2023": [list(EUCALYPTUS), ["pinus", 1, 2, 3]], "2024": UNTIDY})
    with pytest.raises(Exception, match=r"2023, 2024.*(--sheet|“Sheet”)"):
        estimate(two)
    expect_the_two_stands(estimate(two, sheet="2024"))


def test_ods(estimate, tmp_path):
    pyogrio.write_dataframe(pd.DataFrame([EUCALYPTUS | {"area": 2.125}]), tmp_path / "in.ods", driver="ODS")
    assert estimate(tmp_path / "in.ods").c_tha[0] == pytest.approx(EUCALYPTUS_STOCK)


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_shapefile_without_cpg_plain_and_zipped(estimate, tmp_path, encoding):
    (tmp_path / "map").mkdir()
    source = saved(
        estate([EUCALYPTUS | {"Talhão": "São João", "dap": "15,0"}]), tmp_path / "map/t.shp", encoding=encoding
    )
    source.with_suffix(".cpg").unlink()
    with zipfile.ZipFile(tmp_path / "map.zip", "w") as archive:
        for part in source.parent.iterdir():
            archive.write(part, f"shapes/{part.name}")
    for path in (source, tmp_path / "map.zip"):
        result = estimate(path)
        assert (result["Talhão"][0], result.c_tha[0]) == ("São João", pytest.approx(EUCALYPTUS_STOCK))


def test_loaded_layers_are_read_like_their_files(toolbox, tmp_path):
    from qgis.core import QgsVectorLayer

    table = written(tmp_path / "in.csv", "\n".join(";".join(row) for row in UNTIDY), "cp1252")
    assert toolbox("estimate", INPUT=QgsVectorLayer(str(table)))["TOTAL_C_T"] == pytest.approx(
        1012.5 * EUCALYPTUS_STOCK
    )
    source = saved(estate([EUCALYPTUS | {"id": "São João"}]), tmp_path / "t.shp", encoding="cp1252")
    source.with_suffix(".cpg").unlink()
    result = toolbox("estimate", INPUT=QgsVectorLayer(str(source)))["OUTPUT"]
    assert next(result.getFeatures())["id"] == "São João"


def test_files_with_several_layers(cli, tmp_path):
    path = tmp_path / "in.gpkg"
    saved(estate([{"x": 1}]).set_geometry(estate([{"x": 1}]).centroid), path, layer="wells")
    saved(estate([EUCALYPTUS]), path, layer="north")
    assert cli("estimate", path, "-o", tmp_path / "out.csv")[0] == 0
    saved(estate([EUCALYPTUS] * 2), path, layer="south")
    assert "wells, north, south. Name one of them with --layer" in cli("estimate", path, "-o", tmp_path / "out.csv")[1]
    assert "2 ok" in cli("estimate", path, "--layer", "south", "-o", tmp_path / "out.csv")[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,dap,ht\n1,15,2,23\n", "row 2: there are more cells"),
        ('id,dap,ht\n"1,15,23\n2,15,23\n3,1,1\n', "never closed"),
        ("id,dap,DBH,ht\n1,15,16,23\n", "'dap', 'DBH' could each be dap"),
        ("id,dap,dap,ht\n1,15,16,23\n", "could each be dap"),
        ("id,dap,ht\n", "has no rows"),
        ("", "is empty"),
    ],
)
def test_refusals_name_the_cause(tmp_path, text, message):
    with pytest.raises(StandCarbonError, match=message):
        standalone.estimate(written(tmp_path / "in.csv", text))


def test_another_code_page_is_refused(tmp_path):
    with pytest.raises(StandCarbonError, match="Save it as UTF-8"):
        standalone.estimate(written(tmp_path / "in.csv", "id;dap\nПоро;15\n", "cp1251"))
