"""Untidy files give the clean file's result, or a message that names the cause. Behind both doors."""

import math
import zipfile
from datetime import date

import geopandas
import pandas as pd
import pyogrio
import pytest

from input_files import DELIMITERS, ENCODINGS, UNTIDY, text_table
from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from standcarbon.core.tables.dates import read_date
from standcarbon.core.tables.headers import recognise
from support import EUCALYPTUS, EUCALYPTUS_STOCK, estate, saved, shared, stand, with_default_roots, written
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
    ("area", "others", "expected", "doubted"),
    [
        (["1.250", "12,5"], "15", 1250, False),
        (["1.250", "12.5"], "15", 1.25, False),
        (["1.250", "75.125"], "15", 1.25, False),
        (["1.250", "2.500"], "15,0", 1250, True),
        (["1.250", "2.500"], "15.0", 1.25, True),
    ],
)
def test_the_mark_in_1_250(tmp_path, area, others, expected, doubted):
    text = "area;dap;ht;n\n" + "".join(f"{cell};{others};23;1.100\n" for cell in area)
    result = standalone.estimate(written(tmp_path / "in.csv", text), species="urograndis")
    assert result.c_t[0] == pytest.approx(expected * EUCALYPTUS_STOCK)
    assert ("ambiguous_number" in result.c_notes[0]) == doubted


def test_where_nothing_settles_the_mark(tmp_path):
    source = written(tmp_path / "in.csv", "area;dap;ht;n\n1.250;15;23;1100\n")
    with pytest.raises(StandCarbonError, match=r"'area'.*'1\.250'.*--decimal"):
        standalone.estimate(source)
    assert standalone.estimate(source, decimal="comma").c_area_ha[0] == 1250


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


def test_totals_rows_go_but_a_farm_named_soma_stays(tmp_path):
    text = "fazenda;talhao;area;volume\nSoma;1;2;100\nSoma;2;3;100\nSubtotal;;5;\nB;1;4;90\nB Total;;4;90\n;;9;\n"
    assert standalone.estimate(written(tmp_path / "in.csv", text)).c_area_ha.tolist() == [2, 3, 4]


def test_a_row_of_units(tmp_path):
    text = "id;dap;ht;n\n;mm;m;arv/ha\n1;150;23;1100\n"
    result = standalone.estimate(written(tmp_path / "in.csv", text), species="urograndis")
    assert result.c_tha.tolist() == pytest.approx([EUCALYPTUS_STOCK])


HEADERS = {
    "id": "talhão|TALHAO|id_rodal|Stand ID|Nº Talhão",
    "species": "espécie|ESPECIE|Nome científico|nome_cient",
    "dap": "DAP (cm)|dapmed|DAP médio|DBH|dap_cm|Diámetro|DAP [mm]|diametro_m",
    "cap": "CAP|PAP (cm)",
    "ht": "Ht|htmed|altura|Altura total (m)|altura_tot|altura_med|TH",
    "hdom": "Hdom|H100|Altura dominante|altura_dom",
    "age": "idade|idade_meses|idade_mese|Edad (años)|age_years",
    "site": "IS|índice de sítio|indice_sit|site_index|indice_de_",
    "n": "N|nfustes|arv/ha|N/ha|N (árv/ha)|densidade (arv/ha)|trees_ha",
    "ba": "AB|G|Área basal (m²/ha)|area_basal|G_m2ha",
    "volume": "VTCC|Volume (m³/ha)|vol_m3ha|volume_m3h",
    "spacing": "espaçamento|espacament|compasso",
    "planted": "data de plantio|data_plant|dataplantio|data_de_pl",
    "density": "densidade básica|Densidade (kg/m³)",
    None: "dapmin|dapmax|s2dap|htmin|ddom|Shape_Area|densidad_inicial|altura_com|"
    "Volume (sem casca)|area (alq)|IMA|dap_in",
}


