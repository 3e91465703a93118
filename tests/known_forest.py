"""One made-up forest whose carbon is known, written down in the many ways that companies write theirs."""

import csv
import math
from dataclasses import dataclass
from itertools import groupby

import openpyxl

PLOT = 400
# Carbon is a quarter of the volume, and a tree's volume half its cylinder. Either formula then gives the same total.
BY_TREE = {
    "formula": f"{125 * math.pi / 40_000!r} * dap^2 * ht",
    "formula_unit": "kg C/tree",
    "formula_covers": "total",
}
BY_VOLUME = {"formula": "0.25 * volume", "formula_unit": "t C/ha", "formula_covers": "total"}
NAMES = {
    "project": ["projeto", "Fazenda", "Projeto", "fazenda", "project", "Horto", "Local"],
    "stand": ["talhao", "Talhão", "codplantio", "plantio", "stand"],
    "area": ["areatal", "Área talhão (ha)", "area_ha", "area"],
    "plot": ["parcela", "Parcela", "plot", "transecto"],
    "plot_area": ["areaparc", "Área parcela (m²)", "plot_area"],
    "radius": ["raio"],
    "expansion": ["fator_expansao", "N/ha"],
    "tree": ["arvore", "Árvore", "N_arv", "id"],
    "count": ["Nº árvores", "frequencia", "n"],
    "dap": ["dap", "DAP (cm)", "dbh"],
    "dg": ["dg"],
    "ht": ["ht", "Altura (m)", "altura_total"],
    "n": ["nfustes", "N"],
    "ba": ["areabasal", "G"],
    "volume": ["vtcc", "Volume", "vcom"],
    "species": ["especie"],
    "date": ["data", "data_medicao", "medicao"],
    "year": ["Ano"],
    "number": ["medicao", "visita"],
    "age": ["idade_meses", "Idade (meses)"],
    "dead": ["morta"],
    "condition": ["categoria"],
}


@dataclass
class Stand:
    project: str
    number: int
    area: float
    # For each plot, the trees on it by diameter.
    plots: list[dict[int, int]]


def height(dap):
    return round(6 + 1.05 * dap, 1)


def basal_area(dap):
    return math.pi * dap**2 / 40_000


def volume(dap):
    return 0.5 * basal_area(dap) * height(dap)


def grow_forest(rng):
    def plot(middle):
        # In fours, so that a circle of a quarter of the area holds a whole number of the thin ones.
        return {
            middle + step: 4 * rng.randint(*fours)
            for step, fours in ((-4, (1, 2)), (-2, (2, 3)), (0, (4, 5)), (2, (1, 2)))
        }

    areas = iter(rng.sample([6.5, 9.2, 12.4, 17.3, 23.8, 31.6, 44.1, 58.7, 71.9], 6))
    return [
        Stand(project, number, next(areas), [plot(middle) for _ in range(rng.randint(2, 3))])
        for project in ("Aroeira", "Buriti")
        for number, middle in zip((1, 2, 3), rng.choices((15, 17, 19), k=3), strict=True)
    ]


def true_carbon(forest):
    return sum(
        stand.area * 0.25 * count * volume(dap) * 1e4 / PLOT / len(stand.plots)
        for stand in forest
        for plot in stand.plots
        for dap, count in plot.items()
    )


