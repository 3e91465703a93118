"""The balance, against sums by hand on stocks that stand still or follow a straight line between two visits."""

import numpy as np
import pandas as pd
import pytest
import shapely

from registers import PLAIN, SIGNS, STILL, YEAR, events, flows, nonzero, register
from standcarbon import standalone
from standcarbon.core.errors import InputError
from support import estate, square


@pytest.mark.parametrize(
    ("happened", "expected"),
    [
        ([("2025-03-01", "colheita")], {"harvest_t": 500}),
        ([("2025-03-01", "Desbaste", "30%")], {"harvest_t": 150, "close_t": 350}),
        ([("2025-03-01", "desbaste", 0.3, 5)], {"harvest_t": 75, "close_t": 425}),
        ([("2025-03-01", "incêndio", None, 4)], {"fire_t": 200, "close_t": 300}),
        ([("2025-03-01", "fire", 40, 4)], {"fire_t": 200, "close_t": 300}),
        ([("2025-03-01", "corte", None, 5), ("2025-04-01", "corte", None, 4.95)], {"harvest_t": 500}),
        ([("2025-03-01", "corte", 50), ("2025-04-01", "corte", 50)], {"harvest_t": 500}),
        ([("2025-03-01", "vendaval", 0.5), ("2025-04-01", "other loss", 0.5)], {"loss_t": 375, "close_t": 125}),
        ([("2025-03-01", "colheita"), ("2025-03-01", "fogo", 0.2)], {"fire_t": 100, "harvest_t": 400}),
        ([("2025-03-01", "venda")], {"land_out_t": 500}),
        ([("2025-03-01", "sold", None, 4), ("2025-05-01", "harvest", None, 6)], {"land_out_t": 200, "harvest_t": 300}),
        ([("2025-03-01", "sold"), ("2025-05-01", "fire")], {"land_out_t": 500}),
        ([("2025-03-01", "compra")], {"open_t": 0, "land_in_t": 500, "close_t": 500}),
        ([("2025-03-01", "bought", 0.4)], {"open_t": 300, "land_in_t": 200, "close_t": 500}),
        ([("2024-12-31", "fire", 0.2), ("2025-12-31", "fire", 0.5)], {"open_t": 400, "fire_t": 200, "close_t": 200}),
    ],
)
def test_events_by_hand(happened, expected):
    assert nonzero(flows(STILL, *happened)) == {
        name: value for name, value in ({"open_t": 500} | expected).items() if value
    }


def test_a_loss_is_the_stock_of_its_own_day():
    stands = register(("2024-12-31", 100), ("2025-12-31", 173))
    # It gains 1 t C a day, and 1 April is day 91.
    row = flows(stands.assign(data_corte=[None, "2025-12-31"]))
    assert nonzero(row) == {"open_t": 500, "growth_t": 365, "harvest_t": 865}
    assert nonzero(flows(stands, ("2025-04-01", "venda"))) == {"open_t": 500, "growth_t": 91, "land_out_t": 591}


def test_a_fall_with_no_event_is_a_loss():
    stands = register(("2024-12-31", 100), ("2025-12-31", 60))
    row = flows(stands)
    assert nonzero(row) == {"open_t": 500, "loss_t": 200, "close_t": 300}
    assert "unexplained_loss" in row.c_notes and row.c_status == "warning"
    thinned = flows(stands, ("2025-06-01", "desbaste", 0.5))
    assert nonzero(thinned) == {"open_t": 500, "growth_t": 50, "harvest_t": 250, "close_t": 300}
    assert thinned.c_status == "ok"


@pytest.mark.parametrize("found", [110, 55])
def test_a_visit_after_half_is_cut_may_be_of_the_rest_or_of_the_whole(found):
    stands = register(("2024-12-31", 100), ("2025-09-01", found))
    row = flows(stands, ("2025-01-01", "corte", None, 5), ("2025-11-01", "corte"))
    assert (row.harvest_t, row.growth_t, row.loss_t) == pytest.approx((525, 25, 0), abs=0.2)


def test_a_harvest_that_is_recorded_twice_spares_the_new_planting(caplog):
    old = register(
        ("2024-12-31", 200), especie="Eucalyptus grandis", data_plantio="2018-01-01", data_corte="2025-04-15"
    )
    stands = pd.concat([old, old.assign(volume=None, data_medicao=None, data_plantio="2025-06-01", data_corte=None)])
    assert (
        nonzero(flows(stands, ("2025-06-30", "colheita"))) == nonzero(flows(stands)) and "take nothing" in caplog.text
    )


