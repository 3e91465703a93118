"""A batch's results as one layer, in common columns and one CRS."""

from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from ...files.formats import Formats
from ...files.read import read_file
from ...forestry.stock.stored import DESCRIBING, as_result
from ...ground.fields import DEAD_MATTER, ESTIMATE
from ...ground.progress import Progress
from ...shapes.area import as_multipolygons
from ...tables.arrays import table_of
from ...tables.dates import to_dates
from ...tables.layer import CHUNK_ROWS, Crs, Geometry, Layer, Record, to_wkb


def merge(results: Mapping[str, Path], formats: Formats, progress: Progress) -> Layer:
    """`results` are by the name of their source. Shapes are read again, a file at a time, as they are written."""
    systems = []
    parts: list[dict[str, np.ndarray]] = []
    for name, path in results.items():
        progress(len(parts) / len(results))
        result = as_result(read_file(str(path), formats).value, DESCRIBING)
        labels = {"source": np.full(len(result), name, dtype=object)}
        labels |= {variable: result.readings[variable] for variable in ("farm", "id")}
        labels |= {"species": result.species(), "age": result.ages()}
        fields = (*ESTIMATE, *(DEAD_MATTER if "c_dead_t" in result.layer.table else ()))
        columns = {f.name: result[f.name] if f.unit else result.texts(f.name) for f in fields}
        parts.append(labels | columns | {"c_date": to_dates(result.days())})
        systems.append(result.layer.geometry.crs if result.layer.geometry else None)
    known = [crs for crs in systems if crs]
    crs = known[0] if len({each.wkt for each in known}) == 1 else formats.crs("EPSG:4326")

    def chunks() -> Iterator[np.ndarray]:
        for path, part, own in zip(results.values(), parts, systems, strict=True):
            # Shapes with no CRS cannot be placed among the others.
            yield from _shapes(path, crs, formats) if own else _blanks(len(part["source"]))

    table = table_of({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})
    return Layer("merged", table, Geometry(crs, "MultiPolygon", chunks) if known else None)


def _shapes(path: Path, crs: Crs | None, formats: Formats) -> Iterator[np.ndarray]:
    geometry = read_file(str(path), formats).value.geometry
    for shapes in geometry.shape_chunks(crs) if geometry else ():
        yield to_wkb(as_multipolygons(shapes))


def _blanks(size: int) -> Iterator[np.ndarray]:
    return (np.full(min(CHUNK_ROWS, size - start), None) for start in range(0, size, CHUNK_ROWS))


def merged_trace(records: dict[str, Record]) -> Record:
    """What the reports need of the single runs' records."""
    models: dict[str, Record] = {}
    factors: Counter[tuple[str, ...]] = Counter()
    keys = ("model", "factor", "source", "value")
    for record in records.values():
        for entry in record["models"]:
            uses = models.setdefault(entry["data"]["id"], entry | {"used_for": []})["used_for"]
            uses += [use for use in entry["used_for"] if use not in uses]
        factors.update({tuple(each[key] for key in keys): each["stands"] for each in record["factors"]})
    return {
        "pools": next(iter(records.values()))["pools"],
        "models": list(models.values()),
        "factors": [dict(zip(keys, key, strict=True), stands=count) for key, count in factors.items()],
        "defaults": list(
            {each["class"]: each for record in records.values() for each in record.get("defaults", [])}.values()
        ),
        "worked": next((record["worked"] for record in records.values() if record["worked"]), None),
        "inputs": [record["inputs"][0] | {"name": name} for name, record in records.items()],
        "mapping": {"columns": {}, "age_unit": "years"},
    }
