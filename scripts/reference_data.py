"""Other people's measurements, from the folder that the tests use too."""

import os
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parent.parent
FOLDER = Path(os.environ.get("STANDCARBON_TEST_DATA", ROOT.parent / "shared" / "data"))


def read(name: str, **options: str) -> pd.DataFrame:
    if not (FOLDER / name).exists():
        raise SystemExit(f"{FOLDER / name} is missing. Set STANDCARBON_TEST_DATA to the folder of reference data.")
    return pd.read_csv(FOLDER / name, **options)


def remeasured_plots() -> dict[str, pd.DataFrame]:
    """Two companies' eucalyptus plots, in the product's names and units."""
    ifc = read("manejo_plantadas/ifc.csv", sep=";", decimal=",")
    ifc = ifc.assign(plot=ifc.talhao.astype(str) + "/" + ifc.parcela.astype(str), age=ifc.idade / 12)
    ifc = ifc.rename(columns={"ab": "ba", "vtcc": "volume"})[["plot", "age", "ba", "hdom", "volume"]]
    exfm = read("forestmangr/exfm17.csv").rename(columns={"B": "ba", "DH": "hdom", "V": "volume", "S": "site"})
    return {"ifc": ifc, "exfm17": exfm.assign(age=exfm.age / 12)[[*ifc.columns, "site"]]}
