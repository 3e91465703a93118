"""Files that an earlier release stored still open whole."""

import json
import shutil

import pytest

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from support import EUCALYPTUS, ROOT, stand

FOLDER = ROOT / "tests/data/format1"
ABOVE_GROUND = 2 * 48.30496


def test_a_model_file():
    row = stand({"models": FOLDER / "model.toml"}, **EUCALYPTUS | {"species": "teca"})
    assert row.agb_tha == pytest.approx(0.05 * 15**2 * 23**0.8 * 1.1)


def test_a_result_is_reported_and_repeated():
    assert "48.305" in standalone.report(FOLDER / "result.csv")
    again = standalone.estimate(FOLDER / "stands.csv", repeat=FOLDER / "result.csv")
    assert again.c_t[0] == pytest.approx(ABOVE_GROUND)
    assert again.attrs["standcarbon"]["warnings"] == []


def test_the_report_of_a_stored_projection_does_not_repeat_a_withdrawn_claim():
    assert "had no bias" in (FOLDER / "projection.csv.run.json").read_text(encoding="utf-8")
    for page in (
        standalone.report(FOLDER / "projection.csv"),
        standalone.report(FOLDER / "result.csv", projection=FOLDER / "projection.csv"),
    ):
        assert "had no bias" not in page
        assert "RMSE of 19 %" in page
        assert "clutter-eucalyptus-br: On another estate" in page


def test_saved_options(tmp_path):
    (tmp_path / "in").mkdir()
    shutil.copy(FOLDER / "stands.csv", tmp_path / "in")
    totals = standalone.batch(tmp_path / "in", tmp_path / "out", options=FOLDER / "options.json")
    assert totals["total_c_t"] == pytest.approx(ABOVE_GROUND)


def test_a_newer_record_is_refused(tmp_path):
    (tmp_path / "r.json").write_text(json.dumps({"program": "standcarbon", "format": 2}))
    with pytest.raises(StandCarbonError, match="newer Stand Carbon"):
        standalone.estimate(FOLDER / "stands.csv", repeat=tmp_path / "r.json")