def test_a_planting_leaves_a_reserve_its_past():
    reserve = pd.DataFrame([{"talhao": "A", "area": 10, "uso": "APP", "tipologia": "Sa", "bioma": "Cerrado"}])
    row = standalone.balance(
        reserve, events=events(("2025-04-01", "fogo", 1), ("2025-11-01", "plantio")), fill=True, **YEAR
    ).iloc[0]
    assert row.open_t == row.fire_t > 0 == row.close_t


def test_the_gases_of_a_fire_are_ar_tool08s():
    stand = register(("2025-06-01", 100), area=1, idade_anos=7, especie="Eucalyptus grandis")
    assert flows(stand, ("2025-06-01", "incêndio")).fire_co2e == pytest.approx(16.3078)
    assert flows(stand, ("2025-06-01", "incêndio"), gwp="cdm").fire_co2e == pytest.approx(
        0.067 * (6.8 * 21 + 0.2 * 310)
    )
    north = flows(stand.assign(especie="Pinus pinaster"), ("2025-06-01", "incêndio"))
    assert north.fire_co2e == pytest.approx(0.045 * (4.7 * 28 + 0.26 * 265))


def test_events_that_find_nothing_are_named(caplog):
    table = events(("2025-03-01", "corte"), ("2025-08-01", "corte"), ("2025-02-01", "fogo"), ("2025-02-01", "adubação"))
    table.loc[2, "talhao"] = "Z9"
    assert nonzero(flows(STILL, events=table)) == {"open_t": 500, "harvest_t": 500}
    for text in ("match no stand, and are not used: Z9", "take nothing: A harvest 2025-08-01", "adubação"):
        assert text in caplog.text


def test_burn_scars_are_overlaid_and_burn_no_ground_twice():
    stands = estate(
        pd.concat([STILL, STILL.assign(talhao="B"), STILL.assign(talhao="E", uso="estrada", volume=None)])
        .assign(area=1)
        .reset_index(drop=True)
    )
    scars = [shapely.box(499_000, 7_299_000, 501_000, 7_300_040), shapely.box(499_000, 7_300_020, 500_150, 7_300_060)]
    burnt = estate({"data": ["2025-08-01", "2025-09-01"]}, scars).to_crs(4326)
    result = standalone.balance(stands, events=burnt, event_field={"kind": "fire"}, **YEAR, **PLAIN)
    assert result.fire_t.tolist() == pytest.approx([30, 20, 0], rel=1e-3)
    both = {"events": events(("2025-02-01", "desbaste", 0.5)), "more_events": burnt, "event_field": {"kind": "fire"}}
    result = standalone.balance(stands, **both, **YEAR, **PLAIN)
    assert [*result.fire_t, result.harvest_t[0]] == pytest.approx([15, 20, 0, 25], rel=1e-3)


def test_what_new_data_change_in_last_years_figure_is_restated():
    old = pd.concat([STILL, STILL.assign(talhao="B")])
    last_year = standalone.balance(old, from_="2023-12-31", to="2024-12-31", **PLAIN)
    new = pd.concat([register(("2024-12-31", 120), ("2025-12-31", 130)), STILL.assign(talhao="C")])
    result = standalone.balance(new, opening=last_year, **YEAR, **PLAIN).set_index("talhao")
    assert {name: nonzero(row) for name, row in result.iterrows()} == {
        "A": {"open_t": 500, "restated_t": 100, "growth_t": 50, "close_t": 650},
        "C": {"restated_t": 500, "close_t": 500},
        "B": {"open_t": 500, "restated_t": -500},
    }
    with pytest.raises(InputError, match="is of 2024-12-31"):
        standalone.balance(new, opening=last_year, from_="2025-06-30", to="2025-12-31", **PLAIN)


def test_a_young_stand_enters_as_growth_when_it_comes_of_age():
    stands = register(("2024-12-31", 10), ("2025-12-31", 40), data_plantio="2023-07-01")
    assert nonzero(flows(stands, min_age=2)) == {"growth_t": 200, "close_t": 200}
    assert nonzero(flows(stands, min_age=3)) == {}


def test_a_known_harvest_counts_though_the_new_planting_has_no_figure():
    stands = register(("2024-12-31", 100), especie="Eucalyptus grandis", idade_anos=6)
    row = flows(stands, ("2025-01-01", "colheita"), ("2025-03-01", "plantio"), fill=False)
    assert (row.open_t, row.c_status) == (500, "failed") and 500 < row.harvest_t < 501
    assert np.isnan([row.growth_t, row.close_t]).all()
    assert row.unest_t == pytest.approx(row.harvest_t - 500)


