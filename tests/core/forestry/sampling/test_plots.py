import math
import shutil

import numpy as np
import pandas as pd
import pytest
import shapely

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from standcarbon.core.forestry.sampling.statistics import Design, Estimate, Stratum, estimate
from support import SQUARE_HECTARES, estate, shared, square, stand, with_default_roots

# A tree holds its diameter in kg C, so that every figure can be checked by eye.
PLAIN = {"formula": "dap", "formula_unit": "kg C/tree", "formula_covers": "total", "plot_area": 100}
WITH_AREA = ("talhao", "parcela", "dap", "cat", "area")


def sheet(*rows, columns=("talhao", "parcela", "dap", "cat")):
    return pd.DataFrame([dict(zip(columns, row, strict=False)) for row in rows])


def error_row(result, level, quantity="vol_m3ha"):
    return result.attrs["summary"].frame.query("level == @level and quantity == @quantity").iloc[0]


def soares_above(dap, ht):
    coefficients = ((-6.609865, 1.661056, 1.851121), (-1.695267, 3.888792, -2.492777), (-6.649474, 2.273838, 0.155153))
    return sum(math.exp(a) * dap**b * ht**c for a, b, c in coefficients)


def test_exfm9_plot_1():
    result = standalone.plots(shared("forestmangr/exfm9.csv"), species="urograndis")
    row, trees = result.iloc[0], pd.read_csv(shared("forestmangr/exfm9.csv")).query("PLOT == 1")
    assert [row.dap, row.dg, row.hdom, row.ba] == pytest.approx([14.1722, 14.2196, 25.04, 17.6450], abs=6e-5)
    assert row.volume == pytest.approx(204.3245, abs=2e-4)
    assert row.n == pytest.approx(trees.DBH.count() / 0.081)
    assert error_row(result, "stratified").area_ha == 96


def test_exfm4_and_exfm2():
    row = error_row(standalone.plots(shared("forestmangr/exfm4.csv"), sampling="forester"), "simple")
    assert [row["mean"] * 0.3, row.std_error * 0.3, row.error_pct] == pytest.approx([33.12, 2.7595, 17.1957], abs=6e-5)
    assert row.meets_10 == "no"
    row = error_row(standalone.plots(shared("forestmangr/exfm2.csv"), sampling="forester"), "stratified")
    assert [row["mean"] / 10, row.std_error / 10, row.error_pct] == pytest.approx([10.6471, 0.2341, 4.4044], abs=6e-5)
    row = error_row(standalone.plots(shared("forestmangr/exfm2.csv")), "stratified")
    assert [row["mean"], row.error_pct] == pytest.approx([106.4706, 3.9456], abs=6e-5)


def test_fustes_runs_as_it_is_in_both_doors(cli, toolbox, tmp_path):
    source, outputs = shared("dendrometria/fustes_aula2.csv"), [tmp_path / name for name in ("p.csv", "s.csv")]
    status, log = cli("plots", source, "--model", "soares2002", "-o", outputs[0], "--stands-output", outputs[1])
    plots, stands = map(pd.read_csv, outputs)
    trees = pd.read_csv(source, sep=";", decimal=",").query("cat not in ('Falha', 'Morta') and dap > 0")
    assert status == 0
    assert plots.set_index("plot").n.sort_index().tolist() == pytest.approx(
        (25 * trees.groupby("parcela").size()).tolist()
    )
    assert "Heights filled from a fit" in log
    assert "Unknown condition codes" in log
    assert stands.c_area_ha.sum() == pytest.approx(392.01)
    assert toolbox("plots", INPUT=source, MODEL="soares2002")["TOTAL_C_T"] == pytest.approx(stands.c_t.sum())


def with_moments(mean, deviation, count):
    values = np.arange(count, dtype=float)
    return mean + deviation * (values - values.mean()) / values.std(ddof=1)


def test_the_two_examples_of_ar_tool14():
    assert estimate([Stratum(with_moments(45.328, 12.776, 34))], Design()).error_pct == pytest.approx(8.18, abs=0.005)
    assert Estimate(10, 60, 9, 1).conservative == pytest.approx(57.75)
    assert [Estimate(10, 100, u, 1).discount_pct for u in (10, 10.1, 20, 30, 30.1)] == [0, 25, 50, 75, 100]


def test_plots_needed():
    strata = [Stratum(with_moments(100, s, 5), area, area * 20) for s, area in ((20, 30), (60, 10))]
    # Σws = 30, Σws² = 1200, N = 800, E = 10. With z, n = 23.4; so once more with t(23) = 1.714, n = 25.3.
    assert estimate(strata, Design()).needed == (13, 13)


def test_the_90_per_cent_interval_covers_the_truth():
    random = np.random.default_rng(7)
    forests = [random.gamma(shape, 6, size) for shape, size in ((9, 6000), (16, 3000), (25, 1000))]
    truth = np.concatenate(forests).mean()
    samples = (estimate([Stratum(random.choice(f, 10), len(f)) for f in forests], Design()) for _ in range(3000))
    assert np.mean([abs(each.mean - truth) <= each.half_width for each in samples]) == pytest.approx(0.9, abs=0.02)


