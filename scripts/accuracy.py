"""`make accuracy`: runs felled trees and remeasured plots through the public functions, and writes what comes out."""

import json
import logging
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from accuracy_page import write_page
from reference_data import ROOT, read, remeasured_plots

from standcarbon import standalone
from standcarbon.core.forestry.catalogue.accuracy import FILE, AccuracyRow

# Each tree is put in as a stand of this many, so few that the thickest are no impossible forest.
TREES = 200
# By a study's species: the name to give, and the models to try. The first is the automatic choice.
TRIED = {
    "Eucalyptus grandis": ("Eucalyptus grandis", ("soares2002", "bef", "ribeiro2015")),
    "Pinus taeda": ("Pinus taeda", ("corte2012", "corte2012-mean", "corte2012-ipcc", "schikowski2013")),
    "Pinus radiata": ("Pinus radiata", ("schikowski2013", "corte2012-mean")),
    "Cerrado": ("cerrado", ("ribeiro2011", "chave2014")),
    "Tectona grandis": ("teca", ("perez2003", "chave2014")),
    "Castanea sativa": ("castanheiro", ("ruiz-peinado2011",)),
    "Quercus pyrenaica": ("Quercus pyrenaica", ("ruiz-peinado2011",)),
}
OWN = {("Soares2002", "soares2002"), ("Ribeiro2011", "ribeiro2011")}
FEWEST = 5


def felled_trees() -> pd.DataFrame:
    trees = read("felled_trees.csv")
    # One study felled two species.
    trees.loc[trees.study == "Salazar2010", "study"] += ", " + trees.species.str.split().str[0]
    own = pd.read_csv(ROOT / "tests/data/soares2002_trees.csv")
    above = 2 * (own.c_stem + own.c_branch + own.c_leaf)
    own = own[["dap", "ht"]].assign(study="Soares2002", species="Eucalyptus grandis", above_kg=above)
    return pd.concat([trees, own], ignore_index=True)


def _estimate(trees: pd.DataFrame, species: str, model: str) -> pd.DataFrame:
    stands = trees[["dap", "ht", "age", "density"]].dropna(axis=1, how="all").assign(species=species, n=TREES, area=1)
    options = {"pools": "above", "age_unit": "years", "rows": "stands", "draws": 4000}
    return standalone.estimate(stands, model=model, **options)  # type: ignore[arg-type]


def tree_rows() -> Iterator[AccuracyRow]:
    for (study, species), trees in felled_trees().groupby(["study", "species"]):
        name, models = TRIED.get(species, ("", ()))
        for model in models:
            result = _estimate(trees, name, model)
            known, outside = result.c_tha.notna(), result.c_notes.fillna("").str.contains("out_of_range")
            for part, chosen in (("in", known & ~outside), ("out", known & outside)):
                if chosen.sum() >= FEWEST:
                    yield _tree_row(trees[chosen], name, model, study, part)


def _tree_row(trees: pd.DataFrame, species: str, model: str, study: str, part: str) -> AccuracyRow:
    result = _estimate(trees, species, model)
    predicted, totals = result.agb_tha * 1000 / TREES, result.attrs["totals"]
    truth = totals["total_c_t"] * trees.above_kg.sum() / predicted.sum()
    return AccuracyRow(
        model=model,
        tested_on="trees",
        data=study,
        part=part,
        count=len(trees),
        own=(study, model) in OWN,
        bias_pct=round(100 * (predicted.sum() / trees.above_kg.sum() - 1), 1),
        rmse_pct=_rmse(predicted, trees.above_kg),
        covered=bool(totals["low_c_t"] <= truth <= totals["high_c_t"]),
    )


def _rmse(predicted: pd.Series, observed: pd.Series) -> float:
    return round(100 * math.sqrt(((predicted - observed) ** 2).mean()) / observed.mean(), 1)


def next_visits(plots: pd.DataFrame, **options: str) -> pd.DataFrame:
    """Each visit, with the volume that was measured at the next and the one that is projected for it."""
    plots = plots.sort_values(["plot", "age"])
    later = plots.groupby("plot")[["age", "volume"]].shift(-1).dropna()
    stands = plots.loc[later.index].drop(columns="plot").assign(species="urograndis")
    # All are taken to one day, from as long before it as their next visit came after.
    stands["measured"] = pd.Timestamp("2030-01-01") - pd.to_timedelta(((later.age - stands.age) * 365.25).round(), "D")
    result = standalone.project(stands, to_date="2030-01-01", age_unit="years", **options)  # type: ignore[arg-type]
    outside = result.c_notes.fillna("").str.contains("out_of_range")
    return stands.assign(observed=later.volume, predicted=result.vol_m3ha, outside=outside).dropna(subset="predicted")


def growth_rows(folder: Path) -> Iterator[AccuracyRow]:
    companies = remeasured_plots()
    for name, plots in companies.items():
        standalone.fit("curve", plots, folder / f"{name}.toml", age_unit="years")
    for name, plots in companies.items():
        (other,) = set(companies) - {name}
        for label, options, own in (
            ("curve-eucalyptus-br", {}, True),
            ("clutter-eucalyptus-br", {"growth_model": "clutter-eucalyptus-br"}, name == "exfm17"),
            (f"fit curve on {other}", {"growth_model": str(folder / f"{other}.toml")}, False),
        ):
            visits = next_visits(plots, **options)
            for part, chosen in (("all", visits), ("in", visits[~visits.outside]), ("out", visits[visits.outside])):
                if len(chosen) >= FEWEST and (part == "all" or len(chosen) <= len(visits) - FEWEST):
                    yield _growth_row(chosen, label, name, part, own)


def _growth_row(visits: pd.DataFrame, model: str, data: str, part: str, own: bool) -> AccuracyRow:
    gains = (visits.predicted - visits.volume).sum() / (visits.observed - visits.volume).sum()
    return AccuracyRow(
        model=model,
        tested_on="plots",
        data=data,
        part=part,
        count=len(visits),
        own=own,
        bias_pct=round(100 * (gains - 1), 1),
        rmse_pct=_rmse(visits.predicted, visits.observed),
        covered=None,
    )


def fill_biases() -> dict[str, float]:
    """In per cent, for the visits under 2.5 years when only the older ones are measured."""
    biases = {}
    for name, plots in remeasured_plots().items():
        stands = plots.drop(columns="plot").assign(species="urograndis")
        truth = standalone.estimate(stands, age_unit="years", model="bef")
        young = stands.age < 2.5
        stands.loc[young, stands.columns.difference(["age", "species"])] = math.nan
        filled = standalone.estimate(stands, age_unit="years", model="bef", fill=True)
        biases[name] = 100 * (filled.c_tha[young].sum() / truth.c_tha[young].sum() - 1)
    return biases


def transfer_pct(rows: list[AccuracyRow]) -> float:
    """The root mean square of the log ratio of the totals: in range, on others' trees, and each study alike."""
    table = pd.DataFrame(
        [row for row in rows if row["tested_on"] == "trees" and row["part"] == "in" and not row["own"]]
    )
    return 100 * math.sqrt((np.log1p(table.bias_pct / 100) ** 2).groupby(table.data).mean().mean())


def measure() -> list[AccuracyRow]:
    with tempfile.TemporaryDirectory() as folder:
        return sorted([*tree_rows(), *growth_rows(Path(folder))], key=lambda row: (row["model"], row["data"]))


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    measured = measure()
    FILE.write_text("[\n" + ",\n".join(map(json.dumps, measured)) + "\n]\n", encoding="utf-8")
    write_page(measured, transfer_pct(measured), fill_biases())