@pytest.mark.parametrize("is_a_row_of_its_own", [False, True])
def test_an_event_dates_a_cut_that_had_no_date(is_a_row_of_its_own):
    standing = STILL.assign(data_plantio="2019-01-01", uso="plantio")
    cut = standing.assign(uso="colhido")
    stands = pd.concat([standing, cut.assign(volume=None, data_medicao=None)]) if is_a_row_of_its_own else cut
    row = flows(stands.reset_index(drop=True), ("2025-05-01", "colheita"))
    assert nonzero(row) == nonzero(flows(standing.assign(data_corte="2025-05-01"))) and row.harvest_t > 500


def test_a_visit_that_denies_a_cut_is_never_growth():
    stands = register(("2024-12-31", 200), ("2025-12-31", 220), especie="Eucalyptus grandis", data_plantio="2018-01-01")
    row = flows(stands, ("2025-11-01", "colheita"))
    assert row.growth_t < 300 < row.restated_t and "stock_appears" in row.c_notes


def made_up(seed, size=150):
    random, stands, happened = np.random.default_rng(seed), [], []

    def day(offset):
        return str(np.datetime64("2024-12-31") + int(offset))

    for number in range(size):
        stand = {
            "talhao": f"T{number}",
            "area": random.uniform(2, 40),
            "especie": random.choice(["eucalipto", "Pinus taeda", "Khaya"]),
        }
        planted, rows = -random.integers(100, 2500), []
        for _ in range(random.integers(1, 3)):
            cut = planted + random.integers(1500, 2800)
            dates = {
                "data_plantio": day(planted),
                "data_corte": day(cut) if cut < 500 and random.random() < 0.8 else None,
            }
            visits = [each for each in planted + 400 + np.cumsum(random.integers(120, 600, 4)) if each < min(cut, 600)]
            sizes = [
                {"data_medicao": day(each), "volume": (each - planted) / 16 * random.uniform(0.7, 1.2)}
                for each in visits
            ]
            rows += [stand | dates | each for each in sizes or [{}]]
            if (planted := cut + random.integers(0, 200)) > 400:
                break
        stands += rows if number % 10 else [stand | {"especie": "Cerrado"}]
        for _ in range(random.integers(0, 4)):
            kind = random.choice(["harvest", "thinning", "fire", "loss", "planting", "bought", "sold"])
            share = random.choice([0.25, 0.5, 1]) if kind == "thinning" or random.random() < 0.6 else None
            happened.append(
                {
                    "talhao": f"T{number}",
                    "data": day(random.choice([0, 181, 365, *random.integers(-200, 500, 6)])),
                    "evento": kind,
                    "share": share,
                }
            )
    return pd.DataFrame(stands), pd.DataFrame(happened)


@pytest.mark.parametrize(
    ("seed", "fill", "min_age"), [(1, True, None), (2, True, 2), (3, False, None), (4, True, None)]
)
def test_every_stand_closes_and_two_half_years_make_the_year(seed, fill, min_age):
    stands, happened = made_up(seed)
    options = {
        "events": happened,
        "fill": fill,
        "biome": "cerrado",
        "region": "brazil",
        **{k: PLAIN[k] for k in PLAIN if k != "fill"},
    }
    year, first, second = (
        standalone.balance(stands, from_=start, to=end, min_age=min_age, **options)
        for start, end in (("2024-12-31", "2025-12-31"), ("2024-12-31", "2025-06-30"), ("2025-06-30", "2025-12-31"))
    )
    known = year.dc_t.notna() & year.restated_t.notna()
    assert known.mean() > (0.8 if fill else 0.3) and (year[known][list(SIGNS)[1:]] >= 0).all(axis=None)
    assert (year[list(SIGNS)[1:]].sum() > 0).all() and (year.c_status[~known] == "failed").all()
    closed = year.open_t + sum(sign * year[name] for name, sign in SIGNS.items())
    np.testing.assert_allclose(closed[known], year.close_t[known], atol=1e-5)
    for name in (*SIGNS, "fire_co2e"):
        np.testing.assert_allclose((first[name] + second[name])[known], year[name][known], atol=1e-5, err_msg=name)
    np.testing.assert_allclose(first.close_t, second.open_t)
    if not min_age:
        estimated = standalone.estimate(stands, date="2025-12-31", **options).reset_index()
        held = estimated.c_area_ha > 0
        np.testing.assert_allclose(year.close_t[held], estimated.c_t[held])