def test_gaps_dead_trees_unknown_codes_and_empty_plots():
    rows = [
        ("a", 1, 10, "Normal"),
        ("a", 1, 20, "Morta"),
        ("a", 1, 0, None),
        ("a", 1, 12, "Bifurcada"),
        ("a", 1, 8, "7"),
    ]
    trees = sheet(*rows, ("a", 2, None, "Falha"), ("a", 2, 15, "M"), ("b", 1, 4, "N"), ("b", 1, "x", "N"))
    result = standalone.plots(trees, **PLAIN)
    assert result.c_tha.tolist() == pytest.approx([3, 0, math.nan], nan_ok=True)
    assert "unknown_code(7)" in result.c_notes[0]
    stands = result.attrs["stands_output"].frame
    assert stands.c_tha[0] == pytest.approx(1.5)
    assert "unreadable(dap=x)" in stands.c_notes[1]
    assert standalone.plots(trees, **PLAIN, code={"07": "morta"}, min_dap=11).c_tha[0] == pytest.approx(1.2)


def test_a_column_of_any_name_is_the_condition_if_it_holds_only_its_words(caplog):
    trees = sheet(("a", 1, 20, "Normal"), ("a", 1, 30, "Morta"), ("a", 1, None, "Falha"), ("a", 1, 21, "Dominante"))
    with caplog.at_level("INFO", "standcarbon"):
        result = standalone.plots(trees.rename(columns={trees.columns[3]: "Código"}), **PLAIN)
    assert result.c_tha.tolist() == standalone.plots(trees, **PLAIN).c_tha.tolist()
    assert "condition = 'Código'" in caplog.text and "Not used" not in caplog.text


def test_d_is_dominant_only_for_thick_trees():
    result = standalone.plots(sheet(("a", 1, 20, "N"), ("a", 1, 8, "D"), ("a", 1, 21, "N")), **PLAIN)
    assert "unknown_code(D)" in result.c_notes[0]


def test_carbon_is_summed_tree_by_tree_and_roots_come_after():
    trees = sheet((1, 10 * math.pi, 15), (1, 20 * math.pi, 26), columns=("parcela", "cap", "ht"))
    row = standalone.plots(trees, species="urograndis", plot_area=20).iloc[0]
    above = (soares_above(10, 15) + soares_above(20, 26)) / 2
    assert row.c_tha == pytest.approx(with_default_roots(above / 0.5, 0.5))
    assert [row.n, row.dap, row.dg, row.hdom] == pytest.approx([1000, 15, math.sqrt(250), 26])


def test_bitterlich():
    row = standalone.plots(sheet(("a", 1, 10), ("a", 1, 20)), **PLAIN | {"baf": 2}).iloc[0]
    each = [2 / (math.pi * radius**2) for radius in (0.05, 0.1)]
    assert [row.ba, row.n, row.c_tha] == pytest.approx([4, sum(each), (10 * each[0] + 20 * each[1]) / 1000])


def test_stems_side_by_side_and_only_the_latest_visit():
    columns = ("parcela", "dap1", "dap2", "data")
    rows = [(1, 10, 5, "01/02/2024"), (1, 20, None, "02/02/2024"), (1, 8, None, "01/02/2023")]
    assert standalone.plots(sheet(*rows, columns=columns), **PLAIN).c_tha.tolist() == pytest.approx([3.5])


def test_each_species_of_a_plot_takes_its_own_model_and_density():
    columns = ("parcela", "especie", "dap", "ht", "densidade básica")
    trees = sheet((1, "urograndis", 15, 23, 0.5), (1, "bracatinga", 11, 13, 0.7), columns=columns)
    row = standalone.plots(trees, plot_area=10, pools="above").iloc[0]
    assert row.c_tha == pytest.approx(soares_above(15, 23) + 47.85348 / 2 / 1.18)
    assert row.c_model == "mognon2013+soares2002"
    row = standalone.plots(trees.drop(columns="especie"), plot_area=10, model="chave2014").iloc[0]
    assert row.agb_tha == pytest.approx(0.0673 * ((0.5 * 225 * 23) ** 0.976 + (0.7 * 121 * 13) ** 0.976))


def test_missing_heights_come_from_the_curve():
    trees = pd.DataFrame({"parcela": 1, "dap": np.linspace(8, 20, 12)})
    trees["ht"] = 30 * np.exp(-5 / trees.dap)
    result = standalone.plots(trees.assign(ht=trees.ht.where(trees.index % 3 > 0)), species="urograndis", plot_area=120)
    assert result.ht[0] == pytest.approx(trees.ht.mean())
    assert "heights_filled(33%)" in result.c_notes[0]


