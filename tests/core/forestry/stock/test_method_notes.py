"""No stand changes its method quietly."""

import json
import math

import pandas as pd
import pytest

from standcarbon import standalone
from support import EUCALYPTUS, EUCALYPTUS_STOCK, stand, with_default_roots, written

WEIGHED = EUCALYPTUS | {"volume": 200, "densidade_basica": 0.5, "area": 10, "talhao": "A"}


def test_an_empty_cell_is_named():
    rows = [{"especie": "pinaster", "H dom": hdom, "volume": 230} for hdom in (18, None)]
    result = standalone.estimate(pd.DataFrame(rows))
    assert result.c_status.tolist() == ["ok", "warning"]
    assert "weaker_model(H dom: faias2009)" in result.c_notes[1]
    assert stand(especie="pinaster", volume=230).c_status == "ok"


def test_measured_volume_and_density_come_first():
    row = stand(**WEIGHED)
    assert (row.c_model, row.c_tha) == ("bef", pytest.approx(with_default_roots(200 * 0.5 * 1.15)))
    assert stand({"model": "soares2002"}, **WEIGHED).c_tha == pytest.approx(EUCALYPTUS_STOCK)
    assert "weaker_model(densidade_basica: bef)" in stand(**WEIGHED | {"densidade_basica": None}).c_notes


def test_a_run_by_the_first_rules_repeats_to_its_total(tmp_path):
    source, out = tmp_path / "in.csv", tmp_path / "out.csv"
    pd.DataFrame([WEIGHED]).to_csv(source, index=False)
    standalone.estimate(source, out, model="soares2002")
    record = json.loads((tmp_path / "out.csv.run.json").read_text(encoding="utf-8"))
    del record["rules"], record["options"]["model"]
    written(tmp_path / "out.csv.run.json", json.dumps(record))
    standalone.estimate(source, tmp_path / "again.csv", repeat=out)
    assert standalone.estimate(source, repeat=tmp_path / "again.csv").c_tha[0] == pytest.approx(EUCALYPTUS_STOCK)


@pytest.mark.parametrize(("volume", "warns"), [(200, False), (300, True), (110, True)])
def test_the_density_that_an_equation_implies(volume, warns):
    """The stem of this stand is 88 t/ha."""
    assert ("implied_density" in stand(**EUCALYPTUS, volume=volume).c_notes) == warns


def test_stands_measured_over_a_year_apart():
    days = ("01/06/2019", "01/01/2024", "01/06/2024")
    stands = pd.DataFrame([EUCALYPTUS | {"area": 1, "data_medicao": day, "idade_anos": 2} for day in days])
    assert standalone.estimate(stands).c_notes.str.contains("dates_apart").tolist() == [True, False, False]
    assert not standalone.project(stands, to_date="01/06/2024").c_notes.str.contains("dates_apart").any()


def test_a_mean_tree_for_a_native_forest():
    assert "mean_tree" in stand(species="nativa", dap=18, ht=12, n=1200, densidade_basica=0.6).c_notes


@pytest.mark.parametrize(("measured", "warns"), [(slice(-8, None), True), (slice(None, None, 3), False)])
def test_heights_from_thick_trees_alone(measured, warns):
    trees = pd.DataFrame({"parcela": 1, "dap": [10 + 0.4 * place for place in range(30)]})
    trees["ht"] = (30 * (-6 / trees.dap).map(math.exp))[measured]
    assert ("dominant_heights" in standalone.plots(trees, species="urograndis", plot_area=300).c_notes[0]) == warns


def test_a_volume_class_is_the_whole_plots():
    rows = [(1, name, 20, 14, 0.2) for name in ("pinheiro-bravo", "sobreiro") for _ in range(7)]
    trees = pd.DataFrame(rows, columns=["parcela", "especie", "dap", "ht", "volume_arvore"])
    result = standalone.plots(trees, plot_area=400, model="ipcc2006", zone="subtropical-dry", pools="above")
    assert result.c_tha[0] == pytest.approx((35 * 0.6 + 35 * 0.8) * 0.47)


@pytest.mark.parametrize(
    ("before", "after", "options", "what"),
    [
        ({"volume": 200}, {"volume": 200, "densidade_basica": 0.54}, {}, "density"),
        ({"volume": 200}, {"volume": 200}, {"set": {"bef": 1.3}}, "bef"),
        ({"volume": 200}, {"dap": 15, "ht": 23, "n": 1100}, {}, "bef -> soares2002"),
        ({"dap": 15, "ht": 23, "n": 1100}, {"dap": 15, "ht": 23, "espacamento": "3x2"}, {}, "inputs"),
    ],
)
def test_a_change_of_method_is_not_growth(before, after, options, what):
    def estimate(first, volume, **more):
        rows = [{"talhao": "A", **first}, {"talhao": "B", "volume": volume}]
        return standalone.estimate(pd.DataFrame(rows).assign(especie="urograndis", area=10), **more)

    old, new = estimate(before, 100), estimate(after, 150, **options)
    change = standalone.change(old, new, years=1)
    totals, differences = change.attrs["totals"], new.c_t - old.c_t
    assert f"model_differs({what})" in change.c_notes[0]
    assert (change.c_part[0], change.method_t[0]) == ("method_differs", pytest.approx(differences[0]))
    assert (totals["change_c_t"] or 0) == pytest.approx(0 if options else differences[1])
    assert (totals["change_c_t"] or 0) + totals["method_c_t"] == pytest.approx(totals["total_change_c_t"])
