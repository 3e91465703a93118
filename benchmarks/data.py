"""Made-up stands for the benchmark: 40 vertices each, of three species."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import shapely

SPECIES = ("Eucalyptus grandis", "Pinus taeda", "Mimosa scabrella")
_PART = 100_000


def measures(size: int, start: int = 0) -> pd.DataFrame:
    random = np.random.default_rng(start)
    kind, grown = random.choice(3, size, p=[0.6, 0.3, 0.1]), random.uniform(0, 1, size)
    dap = np.array([9, 16, 7])[kind] + np.array([10, 12, 7])[kind] * grown
    ht = np.array([1.45, 0.85, 1.1])[kind] * dap * random.normal(1, 0.04, size)
    n = np.round(random.uniform(700, 1300, size))
    columns = {
        "id": [f"T{row}" for row in range(start, start + size)],
        "species": np.array(SPECIES, dtype=object)[kind],
    }
    numbers = {"age": np.array([2.5, 9, 4])[kind] * (1 + 1.2 * grown), "dap": dap, "ht": ht, "hdom": 1.1 * ht, "n": n}
    numbers["volume"] = 0.47 * n * np.pi * (dap / 200) ** 2 * ht
    return pd.DataFrame(columns | {name: np.round(values, 2) for name, values in numbers.items()})


def with_dates(table: pd.DataFrame) -> pd.DataFrame:
    """Measured over a year. One stand in ten is a young planting with no measures, and one in ten a reserve."""
    random = np.random.default_rng(len(table))
    kind, measured = (
        random.integers(0, 10, len(table)),
        np.datetime64("2025-01-01") + random.integers(0, 365, len(table)),
    )
    table.loc[kind < 2, ["dap", "ht", "hdom", "n", "volume"]] = np.nan
    table.loc[kind == 0, "age"] /= 5
    table.loc[kind == 1, ["species", "age"]] = ["Cerrado", np.nan]
    return table.assign(
        use=np.where(kind == 1, "APP", "plantio").astype(object), measured=measured.astype(str).astype(object)
    )


def stand_file(folder: Path, size: int, dated: bool = False) -> Path:
    path, draft = folder / f"{'register' if dated else 'stands'}_{size}.gpkg", folder / "draft.gpkg"
    if path.exists():
        return path
    draft.unlink(missing_ok=True)
    angle = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    for start in range(0, size, _PART):
        table, rows = measures(min(_PART, size), start), np.arange(start, start + min(_PART, size))[:, None]
        table = with_dates(table) if dated else table
        radius = np.random.default_rng(start).uniform(100, 140, (len(table), 40))
        x, y = (
            350_000 + rows % 1000 * 300 + radius * np.cos(angle),
            7_200_000 + rows // 1000 * 300 + radius * np.sin(angle),
        )
        wkb, fields = shapely.to_wkb(shapely.polygons(np.dstack([x, y]))), [table[name].to_numpy() for name in table]
        options = {
            "layer": "stands",
            "geometry_type": "Polygon",
            "crs": "EPSG:31982",
            "dataset_options": {"VERSION": "1.2"},
        }
        pyogrio.raw.write(str(draft), wkb, fields, list(table), append=start > 0, **options)
    return draft.rename(path)


def event_file(folder: Path, size: int) -> Path:
    """One stand in five has an event in 2025."""
    random, path = np.random.default_rng(size), folder / f"events_{size}.csv"
    stands = random.choice(size, size // 5, replace=False)
    kinds = random.choice(["harvest", "thinning", "fire", "sold"], len(stands), p=[0.6, 0.25, 0.1, 0.05])
    columns = {
        "id": [f"T{row}" for row in stands],
        "date": np.datetime64("2025-01-01") + random.integers(0, 365, len(stands)),
    }
    shares = np.where(np.isin(kinds, ("thinning", "fire")), 0.3, np.nan)
    pd.DataFrame(columns | {"kind": kinds, "share": shares}).to_csv(path, index=False)
    return path
