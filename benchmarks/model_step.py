"""The model step on a million mixed stands, against the same equations in bare numpy. Prints both times."""

import timeit

import numpy as np
from data import SPECIES, measures

from standcarbon.core.commands import COMMANDS
from standcarbon.core.commands.declarations.typed import StandOptions
from standcarbon.core.commands.job import Job
from standcarbon.core.commands.steps.stands import read_stands, read_tables
from standcarbon.core.forestry.catalogue.library import Catalogue
from standcarbon.core.forestry.stock.evaluate import PER_HECTARE, evaluate
from standcarbon.core.tables.layer import Layer
from standcarbon.standalone.door import FileDoor


def bare(kind: np.ndarray, columns: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    out = {name: np.full(len(kind), np.nan) for name in PER_HECTARE}
    for species in range(3):
        rows = np.flatnonzero(kind == species)
        dap, ht = columns["dap"][rows], columns["ht"][rows]
        if species == 0:
            d, h, n = np.log(dap), np.log(ht), columns["n"][rows] / 1000
            stem = np.exp(-6.609865 + 1.661056 * d + 1.851121 * h) * n
            wood = np.exp(-6.966833 + 1.587810 * d + 2.000404 * h) * n
            branches = np.exp(-1.695267 + 3.888792 * d - 2.492777 * h) * n
            leaves = np.exp(-6.649474 + 2.273838 * d + 0.155153 * h) * n
            for name, values in zip(PER_HECTARE[3:7], (wood, stem - wood, branches, leaves), strict=True):
                out[name][rows] = values
            above, fraction = (stem + branches + leaves) / 0.5, 0.5
            below = np.exp(-1.085 + 0.9256 * np.log(above))
        elif species == 1:
            d, h = np.log(dap), np.log(ht)
            bef = 3.5663 - 0.9055 * d + 0.0296 * dap - 1.2032 * h + 0.3844 * (d + h + np.log(columns["age"][rows]))
            above, fraction = columns["volume"][rows] * 0.3817 * bef, 0.41
            below = above * (0.4105 + 0.0901 * d - 0.1945 * h)
        else:
            above, fraction = 0.023 * dap**2.1183 * ht**0.7282 * columns["n"][rows] / 1000 / 0.43 / 1.18, 0.43
            below = above * 0.18
        out["agb_tha"][rows], out["bgb_tha"][rows] = above, below
        out["c_ag_tha"][rows], out["c_bg_tha"][rows] = above * fraction, below * fraction
    out["vol_m3ha"], out["c_tha"] = columns["volume"].copy(), out["c_ag_tha"] + out["c_bg_tha"]
    out["co2e_tha"] = out["c_tha"] * (44 / 12)
    return out


def main() -> None:
    table = measures(1_000_000)
    layer, catalogue = Layer("stands", table), Catalogue()
    job, options = Job(COMMANDS["estimate"], FileDoor()), StandOptions(input=layer)
    inventory = read_stands(job, read_tables(job, layer, options), catalogue, options).inventory
    kind = table.species.map({name: index for index, name in enumerate(SPECIES)}).to_numpy()
    columns = {name: table[name].to_numpy() for name in ("dap", "ht", "n", "age", "volume")}
    ours, theirs = evaluate(inventory, catalogue), bare(kind, columns)
    np.testing.assert_allclose(ours.values["c_tha"][~ours.failed], theirs["c_tha"][~ours.failed])
    steps = (lambda: evaluate(inventory, catalogue), lambda: bare(kind, columns))
    print(*(min(timeit.repeat(step, number=1, repeat=5)) for step in steps))


if __name__ == "__main__":
    main()
