"""A layer that is not what a command needs is refused, not computed from."""

import pytest

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "csv"])
@pytest.mark.parametrize("command", ["estimate", "check", "compare", "plots", "summarize", "report"])
def test_a_problem_layer_is_not_a_stand_layer(example, tmp_path, suffix, command):
    standalone.check(example / "stands.gpkg", tmp_path / f"p.{suffix}")
    with pytest.raises(StandCarbonError, match="list of problems"):
        getattr(standalone, command)(tmp_path / f"p.{suffix}")


def test_a_summary_is_not_a_stand_layer(example):
    by_species = standalone.summarize(standalone.estimate(example / "stands.gpkg"), by="species")
    with pytest.raises(StandCarbonError, match="table of totals"):
        standalone.estimate(by_species)


def test_a_batch_passes_over_a_problem_layer(example, tmp_path):
    standalone.check(example / "stands.gpkg", tmp_path / "in/problems.gpkg")
    (tmp_path / "in/stands.gpkg").write_bytes((example / "stands.gpkg").read_bytes())
    totals = standalone.batch(tmp_path / "in", tmp_path / "out")
    assert (totals["stands"], totals["files_failed"]) == (24, 0)


@pytest.mark.parametrize("name", ["c.gpkg", "c.csv", None])
def test_one_result_twice_is_no_change(example, tmp_path, name):
    result = standalone.estimate(example / "stands.gpkg", name and tmp_path / name)
    with pytest.raises(StandCarbonError, match="given as both results"):
        standalone.change(*[tmp_path / name if name else result] * 2)


def test_in_the_toolbox(toolbox, example, tmp_path):
    from qgis.core import QgsVectorLayer

    problems = toolbox("check", INPUT=example / "stands.gpkg")["OUTPUT"]
    with pytest.raises(Exception, match="list of problems"):
        toolbox("estimate", INPUT=problems)
    in_memory = toolbox("estimate", INPUT=example / "stands.gpkg")["OUTPUT"]
    path = toolbox("estimate", INPUT=example / "stands.gpkg", OUTPUT=tmp_path / "c.shp")["OUTPUT"]
    for before, after in ((in_memory, in_memory), (QgsVectorLayer(path, "one"), QgsVectorLayer(path, "other"))):
        with pytest.raises(Exception, match="given as both results"):
            toolbox("change", BEFORE=before, AFTER=after)
    assert toolbox("change", BEFORE=in_memory, AFTER=path)["CHANGE_C_T"] == pytest.approx(0, abs=1e-6)
