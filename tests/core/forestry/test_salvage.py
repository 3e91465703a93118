"""A harvest after a fire does not take the burnt trees again. The stand has 10 ha of 50 t C."""

import pytest
import shapely

from registers import PLAIN, STILL, YEAR, events, flows, nonzero, register
from standcarbon import standalone
from support import estate

FIRE = ("2025-03-01", "incêndio", None, 3)


NAMES = "Colheita de madeira queimada|colheita de salvamento|salvage|Salvamento|Colheita pós-incêndio|Post-fire harvest"


@pytest.mark.parametrize("name", NAMES.split("|"))
def test_salvage_of_the_burnt_hectares_takes_nothing_more(name):
    row = flows(STILL, FIRE, ("2025-05-01", name, None, 3))
    assert nonzero(row) == {"open_t": 500, "fire_t": 150, "close_t": 350}
    assert "nothing_there" not in row.c_notes and "salvage" not in row.c_notes


def test_salvage_takes_the_trees_that_lived_on_its_hectares():
    cuts = [(day, "corte de salvamento", None, 2.5) for day in ("2025-05-01", "2025-06-01")]
    row = flows(STILL, ("2025-03-01", "fogo", 40, 5), *cuts)
    assert nonzero(row) == {"open_t": 500, "fire_t": 100, "harvest_t": 150, "close_t": 250}


@pytest.mark.parametrize(
    ("harvest", "tonnes", "is_doubted"),
    [
        (("2025-05-01", "colheita", None, 3), 150, True),
        (("2025-05-01", "colheita de salvamento"), 350, True),
        (("2025-05-01", "colheita"), 350, False),
        (("2025-05-01", "colheita", None, 10), 350, False),
        (("2026-12-01", "colheita", None, 3), 150, False),
    ],
)
def test_any_other_harvest_is_of_live_trees(harvest, tonnes, is_doubted):
    row = flows(STILL, FIRE, harvest, to="2026-12-31")
    assert (row.harvest_t, "may_be_salvage" in row.c_notes) == (pytest.approx(tonnes), is_doubted)


def test_salvage_of_a_part_of_the_burnt_ground_leaves_the_rest_as_it_was():
    row = flows(STILL, ("2025-03-01", "fogo", 50, 6), ("2025-05-01", "salvage", None, 4))
    assert nonzero(row) == {"open_t": 500, "fire_t": 150, "harvest_t": 100, "close_t": 250}


def test_salvage_of_a_whole_burnt_stand_is_not_questioned():
    row = flows(STILL, ("2025-01-10", "fogo", 100), ("2025-11-01", "salvage", None, 10))
    assert nonzero(row) == {"open_t": 500, "fire_t": 500} and "nothing_there" not in row.c_notes


@pytest.mark.parametrize(("share", "harvest"), [(20, 0), (30, 50)])
def test_a_thinning_takes_the_fallen_trees_first(share, harvest):
    row = flows(STILL, ("2025-03-01", "vendaval", 20), ("2025-05-01", "desbaste sanitário", share))
    assert (row.loss_t, row.harvest_t) == pytest.approx((100, harvest))


@pytest.mark.parametrize("mortality", [50, 90, 100])
@pytest.mark.parametrize("name", ["salvage", "colheita"])
def test_a_later_visit_does_not_bring_back_the_cleared_hectares(mortality, name):
    happened = [("2025-03-01", "fogo", mortality, 3), ("2025-05-01", name, None, 4)]
    row = flows(register(("2024-06-30", 100), ("2025-12-31", 110)), *happened)
    is_apart = name == "colheita" and mortality == 100
    assert row.close_t == pytest.approx(55 * (3 if is_apart else 6))


@pytest.mark.parametrize("is_drawn", [False, True])
@pytest.mark.parametrize(("stands", "left"), [(STILL, 20), (register(("2024-06-30", 100), ("2025-12-31", 110)), 22)])
def test_salvage_of_a_scar_where_half_the_trees_died(is_drawn, stands, left):
    scar = shapely.box(499_000, 7_299_000, 501_000, 7_300_060)
    fire = estate({"data": ["2025-03-01"], "evento": ["fogo"], "share": [0.5]}, [scar])
    cut = fire.assign(data="2025-05-01", evento="salvage", share=1)
    cut = cut if is_drawn else events(("2025-05-01", "salvage", None, 0.6))
    ground = estate([{"talhao": "A", "area": 1}])
    result = standalone.balance(
        ground, table=stands.drop(columns="area"), events=cut, more_events=fire, **YEAR, **PLAIN
    )
    assert result.close_t[0] == pytest.approx(left, rel=1e-3)


def test_a_share_that_burnt_and_the_same_share_salvaged():
    row = flows(STILL, ("2025-03-01", "fogo", 40), ("2025-05-01", "salvage", 40))
    assert nonzero(row) == {"open_t": 500, "fire_t": 200, "close_t": 300}


@pytest.mark.parametrize(("event", "is_doubted"), [(("fogo",), True), (("fogo", 30), False), (("corte",), False)])
def test_an_old_fire_does_not_make_a_stand_younger_in_silence(event, is_doubted):
    row = flows(STILL.assign(especie="urograndis", data_plantio="2019-01-15"), ("2020-09-01", *event))
    assert ("age_since_loss" in row.c_notes) == is_doubted


@pytest.mark.parametrize("hectares", [None, 10])
def test_scattered_deaths_leave_every_hectare_to_be_cut(hectares):
    row = flows(STILL, ("2025-01-10", "seca", 20, hectares), ("2025-07-01", "colheita", None, 8))
    assert nonzero(row) == {"open_t": 500, "loss_t": 100, "harvest_t": 320, "close_t": 80}


def test_the_classes_of_one_fire_lie_side_by_side():
    classes = [("2025-03-01", "fogo", *each) for each in ((100, 3), (50, 3), (10, 4))]
    row = flows(STILL, *classes, ("2025-05-01", "salvage", None, 6))
    assert nonzero(row) == {"open_t": 500, "fire_t": 150 + 75 + 20, "harvest_t": 75, "close_t": 180}


def test_salvage_after_a_thinning_takes_thinned_ground():
    happened = [("2025-02-01", "fogo", 50, 3), ("2025-03-01", "desbaste", 25), ("2025-05-01", "salvage", None, 5)]
    assert flows(STILL, *happened).close_t == pytest.approx(5 * 50 * 0.75)


@pytest.mark.parametrize(("found", "is_doubted"), [(104, False), (52, True)])
def test_a_visit_that_is_taken_for_the_whole_area_is_a_warning(found, is_doubted):
    row = flows(register(("2024-06-30", 100), ("2025-12-31", found)), ("2025-03-01", "colheita", None, 5))
    assert (row.close_t, "visit_of_whole" in row.c_notes) == (pytest.approx(260), is_doubted)