@pytest.mark.parametrize(
    ("language", "words"), [("en", ("Carbon balance", "no standard")), ("pt", ("Balanço de carbono", "Desbaste"))]
)
def test_the_example_and_its_report(example, tmp_path, language, words):
    out, summary = tmp_path / "balance.gpkg", tmp_path / "statement.csv"
    result = standalone.balance(
        example / "register.gpkg", out, events=example / "eventos.csv", fill=True, summary=summary, **YEAR
    )
    levels = pd.read_csv(summary).groupby("level")
    for name in ("open_t", *SIGNS, "close_t"):
        assert levels[name].sum().tolist() == pytest.approx([result[name].sum()] * 5)
    assert levels.growth_co2.sum()["estate"] == pytest.approx(result.growth_t.sum() * 44 / 12)
    page = standalone.report(out, language=language)
    net = f"{result.dc_t.sum():,.0f}".replace(",", "." if language == "pt" else ",")
    assert all(text.lower() in page.lower() for text in (*words, net)) and page.count("data:image/png") == 2
    assert all(text in standalone.explain(out, "T06") for text in ("Land out", "% of its stock"))
    assert not standalone.estimate(out).attrs["standcarbon"].get("balance") and "open_t" not in standalone.estimate(out)


@pytest.mark.parametrize("use", ["Em reforma", "Pastagem"])
def test_a_bare_row_takes_the_cutting_date_of_the_rotation_before(use):
    felled = STILL.assign(data_plantio="2018-01-10", data_corte="2025-03-15", uso="plantio", rotacao=1)
    stands = pd.concat([felled, pd.DataFrame([{"talhao": "A", "area": 10, "uso": use, "rotacao": 2}])])
    row = flows(stands.reset_index(drop=True))
    assert nonzero(row) == nonzero(flows(felled)) and row.harvest_t > 500
    assert "no_cut_date" not in row.c_notes


@pytest.mark.parametrize(
    "later",
    [{"rotacao": 2}, {"regime": "Talhadia"}, {"uso": "Rebrota"}, {"regime": "Talhadia", "data_plantio": None}],
)
def test_a_coppice_grows_from_the_cut_of_the_row_before(later):
    stand = {"talhao": "A", "especie": "Eucalyptus grandis", "area": 10, "data_plantio": "2016-01-10"}
    felled = stand | {"rotacao": 1, "data_corte": "2023-03-15", "data_medicao": "2022-06-10", "volume": 140}
    sprouted = flows(pd.DataFrame([felled, stand | later]))
    planted = flows(pd.DataFrame([felled, stand | {"data_plantio": "2023-03-15"}]))
    assert nonzero(sprouted) == nonzero(planted) and sprouted.close_t > sprouted.open_t > 0


def test_an_undated_scar_matters_only_on_the_estate():
    stands = estate(STILL.assign(area=1))
    scars = [shapely.box(499_000, 7_299_000, 501_000, 7_300_040), shapely.box(550_000, 7_300_000, 551_000, 7_301_000)]
    dates = {"FIREDATE": ["2025-08-01", None], "FINALDATE": ["2026-01-02", None], "LASTUPDATE": ["2026-02-01"] * 2}
    options = {"event_field": {"kind": "fire"}, **YEAR, **PLAIN}
    assert standalone.balance(stands, events=estate(dates, scars), **options).fire_t[0] == pytest.approx(20, rel=1e-3)
    with pytest.raises(InputError, match="the date is empty"):
        standalone.balance(stands, events=estate(dates, scars[::-1]), **options)


def test_a_rotation_on_another_area(caplog):
    felled = STILL.assign(data_corte="2025-03-15", rotacao=1)
    stands = pd.concat([felled, register(("2025-12-01", 2), area=7, rotacao=2)], ignore_index=True)
    with pytest.raises(InputError, match="rotation on another area"):
        flows(stands)
    assert flows(stands, rows="stands").harvest_t == 500
    assert flows(stands, field={"visit": "rotacao"}).harvest_t == 350 and "counted on the latest" in caplog.text


def test_a_stand_that_is_planted_in_parts():
    stands = STILL.assign(especie="Eucalyptus grandis", data_plantio="2018-01-01", data_corte="2025-02-01")
    in_parts = flows(stands, ("2025-03-01", "plantio", None, 6), ("2025-03-11", "plantio", None, 4))
    assert in_parts.close_t == flows(stands, ("2025-03-11", "plantio")).close_t > 0


