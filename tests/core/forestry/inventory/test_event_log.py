"""How a company's log of events is read: its dates, sizes and statuses."""

import pandas as pd
import pytest

from registers import STILL, events, flows, nonzero
from standcarbon.core.errors import InputError


def test_a_header_in_per_cent_and_a_size_that_is_not_known(tmp_path):
    table = tmp_path / "eventos.csv"
    table.write_text("Talhão;Data;Tipo;Perda (%)\nA;01/03/2025;Geada;1\n", encoding="utf-8")
    assert flows(STILL, events=table).loss_t == pytest.approx(5)
    with pytest.raises(InputError, match="hectares cannot be read"):
        flows(STILL, ("2025-03-01", "fogo", None, "n/d"))


@pytest.mark.parametrize(
    ("event", "problem"),
    [
        (("março", "corte"), "date"),
        (("2025", "corte"), "date"),
        (("2025-03-01", "fogo", 130), "share"),
        (("2025-03-01", "desbaste"), "thinning needs"),
    ],
)
def test_an_unusable_event_is_refused(event, problem):
    with pytest.raises(InputError, match=problem):
        flows(STILL, event)


def test_a_mortality_that_matches_the_hectares_by_chance_is_still_a_mortality():
    half = ("2025-03-01", "fogo", 50, 5)
    named = events(half).rename(columns={"share": "Mortalidade (%)"})
    assert flows(STILL, events=named).fire_t == pytest.approx(125)
    assert flows(STILL, half, ("2025-09-01", "geada", 80, 1)).fire_t == pytest.approx(125)


@pytest.mark.parametrize("hectares", ["Área trabalhada (ha)", "Área de intervenção", "Qtd (ha)"])
def test_the_hectares_and_the_status_of_an_operations_log(hectares, caplog):
    log = events(("2025-03-01", "fogo", 40, 5), ("2025-04-01", "colheita")).assign(Situação=["Realizada", "Cancelada"])
    log = log.rename(columns={"ha": hectares, "share": "Mortalidade (%)"}).assign(**{"Área do talhão": 10})
    assert nonzero(flows(STILL, events=log)) == {"open_t": 500, "fire_t": 100, "close_t": 400}
    assert "planned or cancelled" in caplog.text


@pytest.mark.parametrize(
    "column",
    [
        {"Realizado?": ["Sim", "Não"]},
        {"done": [True, False]},
        {"Executado": ["V", "F"]},
        {"Cancelada": [None, "X"]},
        {"Status": ["Concluído", "Adiado"]},
        {"Status": ["Em andamento", "Estornado"]},
        {"Status da OS": ["Encerrada", "Reprogramada"], "Status do pagamento": ["Pendente", "Pago"]},
        {"Work order status": ["Closed", "On hold"]},
        {"Situação": ["Concluída, medição pendente", "Aguardando liberação"]},
        {"Previsto/Realizado": ["Realizado", "Previsto"]},
        {"Status": ["Realizado conforme planejado", "Cancelada a pedido do cliente"]},
        {"Obs": ["aceiro aberto", "cancelada"]},
        {"Realizado": ["X", None]},
        {"FL_CANCELADO": ["N", "S"]},
        {"Área prevista": [3, 5], "ha": [2, None]},
        {"Dt. Prev.": ["2025-01-01", "2025-04-01"], "data": ["2025-03-01", None]},
    ],
)
def test_an_event_that_did_not_happen(column):
    log = events(("2025-03-01", "colheita", None, 2), ("2025-04-01", "colheita", None, 5)).assign(**column)
    assert flows(STILL, events=log).harvest_t == pytest.approx(100)


def test_a_status_that_does_not_deny_the_event(caplog):
    log = events(("2025-03-01", "fogo", None, 2), ("2025-04-01", "colheita", None, 5))
    row = flows(STILL, events=log.assign(Situação=["Perícia pendente", "Fase 3"]))
    assert (row.fire_t, row.harvest_t) == pytest.approx((100, 250)) and "their events count: Fase 3." in caplog.text
    assert flows(STILL, events=log.assign(Etapa=["ok", "cancelada"]), event_field={"status": "Etapa"}).harvest_t == 0
    assert flows(STILL, events=log.assign(Etapa=["ok", "em aberto"]), event_field={"status": "Etapa"}).harvest_t == 0
    assert flows(STILL, events=log.assign(Status="cancelada"), event_field={"status": ""}).harvest_t > 0
    with pytest.raises(InputError, match="hectares cannot be read"):
        flows(STILL, events=log.assign(**{"ha": [2, None], "Área prevista": 5, "Status": "Concluída"}))


def test_a_per_cent_of_something_else_is_no_share(caplog):
    log = events(("2025-03-01", "geada", 90, 2))
    assert flows(STILL, events=log.rename(columns={"share": "Declividade (%)"})).loss_t == pytest.approx(100)
    assert "not used: Declividade (%)" in caplog.text
    with pytest.raises(InputError, match="may hold classes"):
        flows(STILL, events=log.assign(share=3).rename(columns={"share": "Intensidade"}))