def test_to_stands_with_a_stratum_mean_and_a_single_plot():
    stands = estate([{"talhao": name, "estrato": stratum} for name, stratum in zip("abcde", "11123", strict=True)])
    trees = sheet(
        *[
            (stand, plot, dap)
            for stand, plot, dap in (("a", 1, 10), ("a", 2, 20), ("b", 1, 30), ("d", 1, 9))
            for _ in range(3)
        ]
    )
    result = standalone.plots(trees, stands=stands, **PLAIN)
    out = result.attrs["stands_output"].frame
    assert out.c_t.tolist() == pytest.approx([c * SQUARE_HECTARES for c in (4.5, 9, 6, 2.7, math.nan)], nan_ok=True)
    assert [notes and notes.split("(")[0] for notes in out.c_notes] == [
        None,
        "one_plot",
        "stratum_mean",
        "one_plot",
        "no_plots",
    ]
    assert out.c_err_pct[0] == pytest.approx(100 * 6.313752 * 1.5 / 4.5)
    row = error_row(result, "stratified", "c_tha")
    assert math.isnan(row.error_pct)
    assert row.note == "one_plot"


def test_plots_go_to_stands_by_location():
    places = [square(index).centroid for index in (1, 1, 0)] + [shapely.Point(0, 7e6)]
    summaries = estate(
        [{"parcela": n, "n": 1000, "dap": dap} for n, dap in enumerate((10, 20, 30, 35))], places
    ).to_crs(4326)
    table = pd.DataFrame(summaries.drop(columns="geometry")).assign(lon=summaries.geometry.x, lat=summaries.geometry.y)
    for source in (summaries, table):
        result = standalone.plots(source, stands=estate([{"id": "a"}, {"id": "b"}]), **PLAIN)
        assert result.attrs["stands_output"].frame.c_tha.tolist() == pytest.approx([30, 15])
        assert "Plots in no stand" in result.attrs["standcarbon"]["warnings"][0]


def test_the_stands_are_a_normal_result(cli, example, tmp_path):
    out = tmp_path / "stands.gpkg"
    cli(
        "plots",
        example / "ficha_de_campo.csv",
        "--stands",
        example / "stands.gpkg",
        "-o",
        tmp_path / "p.csv",
        "--stands-output",
        out,
    )
    projected = standalone.project(out, years=0)
    assert projected.ba_m2ha[1] == pytest.approx(projected.ba[1])
    assert projected.age_proj[1] == 4
    assert standalone.change(out, shutil.copy(out, tmp_path / "later.gpkg")).attrs["totals"]["change_c_t"] == 0


def test_refusals():
    with pytest.raises(StandCarbonError, match=r"--plot-area.* or .*--baf"):
        standalone.plots(sheet(("a", 1, 10), ("a", 1, 12)))
    with pytest.raises(StandCarbonError, match="--field plot=COLUMN"):
        standalone.plots(pd.DataFrame({"talhao": ["a", "b", "c"], "dap": [10, 12, 14]}), plot_area=100)
    with pytest.raises(StandCarbonError, match="No plot matches"):
        standalone.plots(sheet(("a", 1, 10), ("a", 1, 12)), stands=estate([{"id": "z"}]), **PLAIN)


def test_the_conservative_total_is_discounted():
    """Plots of 8, 10 and 12 t C/ha on 50 ha: t is 2.919986, the error 33.7 %, and the whole half-width is taken off."""
    trees = sheet(*(("A", plot, dap, "n", 50) for plot, dap in enumerate((80, 100, 120))), columns=WITH_AREA)
    result = standalone.plots(trees, **PLAIN)
    expected = (10 - 2.919986 * 2 / math.sqrt(3)) * 50
    row = error_row(result, "simple", "c_tha")
    assert [row.total, row.disc_pct, row.safe_total] == pytest.approx([500, 100, expected])
    assert result.attrs["totals"]["conservative_c_t"] == pytest.approx(expected)


def test_dominant_height_is_that_of_the_100_thickest_trees_per_hectare():
    """On 200 m² those are two trees."""
    trees = pd.DataFrame({"parcela": 1, "dap": [14, 20, 16, 18, 12], "ht": [19, 26, 21, 24, 17]})
    assert standalone.plots(trees, **PLAIN | {"plot_area": 200}).hdom[0] == pytest.approx(25)


@pytest.mark.parametrize("order", [1, -1])
def test_each_tree_has_its_own_diameter_under_cork(order):
    trees = pd.DataFrame({"plot": 1, "dap": [15, 30, 50], "dug": [12, 26, 45], "ht": [6, 9, 12]})[::order]
    trees["tree_volume"], options = trees.dap**2 / 2500, {"plot_area": 400, "pools": "above"}
    by_tree = standalone.plots(trees, formula="0.1 * dug^2", formula_unit="kg/tree", **options)
    assert by_tree.agb_tha[0] == pytest.approx(0.1 * (12**2 + 26**2 + 45**2) * 25 / 1000)
    mean = stand({"pools": "above"}, species="sobreiro", volume=1.45 * 25, dug=math.sqrt((12**2 + 26**2 + 45**2) / 3))
    assert standalone.plots(trees, species="sobreiro", **options).c_tha[0] == pytest.approx(mean.c_tha)
