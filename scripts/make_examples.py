"""Draws the made-up data in examples/ again. Seeded, so the files change only when this script does."""

import json
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from scipy import ndimage

FOLDER = Path(__file__).parent.parent / "examples"
ORIGIN = np.array([545_000, 7_290_000])
STANDS = 24
random = np.random.default_rng(11)


def outlines() -> list[Any]:
    angle = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    radius = 1 + 0.13 * np.sin(3 * angle + 1) + 0.07 * np.cos(5 * angle)
    estate = shapely.Polygon(np.column_stack([1650 * radius * np.cos(angle), 1150 * radius * np.sin(angle)]))
    along = np.linspace(-2000, 2000, 40)
    stream = shapely.LineString(np.column_stack([170 * np.sin(along / 330) + 0.2 * along + 150, along])).buffer(38)
    seeds = random.uniform([-1400, -950], [1400, 950], (STANDS, 2))
    for _ in range(6):
        cells = shapely.intersection(shapely.get_parts(shapely.voronoi_polygons(shapely.MultiPoint(seeds))), estate)
        seeds = shapely.get_coordinates(shapely.centroid(cells))
    parts = [max(shapely.get_parts(cell.buffer(-7).difference(stream)), key=shapely.area) for cell in cells]
    parts.sort(key=lambda part: (part.centroid.x > 150, round(-part.centroid.y / 550), part.centroid.x))
    return [shapely.transform(part.simplify(3), lambda points: np.round(points + ORIGIN)) for part in parts]


def measures(species: str) -> dict[str, Any]:
    if species.startswith("Eucalyptus"):
        age, site, n = random.uniform(2.6, 5.6), random.uniform(22, 30), random.uniform(1000, 1250)
        hdom = site * np.exp(-1.6 * (1 / age - 1 / 5.33))
        dap = hdom * random.uniform(0.58, 0.64)
    elif species.startswith("Pinus"):
        age, n = random.uniform(9, 19), random.uniform(650, 950)
        hdom, dap = 4.5 + 1.15 * age, 11 + 0.85 * age
    else:
        age, n = random.uniform(6, 11), random.uniform(1500, 2200)
        hdom, dap = 8 + 0.65 * age, 5.5 + 0.55 * age
    return {
        "age": round(age, 1),
        "dap": round(dap, 1),
        "ht": round(0.91 * hdom, 1),
        "hdom": round(hdom, 1),
        "n": round(n),
    }


def stands(shapes: list[Any]) -> list[dict[str, Any]]:
    rows = []
    for index, shape in enumerate(shapes):
        species = "Pinus taeda" if index in (14, 17, 18, 21, 22, 23) else "Eucalyptus urograndis"
        species = "Mimosa scabrella" if index in (0, 4) else species
        row: dict[str, Any] = {
            "id": f"T{index + 1:02}",
            "farm": "Boa Vista" if shape.centroid.x <= ORIGIN[0] + 150 else "Rio Claro",
        }
        row |= {"species": species, **measures(species), "measured": str(date(2025, 3, 10) + timedelta(days=4 * index))}
        cylinder = row["n"] * np.pi * (row["dap"] / 200) ** 2 * row["ht"]
        rows.append(row | {"volume": round(0.47 * cylinder, 1) if species.startswith("Pinus") else None})
    rows[9] |= {"dap": None, "ht": None}
    rows[6] |= {"age": 1.6, "dap": 7.4, "ht": 8.9, "hdom": 9.8}
    return rows


def write_layer(name: str, rows: list[dict[str, Any]], shapes: list[Any]) -> None:
    features = (
        json.dumps({"type": "Feature", "properties": row, "geometry": shapely.geometry.mapping(shape)})
        for row, shape in zip(rows, shapes, strict=True)
    )
    crs = '{"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::31982"}}'
    head = (
        f'{{"type": "FeatureCollection", "name": "{name}", "description": "Made-up data.", "crs": {crs}, "features": ['
    )
    (FOLDER / f"{name}.geojson").write_text(head + "\n" + ",\n".join(features) + "\n]}\n", encoding="utf-8")


