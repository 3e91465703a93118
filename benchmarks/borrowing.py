"""Writes a stand table in which one stand in ten has two plots, so that the rest borrow their stratum's mean."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd


def main(folder: Path, size: int) -> None:
    random, ids = np.random.default_rng(1), np.arange(size)
    stands = pd.DataFrame({"talhao": ids, "especie": "urograndis", "area": random.uniform(5, 50, size).round(2)})
    sampled = np.repeat(ids[::10], 2)
    plots = pd.DataFrame({"talhao": sampled, "parcela": np.arange(len(sampled))})
    stands.to_csv(folder / f"borrowing_stands_{size}.csv", index=False)
    plots.assign(volume=random.uniform(150, 300, len(plots)).round(1)).to_csv(
        folder / f"borrowing_plots_{size}.csv", index=False
    )
    print(size)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
