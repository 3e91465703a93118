"""Made-up files shaped like real ones, with results that were worked out apart from the product."""

import shlex
import tomllib

import pandas as pd
import pytest

from standcarbon import standalone
from support import ROOT

FOLDER = ROOT / "tests/data/cases"
CASES = tomllib.loads((FOLDER / "cases.toml").read_text(encoding="utf-8"))["tables"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["run"].split()[1])
def test_case(cli, case, tmp_path):
    words = [FOLDER / word if (FOLDER / word).exists() else word for word in shlex.split(case["run"])]
    out = tmp_path / "out.csv"
    of_stands = words[0] == "plots" and "total" in case
    outputs = ["-o", tmp_path / "plots.csv", "--stands-output", out] if of_stands else ["-o", out]
    status, log = cli(*words, *outputs)
    if status == 2 and case.get("may_stop"):
        assert "--" in log.split("Error:")[1]
        return
    result = pd.read_csv(out)
    assert result.c_t.sum() == pytest.approx(case.get("total", result.c_t.sum()), rel=0.005)
    assert result.c_tha.mean() == pytest.approx(
        case.get("mean", result.c_tha.mean()), rel=0.005, nan_ok="mean" not in case
    )
    assert "ok" not in result.c_status[case.get("not_ok", [])].tolist()


def test_a_yield_table_with_a_column_for_each_site():
    table = pd.read_csv(FOLDER / "yield-by-site.csv", sep=None, engine="python")
    long = table.melt(table.columns[0], var_name="site", value_name="volume")
    long["site"] = long.site.str.extract(r"(\d+)")[0].astype(int)
    stands = pd.DataFrame([{"species": "urograndis", "age": 3, "site": long.site.mean(), "area": 1}])
    wide = standalone.project(stands, years=2, yield_table=FOLDER / "yield-by-site.csv")
    assert wide.c_tha[0] == pytest.approx(standalone.project(stands, years=2, yield_table=long).c_tha[0])
    assert wide.c_tha[0] > 0


def test_a_bitterlich_point_whose_diameter_is_called_di():
    trees = pd.read_csv(FOLDER / "baf-already-given.csv")
    assert standalone.plots(trees, baf=2, species="urograndis").ba.tolist() == pytest.approx([2 * len(trees)])


def test_native_trees_of_any_name():
    assert standalone.plots(FOLDER / "native-names.csv", species="nativa").c_tha.mean() == pytest.approx(
        36.04, abs=0.01
    )
