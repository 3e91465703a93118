"""Refits curve-eucalyptus-br on the two companies' plots, with equal weight, and writes the numbers into its file."""

import re

import numpy as np
import pandas as pd
from reference_data import ROOT, remeasured_plots

from standcarbon.core.forestry.fitting.curve import Remeasured, consecutive, level, search

FILE = ROOT / "core/forestry/catalogue/models/curve-eucalyptus-br.toml"


def numbers() -> dict[str, float]:
    companies = [
        consecutive(pd.factorize(each["plot"])[0], each.age.to_numpy(), each.volume.to_numpy())
        for each in remeasured_plots().values()
    ]
    both = Remeasured(*map(np.concatenate, zip(*companies, strict=True)))
    weights = np.concatenate([np.full(len(each.plot), 1 / len(each.plot)) for each in companies])
    rate, power = search(both, weights).x
    # How far each company's curve misses the other's gain.
    misses = [
        np.log((other.carry(*search(own).x) - other.stock1).sum() / (other.stock2 - other.stock1).sum())
        for own, other in (companies, companies[::-1])
    ]
    return {
        "b0": round(float(np.mean([level(each, rate, power) for each in companies])), 1),
        "b1": round(float(rate), 4),
        "b2": round(float(power), 4),
        "growth": round(float(np.sqrt(np.mean(np.square(misses)))), 2),
    }


if __name__ == "__main__":
    text = FILE.read_text(encoding="utf-8")
    for name, value in numbers().items():
        text = re.sub(rf"^{name} = .*$", f"{name} = {value}", text, flags=re.MULTILINE)
    FILE.write_text(text, encoding="utf-8")
