"""A stand register and its events, with stocks that can be followed by hand."""

import pandas as pd

from standcarbon import standalone

YEAR = {"from_": "2024-12-31", "to": "2025-12-31"}
SIGNS = {"restated_t": 1, "growth_t": 1, "harvest_t": -1, "fire_t": -1, "loss_t": -1, "land_in_t": 1, "land_out_t": -1}
# The volume column stands for tonnes of dry mass above ground, and half of that is carbon. Khaya has no growth curve.
PLAIN = {"formula": "volume", "formula_unit": "t/ha", "pools": "above", "set": {"carbon_fraction": 0.5}, "fill": True}


def register(*visits, **columns):
    rows = [
        {"talhao": "A", "especie": "Khaya", "area": 10, "data_medicao": day, "volume": mass} for day, mass in visits
    ]
    return pd.DataFrame(rows).assign(**columns)


def events(*rows):
    return pd.DataFrame(
        [("A", *row, None, None)[:5] for row in rows], columns=["talhao", "data", "evento", "share", "ha"]
    )


def flows(stands, *happened, **options):
    given = {"events": events(*happened)} if happened else {}
    return standalone.balance(stands, **(YEAR | PLAIN | given | options)).iloc[0]


def nonzero(row):
    return {name: round(row[name], 6) for name in ("open_t", *SIGNS, "close_t") if row[name] != 0}


STILL = register(("2024-06-30", 100))
