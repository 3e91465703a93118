"""Numbers, dates, headers and the rows around a table."""

from datetime import date

import pytest

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from standcarbon.core.tables.dates import read_date
from standcarbon.core.tables.headers import recognise
from support import EUCALYPTUS_STOCK, written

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


@pytest.mark.parametrize(
    "text", ["03/04/2020", "3-4-20", "03.04.2020", "2020-04-03T10:00", "3 de abril de 2020", 43924]
)
def test_dates(text):
    assert read_date(text) == date(2020, 4, 3)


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


def test_totals_rows_go_but_a_farm_named_soma_stays(tmp_path):
    text = "fazenda;talhao;area;volume\nSoma;1;2;100\nSoma;2;3;100\nSubtotal;;5;\nB;1;4;90\nB Total;;4;90\n;;9;\n"
    assert standalone.estimate(written(tmp_path / "in.csv", text)).c_area_ha.tolist() == [2, 3, 4]


def test_a_row_of_units(tmp_path):
    text = "id;dap;ht;n\n;mm;m;arv/ha\n1;150;23;1100\n"
    result = standalone.estimate(written(tmp_path / "in.csv", text), species="urograndis")
    assert result.c_tha.tolist() == pytest.approx([EUCALYPTUS_STOCK])