def test_a_second_rotation_with_only_a_cut_may_be_a_coppice():
    stand = {"talhao": "A", "especie": "Eucalyptus grandis", "area": 10, "data_plantio": "2014-01-10"}
    first, second = (flows(pd.DataFrame([stand | {"data_corte": "2021-03-15", "rotacao": n}])) for n in (1, 2))
    assert (first.c_status, second.close_t) == ("ok", 0) and "may_be_coppice" in second.c_notes


def test_a_coppice_that_was_measured_by_plots_is_as_old_as_its_shoots():
    stand = register(("2024-06-30", 100), especie="Eucalyptus grandis", data_plantio="2013-01-01")
    stand = stand.assign(data_corte="2020-04-01")
    plots = pd.DataFrame({"talhao": "A", "parcela": [1, 2], "data_medicao": "2024-06-30", "volume": [90, 110]})
    sampled = flows(stand.drop(columns=["data_medicao", "volume"]), table=plots)
    assert nonzero(sampled) == pytest.approx(nonzero(flows(stand)), rel=1e-3)


@pytest.mark.parametrize("hectares", [10, None])
def test_a_harvest_spares_the_reserve_that_bears_the_same_number(hectares, caplog):
    others = pd.DataFrame({"talhao": "A", "uso": ["APP", "Estrada"], "area": [4, 1]})
    stands = pd.concat([STILL.assign(uso="Plantio"), others], ignore_index=True)
    log = events(("2025-03-01", "colheita", None, hectares), ("2025-02-01", "fogo", 0.1))
    result = standalone.balance(stands, events=log, biome="cerrado", **YEAR, **PLAIN)
    assert result.harvest_t.tolist() == pytest.approx([450, 0, 0])
    assert result.close_t[1] == pytest.approx(0.9 * result.open_t[1]) and result.open_t[1] > 0
    assert "find no trees" not in caplog.text


def test_a_stand_that_is_partly_sold_and_partly_burnt_is_to_be_split():
    west = shapely.box(499_000, 7_299_000, 500_050, 7_301_000)
    happened = estate({"data": ["2025-03-01", "2025-06-01"], "evento": ["venda", "fogo"]}, [west, west])
    whole = estate(STILL.assign(area=1))
    assert "traded_evenly" in flows(whole, events=happened).c_notes
    assert "traded_evenly" not in flows(whole, events=happened[:1]).c_notes
    halves = [whole.geometry[0].intersection(west), whole.geometry[0].difference(west)]
    split = estate(pd.concat([STILL, STILL.assign(talhao="B")], ignore_index=True).assign(area=0.5), halves)
    result = standalone.balance(split, events=happened, **YEAR, **PLAIN)
    assert result[["land_out_t", "fire_t", "close_t"]].sum().tolist() == pytest.approx([25, 0, 25])


@pytest.mark.parametrize("use", ["Estrada", "Pastagem"])
@pytest.mark.parametrize("unmeasured", [[], ["volume", "data_medicao"]])
def test_a_stand_that_gave_way_to_another_use_was_harvested(use, unmeasured):
    felled = STILL.assign(especie="Eucalyptus grandis", data_plantio="2019-01-01", data_corte="2025-06-30")
    converted, kept = (flows(felled.drop(columns=unmeasured).assign(uso=each)) for each in (use, "Plantio"))
    assert nonzero(converted) == nonzero(kept) and converted.harvest_t > converted.open_t > 0 == converted.close_t
    assert converted.c_land == "other"


def test_gases_that_are_not_known_are_not_called_zero():
    stands = pd.DataFrame([{"talhao": "A", "uso": "Matos", "area": 10}])
    stocks, fire = pd.DataFrame({"uso": ["Matos"], "c_tha": [12]}), events(("2025-03-01", "fogo", 1))
    page = standalone.report(standalone.balance(stands, stock_table=stocks, events=fire, **YEAR))
    assert "are not known: 1." in page and "fire gave off" not in page


def test_a_road_takes_no_trees_from_the_planting_whose_number_it_bears():
    parts = estate({"talhao": "A", "uso": ["Plantio", "Estrada"], "area": [1, 1]}, [square(0), square(1)])
    table = STILL.drop(columns="area").assign(data_corte="2025-06-30")
    assert standalone.balance(parts, table=table, **YEAR, **PLAIN).harvest_t.tolist() == pytest.approx(
        [50, 0], rel=0.01
    )