@pytest.mark.parametrize(
    "header",
    [
        "Área (alqueires)",
        "area_acres",
        "Área remanescente (ha)",
        "Área não queimada",
        "Área acumulada",
        "Área prevista",
    ],
)
def test_an_area_that_is_not_the_events_hectares(header):
    log = events(("2025-03-01", "fogo", None, 4))
    assert flows(STILL, events=log.assign(**{header: 6})).fire_t == pytest.approx(200)
    with pytest.raises(InputError, match="does not look like the hectares"):
        flows(STILL, events=log.rename(columns={"ha": header}))


def test_a_planned_date_is_used_only_if_it_is_named():
    log = events(("2025-03-01", "colheita")).rename(columns={"data": "Data prevista"})
    assert flows(STILL, events=log.assign(**{"Data de execução": "2026-02-01"})).harvest_t == 0
    assert flows(STILL, events=log, event_field={"date": "Data prevista"}).harvest_t == 500
    with pytest.raises(InputError, match="day of a plan"):
        flows(STILL, events=log)


def test_a_pest_with_only_hectares_is_questioned(caplog):
    assert flows(STILL, ("2025-03-01", "praga", "10%", 4)).loss_t == pytest.approx(20) and "lived" not in caplog.text
    assert flows(STILL, ("2025-03-01", "praga", None, 4)).loss_t == pytest.approx(200) and "lived" in caplog.text


@pytest.mark.parametrize(
    "header",
    ["Área realizada (ha)", "Área Real.", "QT_AREA_REALIZADA", "Área danificada", "Actual area", "Felled (ha)"],
)
def test_the_hectares_that_were_done_come_before_the_stands(header):
    log = events(("2026-03-01", "colheita", None, 10)).assign(**{header: 2, "Data realizada": "2025-03-01"})
    assert flows(STILL, events=log).harvest_t == pytest.approx(100)


def test_another_area_beside_a_plain_one_is_named(caplog):
    flows(STILL, events=events(("2025-03-01", "colheita", None, 10)).assign(**{"Área medida": 2, "Área do talhão": 10}))
    assert "these columns are not used: Área medida. " in caplog.text


@pytest.mark.parametrize("header", ["%", "(%)"])
def test_a_header_with_no_letters(header):
    log = events(("2025-03-01", "desbaste", 25)).rename(columns={"share": header}).assign(**{"#": 1})
    assert nonzero(flows(STILL, events=log)) == {"open_t": 500, "harvest_t": 125, "close_t": 375}


def test_a_stand_whose_status_is_sold_needs_its_sale():
    sold = STILL.assign(Situação="Vendido")
    assert "said_to_be_sold(Vendido)" in flows(sold).c_notes
    row = flows(sold, ("2025-03-01", "venda"))
    assert row.land_out_t == pytest.approx(500) and "said_to_be_sold" not in row.c_notes


@pytest.mark.parametrize("is_measured", [False, True])
@pytest.mark.parametrize(("status", "event"), [("Colhido", ("colheita",)), ("Queimado", ("fogo", None, 4))])
def test_an_event_takes_the_place_of_the_status_that_it_explains(status, event, is_measured):
    stands = STILL.assign(especie="urograndis", data_plantio="2019-01-15")
    stands = stands if is_measured else stands.drop(columns=["volume", "data_medicao"]).assign(volume=None)
    plain, said = (flows(each, ("2025-08-20", *event)) for each in (stands, stands.assign(status=status)))
    assert nonzero(said) == nonzero(plain) and said.open_t > 300
    assert not any(code in said.c_notes for code in ("said_to_be_lost", "no_cut_date", "nothing_there"))


def test_a_small_fire_does_not_explain_a_harvest():
    row = flows(STILL.assign(status="Colhido"), ("2025-08-20", "fogo", None, 4))
    assert "said_to_be_lost" in row.c_notes


def test_a_status_is_explained_by_parts_that_make_the_whole():
    stands = STILL.assign(especie="urograndis", data_plantio="2019-01-15", volume=None, data_medicao=None)
    halves = [("2025-03-01", "colheita", None, 6), ("2025-04-01", "colheita", None, 4)]
    assert nonzero(flows(stands.assign(status="colhido"), *halves)) == nonzero(flows(stands, *halves))
    assert "said_to_be_sold" in flows(STILL.assign(status="vendido"), ("2025-03-01", "venda", None, 1)).c_notes


def test_all_that_is_left_after_a_sale_can_be_replanted():
    stands = STILL.assign(especie="urograndis", data_plantio="2019-01-15")
    gone = [("2025-01-10", "venda", None, 3), ("2025-02-01", "colheita", None, 7)]
    sized, whole = (flows(stands, *gone, ("2025-03-01", "plantio", None, each)) for each in (7, None))
    assert sized.close_t == whole.close_t > 0


@pytest.mark.parametrize("is_an_event", [False, True])
def test_a_planting_year_follows_the_cut_of_that_year(is_an_event):
    old = STILL.assign(
        especie="urograndis", data_plantio="2018-01-15", data_corte=None if is_an_event else "2024-09-01"
    )
    new = old.assign(volume=None, data_medicao=None, data_corte=None)
    cut = [("2024-09-01", "colheita")] * is_an_event
    by_year, by_day = (
        flows(pd.concat([old, new.assign(data_plantio=each)], ignore_index=True), *cut)
        for each in ("2024", "2024-11-01")
    )
    assert by_year.close_t == by_day.close_t > 0
