"""One known forest, written in random combinations of shapes."""

import random

import pytest
from known_forest import Sheet, grow_forest, true_carbon

from standcarbon import standalone
from standcarbon.core.errors import InputError

SEEDS = range(150)


def test_it_gives_the_true_total_or_is_refused(tmp_path):
    refused = 0
    for seed in SEEDS:
        rng = random.Random(seed)
        forest = grow_forest(rng)
        sheet = Sheet(forest, rng)
        path = sheet.write(tmp_path)
        command = rng.choice([standalone.estimate, standalone.estimate if sheet.kind == "stands" else standalone.plots])
        try:
            total = command(path, **sheet.options).attrs["totals"]["total_c_t"]
        except InputError:
            refused += 1
            continue
        assert total == pytest.approx(true_carbon(forest), rel=1e-3), (seed, sheet.ways)
    assert refused <= len(SEEDS) / 10