@pytest.mark.parametrize(("variable", "header"), [(v, h) for v, headers in HEADERS.items() for h in headers.split("|")])
def test_headers(variable, header):
    assert next((match.variable for match in recognise(header)), None) == variable


def test_densidade_only_where_its_values_settle_it():
    tree = {"species": "urograndis", "dap": 15, "ht": 23}
    assert stand(**tree, densidade=2200).c_tha > EUCALYPTUS_STOCK * 1.9
    assert stand(**tree, densidade=1100).c_status == "failed"
    wood = {"species": "urograndis", "volume": 200}
    for columns, density in (
        ({"densidade": 0.5}, 0.5),
        ({"densidade": 500}, 0.45),
        ({"density": 500}, 0.5),
        ({"densidade básica": 500}, 0.5),
    ):
        assert stand(**wood, **columns).c_tha == pytest.approx(with_default_roots(200 * density * 1.15))


PINE = {"species": "Pinus taeda", "dap": 25, "ht": 23, "volume": 512}


@pytest.mark.parametrize(
    ("options", "columns"),
    [
        ({}, {"idade": 18}),
        ({}, {"idade": 216}),
        ({}, {"idade_meses": 216}),
        ({"age_unit": "months"}, {"idade": "216"}),
        ({}, {"data de plantio": "02/03/2004", "data da medição": "2022-03-02"}),
    ],
)
def test_age(options, columns):
    assert stand(options, **PINE, **columns).c_tha == pytest.approx(102.48028, rel=5e-5)


def test_a_doubtful_age_is_refused_only_if_the_model_needs_it():
    with pytest.raises(StandCarbonError, match="--age-unit"):
        stand(species="urograndis", idade=24, IS=22)
    assert stand(species="urograndis", idade=24, volume=50).c_status == "ok"


@pytest.mark.parametrize(
    "text", ["03/04/2020", "3-4-20", "03.04.2020", "2020-04-03T10:00", "3 de abril de 2020", 43924]
)
def test_dates(text):
    assert read_date(text) == date(2020, 4, 3)


def test_month_first_dates_are_not_half_read():
    table = pd.DataFrame([PINE | {"plantio": day, "measured": "2022-03-02"} for day in ("03/02/2004", "03/25/2004")])
    result = standalone.estimate(table)
    assert result.c_status.tolist() == ["failed", "failed"]
    assert "month first" in result.attrs["standcarbon"]["warnings"][0]


@pytest.mark.parametrize(
    ("columns", "note"),
    [
        ({"dap": 150}, "wrong_unit(dap=150 mm?)"),
        ({"dap": 0.15}, "wrong_unit(dap=0.15 m?)"),
        ({"ht": 230}, "wrong_unit(ht=230"),
        ({"area": 125_000}, "wrong_unit(area=125000 m2?)"),
        ({"dap": "quinze", "volume": 200}, "unreadable(dap=quinze)"),
        ({"n": -5}, "implausible(n=-5)"),
        ({"species": "Pinus taeda", "volume": 1500}, "stand_total(volume=1500)"),
        ({"species": "Eucapyltus grandis"}, "-> Eucalyptus grandis"),
        ({"species": "eucalipto"}, "no_region"),
        ({"species": "Pinus radiata"}, "no_model"),
    ],
)
def test_a_wrong_value_fails_its_stand_with_the_likely_cause(columns, note):
    row = stand(**EUCALYPTUS | columns)
    assert row.c_status == "failed"
    assert note in row.c_notes
    assert math.isnan(row.c_tha)


def test_units_in_the_header_are_converted():
    row = stand(**{"especie": "urograndis", "DAP (m)": 0.15, "ht_dm": 230, "n": 1100, "area_m2": 25_000})
    assert row.c_t == pytest.approx(2.5 * EUCALYPTUS_STOCK)
    assert stand(**{"especie": "urograndis", "Volume total (m³)": 5000, "area": 25}).vol_m3ha == 200