def write_table(name: str, rows: list[list[Any]]) -> None:
    """As a Portuguese-language Excel saves it."""
    lines = (";".join(str(c).replace(".", ",") if isinstance(c, float) else str(c) for c in row) for row in rows)
    (FOLDER / name).write_bytes("\r\n".join([*lines, ""]).encode("cp1252"))


def remeasurement(rows: list[dict[str, Any]]) -> list[list[Any]]:
    table: list[list[Any]] = [
        ["Inventário 2026 (dados fictícios)"],
        [],
        ["Talhão", "Data de medição", "Idade (meses)", "DAP (cm)", "Ht (m)", "Hdom", "Árv/ha", "VTCC"],
    ]
    for row in rows:
        growth, when = 1 + 0.45 / row["age"], date.fromisoformat(row["measured"]) + timedelta(days=365)
        sizes = [round(row[name] * growth, 1) if row[name] else "s/d" for name in ("dap", "ht", "hdom")]
        stocking = 0 if row["id"] == "T03" else round(0.985 * row["n"])
        volume = round(row["volume"] * growth**3, 1) if row["volume"] else "-"
        months, count = round(12 * row["age"]) + 12, f"{stocking:,}".replace(",", ".")
        table.append([row["id"], f"{when:%d/%m/%Y}", months, *(sizes if stocking else [0, 0, 0]), count, volume])
    return table


def permanent_plots() -> list[list[Any]]:
    table: list[list[Any]] = [
        ["Parcelas permanentes (dados fictícios)"],
        ["Parcela", "Idade (meses)", "Hdom", "AB", "VTCC"],
    ]
    for plot in range(1, 21):
        site, age, ba = random.uniform(21, 30), random.integers(24, 31), random.uniform(7, 11)
        for _ in range(5):
            hdom = site * np.exp(-18 * (1 / age - 1 / 72) + random.normal(0, 0.015))
            volume = np.exp(1.3 - 21 / age + 0.03 * site + 1.2 * np.log(ba) + random.normal(0, 0.03))
            table.append([plot, int(age), *(round(float(value), 1) for value in (hdom, ba, volume))])
            ratio, age = age / (age + 12), age + 12
            ba = np.exp(ratio * np.log(ba) + (2 + 0.055 * site) * (1 - ratio) + random.normal(0, 0.02))
    return table


def tree_list(rows: list[dict[str, Any]]) -> list[list[Any]]:
    table: list[list[Any]] = [
        ["Ficha de campo (dados fictícios)"],
        ["Talhão", "Parcela", "Área parcela", "DAP", "Ht", "Cat"],
    ]
    for row in (row for row in rows if row["dap"] and row["id"] != "T06"):
        for plot in (1, 2):
            vigour = random.normal(1, 0.05)
            for spot in range(round(row["n"] * 0.021)):
                dap = row["dap"] * vigour * random.normal(1, 0.14)
                ht = row["ht"] * (dap / row["dap"]) ** 0.45 * random.normal(1, 0.03)
                state = random.choice(["Normal", "Falha", "Morta"], p=[0.95, 0.035, 0.015])
                sizes = ["", ""] if state == "Falha" else [round(dap, 1), round(ht, 1) if spot % 3 == 0 else ""]
                table.append([row["id"], plot, 200, *sizes, state])
    return table


def felled_trees() -> list[list[Any]]:
    table: list[list[Any]] = [
        ["Árvores abatidas (dados fictícios)"],
        ["DAP", "Ht", "Idade (anos)", "Biomassa aérea (kg)", "FEB"],
    ]
    for age in random.uniform(3, 16, 36):
        dap, ht = (4 + 1.5 * age) * random.normal(1, 0.15), (6 + 1.2 * age) * random.normal(1, 0.1)
        mass, bef = 0.05 * dap**2 * ht**0.8 * random.normal(1, 0.08), 2.6 * ht**-0.24 * random.normal(1, 0.04)
        table.append([*(round(float(value), 1) for value in (dap, ht, age, mass)), round(float(bef), 2)])
    return table


