"""The accuracy that is stated is the one that the product gives."""

import json
import tomllib

import pytest

from standcarbon.core.forestry.catalogue.accuracy import FILE
from standcarbon.core.forestry.stock.uncertainty import TRANSFER_PCT
from support import shared


@pytest.fixture(scope="module")
def measured():
    shared("felled_trees.csv")
    import accuracy

    return accuracy.measure()


def test_the_stored_rows_are_todays(measured):
    assert measured == [pytest.approx(row, abs=0.11) for row in json.loads(FILE.read_text(encoding="utf-8"))]


def test_the_error_of_carrying_a_model_is_the_measured_one(measured):
    import accuracy

    assert round(accuracy.transfer_pct(measured)) == TRANSFER_PCT


def test_the_interval_holds_four_studies_in_five(measured):
    held = [row["covered"] for row in measured if row["tested_on"] == "trees" and not row["own"]]
    assert sum(held) >= 0.8 * len(held) > 0


def test_either_companys_curve_predicts_the_others_plots(measured):
    rows = [row for row in measured if row["model"].startswith("fit curve") and row["part"] == "all"]
    assert [(abs(row["bias_pct"]) < 25, row["rmse_pct"] < 12) for row in rows] == [(True, True)] * 2


def test_the_built_in_curve_is_the_scripts(measured):
    import fit_eucalyptus_curve as script

    model = tomllib.loads(script.FILE.read_text(encoding="utf-8"))
    assert model["coefficients"] | model["errors"] == pytest.approx(script.numbers(), rel=1e-3)