def test_warnings_for_an_unused_wrong_value_and_an_unusual_result():
    assert "ignored_value(hdom=250" in stand(**EUCALYPTUS, hdom=250).c_notes
    assert "implausible_result" in stand(species="pinheiro-manso", volume=1500).c_notes


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("EUCALYPTUS UROPHYLLA X E. GRANDIS", "soares2002"),
        ("Eucalyptus grandis W. Hill ex Maiden", "soares2002"),
        ("E. urograndis I144", "soares2002"),
        ("Mimosa scabrella Benth.", "mognon2013"),
        ("P. elliottii", "corte2012-mean"),
        ("Pinheiro-Bravo", "portugal-nir2008"),
        ("Quercus ilex", "portugal-nir2008"),
    ],
)
def test_species_names(name, model):
    assert stand(**EUCALYPTUS | {"species": name, "volume": 200}).c_model == model


def test_a_bare_genus_follows_where_each_stand_lies():
    import shapely

    places = [shapely.Point(lon, lat).buffer(0.001) for lon, lat in ((-43, -19), (-8.4, 40.5), (-72.5, -37.5))]
    frame = estate([EUCALYPTUS | {"species": "Eucalipto", "hdom": 25}] * 3, places, 4326)
    assert standalone.estimate(frame).c_model.tolist() == ["soares2002", "faias2009", None]
    assert set(standalone.estimate(frame, region="portugal").c_model) == {"faias2009"}


def test_an_unknown_tree_takes_the_runs_species_only_with_a_warning():
    for options in ({"species": "urograndis"}, {"model": "soares2002"}):
        assert "other_species(Acacia mearnsii)" in stand(options, **EUCALYPTUS | {"species": "Acacia mearnsii"}).c_notes


def test_a_wrong_value_is_the_only_reason_given():
    notes = stand(species="urograndis", dap=150, ht=23, ba=19.4, area=1).c_notes
    assert [note for note in notes.split("; ") if not note.startswith("derived")] == ["wrong_unit(dap=150 mm?)"]


def test_the_runs_species_does_not_rename_another_genus():
    table = pd.DataFrame([EUCALYPTUS | {"species": name} for name in ("Eucapyltus", "Pinus", "AEC 0144", None)])
    assert standalone.estimate(table, species="urograndis").c_status.tolist() == ["ok", "failed", "ok", "ok"]
    assert standalone.estimate(table, model="soares2002").c_status.tolist() == ["ok", "warning", "ok", "ok"]


@pytest.mark.parametrize("header", ["clone;especie\n", ""])
def test_clone_codes(tmp_path, header):
    table = pd.DataFrame({"matgen": ["aec 0144", "7", "X"], "dap": 15, "ht": 23, "n": 1100})
    codes = written(tmp_path / "codes.csv", header + "AEC 0144;urograndis\n07;mognon2013\n")
    assert standalone.estimate(table, species_map=codes).c_model.tolist() == ["soares2002", "mognon2013", None]


def test_invparc_as_it_is(estimate):
    result = estimate(shared("dendrometria/invparc.csv"), model="soares2002")
    assert len(result) == 355
    assert "failed" not in set(result.c_status)
    dg, ht, n = 13.08244883, 15.72593861, 7.808296071 / (math.pi * (13.08244883 / 200) ** 2)
    stem = math.exp(-6.609865) * dg**1.661056 * ht**1.851121
    assert result.c_wood_tha[0] + result.c_bark_tha[0] == pytest.approx(stem * n / 1000)


def test_treemun_as_it_is(cli, tmp_path):
    folder, out = shared("treemun"), tmp_path / "out.gpkg"
    _, log = cli("estimate", folder / "treemun_landscape.shp", "--table", folder / "forest_stands.csv", "-o", out)
    result = geopandas.read_file(out)
    assert "105 of 105 rows" in log
    assert result.c_area_ha.sum() == pytest.approx(pd.read_csv(folder / "forest_stands.csv").hectareas.sum())
    assert result.c_notes.str.contains("Eucapyltus -> eucalyptus").sum() == 75