def whole_estate(rows: list[dict[str, Any]], shapes: list[Any]) -> tuple[list[dict[str, Any]], list[Any]]:
    """The stands with their planting dates, and the rest of the ground: reserves, a road, a young stand, a cut one."""
    whole = []
    for row in rows:
        planted = date.fromisoformat(row["measured"]) - timedelta(days=round(365.25 * row["age"]))
        whole.append({**row, "use": "plantio", "vegetation": None, "biome": None, "planted": str(planted), "cut": None})
    unmeasured = dict.fromkeys(whole[0])
    for index, changes in (
        (6, {"species": "Eucalyptus urograndis", "use": "plantio", "planted": "2024-10-15"}),
        (2, {"use": "colhido", "cut": "2025-01-20"}),
        (0, {"use": "Reserva legal", "vegetation": "Floresta Ombrófila Mista Montana", "biome": "Mata Atlântica"}),
    ):
        whole[index] = unmeasured | {"id": rows[index]["id"], "farm": rows[index]["farm"]} | changes
    ground = shapely.union_all(shapely.buffer(shapes, 250)).buffer(-250)
    gaps = ground.difference(shapely.union_all(shapes))
    reserve = max(shapely.get_parts(gaps.buffer(-15).buffer(15)), key=shapely.area)
    tracks = shapely.union_all(shapely.buffer(shapes, 9)).buffer(-9).intersection(gaps).difference(reserve.buffer(1))
    roads = [part for part in shapely.get_parts(tracks) if part.area > 5_000]
    whole.append(whole[0] | {"id": "APP1", "use": "APP", "vegetation": "Mm"})
    whole.append(unmeasured | {"id": "E1", "farm": "Rio Claro", "use": "estrada"})
    clear_of_stands = shapely.union_all(shapes).buffer(1, join_style="mitre")
    added = [
        shapely.set_precision(each.simplify(1).difference(clear_of_stands), 0.5)
        for each in (reserve, shapely.MultiPolygon(roads))
    ]
    return whole, [shapely.multipolygons(shapely.get_parts(each)) for each in (*shapes, *added)]


def register(whole: list[dict[str, Any]], shapes: list[Any]) -> tuple[list[dict[str, Any]], list[Any]]:
    """A row for each visit and rotation, with the stands of `whole_estate` measured a year before too."""
    rows: list[dict[str, Any]] = []
    outlines: list[Any] = []
    for row, shape in zip(whole, shapes, strict=True):
        own = [row]
        if row["dap"] and row["age"] > 2.5:
            size = ((row["age"] - 1) / row["age"]) ** 0.45
            earlier = {name: round(row[name] * size, 1) for name in ("dap", "ht", "hdom")}
            earlier |= {"age": round(row["age"] - 1, 1), "volume": row["volume"] and round(row["volume"] * size**3, 1)}
            own.insert(0, row | earlier | {"measured": row["measured"].replace("2025", "2024")})
        if row["id"] == "T03":
            planting = row | {"species": "Eucalyptus urograndis", "use": "plantio"}
            sizes = {"age": 6.3, "dap": 17.1, "ht": 26.0, "hdom": 28.4, "n": 1090, "measured": "2024-09-12"}
            own = [planting | sizes | {"planted": "2018-05-20"}, planting | {"planted": "2025-04-08", "cut": None}]
        rows, outlines = rows + own, outlines + [shape] * len(own)
    return rows, outlines