class Sheet:
    """One random way to write the forest. `ways` says which, for the message of a failure."""

    def __init__(self, forest, rng):
        self.rng, self.ways = rng, {}
        self.kind = self._choose("rows", "trees", "trees", "classes", "plots", "plots", "stands", "stands")
        self.clock = self._choose("visits", None, None, "date", "year", "number", "age")
        self.restarts = self._choose("numbers restart in", None, "stand", "project")
        self.weight = self._choose("weight", "plot_area", "plot_area", "radius", "expansion", "concentric")
        self.dead = self._choose("dead", None, "dead", "condition")
        self.extras = self._choose("extras", (), ("ba",), ("volume",), ("ba", "volume"))
        self.basis = self._choose("per", "hectare", "stand" if self.kind == "stands" else "plot")
        self.measures = self._choose("measures", "dg ht n", "dg ht n ba volume", "ht ba volume", "ht n ba volume")
        self.mixed = self._choose("mixed", False, False, True)
        self.in_mm = self._choose("mm", *[False] * 7, True)
        visits = (2, 1, 0) if self.clock else (0,)
        rows = [
            row for back in visits for place, stand in enumerate(forest) for row in self._of_stand(stand, place, back)
        ]
        if self._choose("sorted by", "visit", "stand") == "stand":
            rows.sort(key=lambda row: row["place"])
        self.rows = [{name: value for name, value in row.items() if name != "place"} for row in rows]
        has_trees = self.kind in ("trees", "classes") or "volume" not in self.measures
        self.options = dict(BY_TREE if has_trees else BY_VOLUME)

    def _choose(self, what, *choices):
        self.ways[what] = self.rng.choice(choices)
        return self.ways[what]

    def _of_stand(self, stand, place, back):
        when = {"date": f"15/06/{2025 - back}", "year": 2025 - back, "number": 3 - back, "age": 72 - 12 * back}
        labels = {"place": place, "project": stand.project} if self.restarts == "project" else {"place": place}
        labels |= {"stand": stand.number if self.restarts == "project" else place + 1, "area": stand.area}
        visit = {self.clock: when[self.clock]} if self.clock else {}
        plots = [{dap - 2 * back: count for dap, count in plot.items()} for plot in stand.plots]
        if self.kind == "stands":
            trees = [(dap, count * 1e4 / PLOT / len(plots)) for plot in plots for dap, count in plot.items()]
            parts = (
                {"urograndis": trees[::2], "E. saligna": trees[1::2]}
                if self.mixed and place % 2
                else {"urograndis": trees}
            )
            scale = stand.area if self.basis == "stand" else 1
            return [labels | visit | {"species": name} | self._summary(part, scale) for name, part in parts.items()]
        return [
            labels | {"plot": number if self.restarts else 10 * place + number} | visit | row
            for number, plot in enumerate(plots, 1)
            for row in self._of_plot(plot)
        ]

    def _summary(self, trees, scale):
        n, ba, total = (sum(each(dap) * count for dap, count in trees) for each in (lambda dap: 1, basal_area, volume))
        figures = {"dg": math.sqrt(40_000 * ba / n / math.pi), "ht": total / 0.5 / ba, "n": n * scale, "ba": ba * scale}
        figures["volume"] = total * scale
        return {name: round(figures[name], 4) for name in self.measures.split()}

    def _of_plot(self, plot):
        if self.kind == "plots":
            scale = 1 if self.basis == "plot" else 1e4 / PLOT
            return [self._size(PLOT) | self._summary(plot.items(), scale)]
        rows = []
        for rank, (dap, count) in enumerate(plot.items()):
            area = PLOT // 4 if rank < 2 and self.weight in ("concentric", "expansion") else PLOT
            counted, tree = count * area // PLOT, {"dap": dap * 10 if self.in_mm else dap, "ht": height(dap)}
            if self.kind == "classes":
                per_hectare = {"expansion": counted * 1e4 / area}
                rows.append(
                    tree | (per_hectare if self.weight == "expansion" else self._size(area) | {"count": counted})
                )
                continue
            own = {"ba": round(basal_area(dap), 5), "volume": round(volume(dap), 5)}
            tree = self._size(area) | tree | {name: own[name] for name in self.extras}
            marks = {"dead": ("não", "sim"), "condition": ("Normal", self.rng.choice(("Morta", "Tombada")))}.get(
                self.dead
            )
            rows += [tree | {self.dead: marks[0]} if marks else tree] * counted
            rows += [tree | {self.dead: marks[1]}] if marks else []
        self.rng.shuffle(rows) if self.kind == "trees" else None
        return [{"tree": number} | row for number, row in enumerate(rows, 1)] if self.kind == "trees" else rows

    def _size(self, area):
        if self.weight == "expansion" and self.kind != "plots":
            return {"expansion": 1e4 / area}
        return {"radius": round(math.sqrt(area / math.pi), 4)} if self.weight == "radius" else {"plot_area": area}

    def write(self, folder):
        keys = list(self.rows[0])
        header = self._choose("names", [self.rng.choice(NAMES[key]) for key in keys])
        header = [name.removesuffix(" (cm)") if self.in_mm else name for name in header]
        style = self._choose("style", None, None, "prefix", "cut", "two rows", "blocks", "first only", "merged")
        if style == "prefix":
            header = [
                self.ways.setdefault("prefix", self.rng.choice(("PC_", "X_", "inventario_"))) + name for name in header
            ]
        if style == "cut":
            header = [NAMES[key][0][:10] for key in keys]
        upper = ["Identificação", *[None] * (len(keys) - 3), "Medidas", None]
        table, merged = [upper, header] if style == "two rows" else [header], []
        total = self._choose("subtotals", None, None, "Total", "")
        group = ("project",) if self.kind == "stands" else ("project", "stand")
        for _, block in groupby(self.rows, lambda row: [row.get(key) for key in (*group, self.clock)]):
            block = list(block)
            table += [header] if style == "blocks" and len(table) > 1 else []
            for place, row in enumerate(block):
                repeated = [
                    key for key in (*group, "area")[: 3 if self.kind != "stands" else 1] if place and key in row
                ]
                hidden = repeated if style in ("first only", "merged") else ()
                table.append([None if key in hidden else row[key] for key in keys])
                merged += [(len(table) - place, len(table), keys.index(key) + 1) for key in hidden if row is block[-1]]
            table += [self._subtotal(block, keys, total)] if total is not None and len(block) > 1 else []
        return self._save(table, merged if style == "merged" else None, folder)

    def _subtotal(self, block, keys, word):
        amounts = ("area",) if self.kind == "stands" else ()
        amounts += (
            ("count", "n", "ba", "volume") if self.basis != "hectare" or self.kind in ("trees", "classes") else ()
        )
        row = {key: round(sum(each[key] for each in block), 3) for key in amounts if key in keys}
        row |= {
            key: round(sum(each[key] for each in block) / len(block), 2) for key in ("dap", "dg", "ht") if key in keys
        }
        return [word or None if key == "stand" else row.get(key) for key in keys]

    def _save(self, table, merged, folder):
        if merged is None:
            with (folder / "forest.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(table)
            return folder / "forest.csv"
        book = openpyxl.Workbook()
        for row in table:
            book.active.append(row)
        for top, bottom, column in merged:
            book.active.merge_cells(start_row=top, end_row=bottom, start_column=column, end_column=column)
        book.save(folder / "forest.xlsx")
        return folder / "forest.xlsx"
