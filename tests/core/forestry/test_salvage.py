"""A harvest after a fire does not take the burnt trees again. The stand has 10 ha of 50 t C."""

import pytest

from registers import STILL, flows, nonzero

FIRE = ("2025-03-01", "incêndio", None, 3)


@pytest.mark.parametrize("name", ["Colheita de madeira queimada", "colheita de salvamento", "salvage harvest"])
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