EVENTS: list[list[Any]] = [
    ["Eventos de 2025 (dados fictícios)"],
    ["Talhão", "Data", "Evento", "Percentual", "Área (ha)"],
    ["T16", "18/08/2025", "Colheita", "", ""],
    ["T16", "03/11/2025", "Plantio", "", ""],
    ["T19", "09/07/2025", "Desbaste", 30, ""],
    ["T04", "12/08/2025", "Incêndio", "", 6.5],
    ["T12", "30/10/2025", "Vendaval", 15, ""],
    ["T20", "30/06/2025", "Compra", "", ""],
    ["T06", "01/10/2025", "Venda", "", ""],
]


def canopy(rows: list[dict[str, Any]], shapes: list[Any]) -> list[list[Any]]:
    """Writes a height raster of 4 m in steps of 0.25 m, and returns plots whose carbon follows it."""
    own, size = np.random.default_rng(17), 4
    west, south, east, north = np.round(shapely.total_bounds(shapes) / 20 + (-1, -1, 1, 1)) * 20
    x, y = np.meshgrid(np.arange(west, east, size) + size / 2, np.arange(north, south, -size) - size / 2)
    vigour = ndimage.gaussian_filter(own.normal(size=x.shape), 16)
    heights = np.zeros(x.shape)
    for row, shape in zip(rows, shapes, strict=True):
        heights[shapely.contains_xy(shape, x, y)] = 0.88 * row["hdom"]
    heights *= 1 + 0.11 * vigour / vigour.std()
    table: list[list[Any]] = [
        ["Parcelas com coordenadas (dados fictícios)"],
        ["Talhão", "Parcela", "Data", "Área parcela", "X", "Y", "Carbono (t C/ha)"],
    ]
    per_metre = {"Eucalyptus urograndis": 0.118, "Pinus taeda": 0.135}
    for row, shape in zip(rows, shapes, strict=True):
        inside = np.flatnonzero(shapely.contains_xy(shape.buffer(-15), x, y))
        for plot, at in enumerate(own.choice(inside, round(shape.area / 1e5), replace=False), 1):
            if row["species"] in per_metre and row["id"] not in ("T06", "T10"):
                carbon = per_metre[row["species"]] * heights.flat[at] ** 2 * own.normal(1, 0.08)
                table.append(
                    [row["id"], plot, "15/05/2025", 400, int(x.flat[at]), int(y.flat[at]), round(float(carbon), 1)]
                )
    stored = np.where(np.hypot(x - ORIGIN[0] - 1350, y - ORIGIN[1] - 250) < 120, 255, np.round(heights * 4)).astype(
        np.uint8
    )
    place = {"crs": "EPSG:31982", "transform": rasterio.Affine(size, 0, west, 0, -size, north), "nodata": 255}
    with rasterio.open(
        FOLDER / "altura_dossel.tif",
        "w",
        "GTiff",
        *x.shape[::-1],
        1,
        dtype="uint8",
        compress="deflate",
        predictor=2,
        **place,
    ) as file:
        file.write(stored, 1)
        file.scales, file.descriptions = [0.25], ["height (made up)"]
        file.update_tags(ACQUISITION_DATE="2025-05-02")
    return table


def main() -> None:
    shapes = outlines()
    rows = stands(shapes)
    write_layer("stands", rows, shapes)
    whole = whole_estate(rows, shapes)
    write_layer("whole_estate", *whole)
    write_layer("register", *register(*whole))
    scar = shapely.set_precision(shapely.Point(ORIGIN + np.array([-950, -380])).buffer(330, 4), 1)
    write_layer("area_queimada", [{"data": "2025-09-22"}], [scar])
    write_table("eventos.csv", EVENTS)
    write_table("parcelas_carbono.csv", canopy(rows, shapes))
    write_table("inventario_2026.csv", remeasurement(rows))
    write_table("parcelas_permanentes.csv", permanent_plots())
    write_table("ficha_de_campo.csv", tree_list(rows))
    write_table("arvores_abatidas.csv", felled_trees())


if __name__ == "__main__":
    main()
