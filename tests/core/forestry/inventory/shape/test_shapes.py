"""The shapes that need no option, and what is said of them."""

import json
import math
import tomllib

import pandas as pd
import pytest
import shapely
from known_forest import BY_VOLUME

from standcarbon import standalone
from standcarbon.core.errors import InputError
from support import EUCALYPTUS, EUCALYPTUS_STOCK, ROOT, SQUARE_HECTARES, estate, saved, shared, square, stand, written

BY_DAP = {"formula": "dap", "formula_unit": "kg C/tree", "formula_covers": "total"}


@pytest.fixture
def table(tmp_path):
    return lambda text: written(tmp_path / "in.csv", text)


def test_the_sentence_is_in_the_log_the_check_the_record_and_the_report(cli, tmp_path):
    source, out = ROOT / "tests/data/cases/two-visits.csv", tmp_path / "out.csv"
    sentence = "a row is a tree in a plot of 90 m² at its latest of 2 visits; it is known by Talhão + Parcela"
    assert sentence in cli("estimate", source, "-o", out)[1]
    assert sentence in " ".join(cli("check", source)[1].split())
    assert json.loads(out.with_name("out.csv.run.json").read_text("utf-8"))["shapes"][0]["sentence"] == sentence
    assert sentence in standalone.report(out)
    assert "inputs are the same" in cli("estimate", source, "--repeat", out, "-o", tmp_path / "again.csv")[1]


def test_a_tree_list_in_the_toolbox(estimate):
    assert estimate(ROOT / "tests/data/cases/two-visits.csv").c_t.sum() == pytest.approx(1163.98, abs=0.01)


def test_unused_columns_are_named(table, estimate):
    estimate(table("talhao,especie,volume,dono\nA,urograndis,200,x"))
    assert "Not used: dono." in estimate.log


def test_a_census_has_no_plots(table):
    rows = "".join(f"A,0.5,{dap}\n" for dap in (20, 30, 40) * 50)
    assert standalone.estimate(table("talhao,area,dap\n" + rows), **BY_DAP).c_t.tolist() == pytest.approx([4.5])


def test_classes_written_as_limits(table):
    result = standalone.plots(table("parcela;classe dap;freq\n1;10-20;8\n1;20-30;4\n1;30-40;"), plot_area=100, **BY_DAP)
    assert result.c_tha.tolist() == pytest.approx([(8 * 15 + 4 * 25) / 10])


def test_a_class_column_of_any_name_is_known_by_the_basal_area(table):
    rows = "".join(f"{dap},{n},{n * math.pi * dap**2 / 40_000:.2f}\n" for dap, n in ((15, 300), (25, 120), (35, 40)))
    assert standalone.plots(table("CC,N/ha,AB\n" + rows), **BY_DAP).c_tha.tolist() == pytest.approx([8.9])


@pytest.mark.parametrize(
    ("header", "live", "dead"),
    [
        ("viva", "1", "0"),
        ("tombada", "", "x"),
        ("nome", "Ipê", "morta"),
        ("V/M", "V", "M"),
        ("fitossanidade", "sã", "seca"),
    ],
)
def test_ways_to_mark_the_dead(table, header, live, dead):
    rows = f"1,20,{live}\n1,30,{dead}\n1,40,{live}\n"
    assert standalone.plots(table(f"parcela,dap,{header}\n{rows}"), plot_area=100, **BY_DAP).c_tha[0] == pytest.approx(
        6
    )


def test_a_height_with_no_diameter_and_a_lone_tree_are_questioned(table):
    rows = "1,20,20\n" * 5 + "1,,21\n" + "2,20,20\n" * 5 + "3,20,20\n"
    notes = standalone.plots(table("parcela,dap,ht\n" + rows), plot_area=100, **BY_DAP).c_notes.fillna("")
    assert [("no_diameter" in each, "lone_tree" in each) for each in notes] == [
        (True, False),
        (False, False),
        (False, True),
    ]


def test_trees_of_many_ages_are_one_visit(table):
    rows = "".join(f"1,{age},20\n" for age in (20, 35, 41, 60, 62))
    assert standalone.plots(table("parcela,idade_anos,dap\n" + rows), plot_area=100, **BY_DAP).c_tha[
        0
    ] == pytest.approx(10)


def test_plots_laid_afresh_replace_the_stands_earlier_ones(table):
    text = "talhao,area,parcela,ano,volume\nA,2,1,2020,80\nA,2,2,2020,90\nA,2,3,2024,190\nA,2,4,2024,210"
    assert standalone.estimate(table(text), **BY_VOLUME).c_t.tolist() == pytest.approx([100])


def test_the_parts_of_a_stand_with_their_own_areas_add_up(table):
    result = standalone.estimate(table("talhao,parcela,area,volume\nA,a,3.2,100\nA,b,5,200"), **BY_VOLUME)
    assert result.c_t.tolist() == pytest.approx([80, 250])
    assert "duplicate_id" not in "".join(result.c_notes.fillna(""))


def test_a_polygon_repeated_by_a_join_counts_once():
    visits = estate([{"talhao": "A", "ano": year, "volume": year - 1900} for year in (2020, 2024)], [square()] * 2)
    result = standalone.estimate(visits.set_axis(["old", "new"]), **BY_VOLUME)
    assert result.c_t.to_dict() == pytest.approx({"new": 31 * SQUARE_HECTARES})


def test_a_mixed_stand_counts_its_area_once_and_reads_back(tmp_path):
    rows = pd.DataFrame({"talhao": "A", "especie": ["urograndis", "Pinus taeda"], "volume": [120, 40]})
    stands, out = saved(estate([{"talhao": "A"}]), tmp_path / "map.gpkg"), tmp_path / "out.gpkg"
    result = standalone.estimate(stands, out, table=rows, **BY_VOLUME)
    for each in (result, standalone.estimate(out, **BY_VOLUME)):
        assert each.c_t.tolist() == pytest.approx([30 * SQUARE_HECTARES, 10 * SQUARE_HECTARES])
        assert each.c_area_ha.sum() == pytest.approx(SQUARE_HECTARES)


def test_stands_of_one_number_in_two_projects_join_their_own_rows():
    stands = estate([{"projeto": name, "talhao": 1} for name in "XY"])
    rows = pd.DataFrame({"projeto": ["Y", "X"], "talhao": "01", "volume": [100, 200]})
    assert standalone.estimate(stands, table=rows, **BY_VOLUME).c_tha.tolist() == [50, 25]
    with pytest.raises(InputError, match="repeat between the values of 'projeto'"):
        standalone.estimate(stands, table=rows[:1].drop(columns="projeto"), **BY_VOLUME)


def test_a_basis_that_the_user_gave_is_kept_with_the_result(table, tmp_path):
    standalone.estimate(
        table("talhao,area,volume\nA,2,400"), tmp_path / "out.csv", per={"volume": "stand"}, **BY_VOLUME
    )
    assert standalone.estimate(tmp_path / "out.csv", **BY_VOLUME).c_t[0] == pytest.approx(100)


def test_the_volume_of_the_mean_tree(table):
    text = "talhao,dap,ht,n,volume\nA,15,23,1000,0.2\nB,16,24,1000,0.24"
    assert standalone.estimate(table(text), **BY_VOLUME).c_tha.tolist() == pytest.approx([50, 60])


@pytest.mark.parametrize(("name", "scale"), [("dap", 10), ("dap", 0.01), ("ht", 10), ("ht", 100)])
def test_a_unit_that_the_values_show(name, scale):
    rows = pd.DataFrame([EUCALYPTUS | {name: EUCALYPTUS[name] * scale}] * 3)
    assert standalone.estimate(rows).c_tha.tolist() == pytest.approx([EUCALYPTUS_STOCK] * 3)


def test_one_odd_value_fails_its_own_row():
    rows = pd.DataFrame([EUCALYPTUS, EUCALYPTUS, EUCALYPTUS | {"dap": 150}])
    assert standalone.estimate(rows).c_status.tolist() == ["ok", "ok", "failed"]


@pytest.mark.parametrize(("more", "stock"), [({}, math.nan), ({"obs": "Colhido"}, 0), ({"idade_anos": 0.5}, 0)])
def test_zeros_in_every_measure(more, stock):
    assert stand(species="urograndis", dap=0, ht=0, n=0, **more).c_tha == pytest.approx(stock, nan_ok=True)


def test_degrees_labelled_as_metres_are_refused_until_there_are_areas():
    stands = estate([EUCALYPTUS], [shapely.box(-51, -20, -50.997, -19.997)])
    with pytest.raises(InputError, match="coordinate system must be wrong"):
        standalone.estimate(stands)
    assert standalone.estimate(stands.assign(area=10)).c_t[0] == pytest.approx(10 * EUCALYPTUS_STOCK)
    assert standalone.estimate(stands.set_crs(4326, allow_override=True)).c_area_ha[0] == pytest.approx(10.4, abs=0.1)


@pytest.mark.parametrize(
    ("code", "name"), [("Pb", "pinaster"), ("Ec", "globulus"), ("Pm", "pinea"), ("Sb", "sobreiro"), ("Az", "azinheira")]
)
def test_portugals_codes(code, name):
    by_code, by_name = (
        stand(species=each, dap=25, dug=22, volume=120, ht=14, hdom=15, n=400, age=11).c_tha for each in (code, name)
    )
    assert by_code == by_name > 0


def test_a_clutter_fit_takes_figures_per_plot_to_the_hectare(tmp_path):
    plots = pd.read_csv(shared("forestmangr/exfm17.csv")).drop(columns="N")
    per_plot = plots.assign(B=plots.B * 0.05, V=plots.V * 0.05, plot_area=500)
    ours, theirs = (tomllib.loads(standalone.fit("clutter", each))["coefficients"] for each in (per_plot, plots))
    assert ours == pytest.approx(theirs)


def test_m_among_unknown_letters_is_not_taken_for_dead(table):
    result = standalone.plots(table("parcela,dap,qualidade\n1,20,B\n1,30,M\n1,40,R"), plot_area=100, **BY_DAP)
    assert (result.c_tha[0], result.c_status[0]) == (pytest.approx(9), "warning")


def test_a_later_rotation_replaces_an_older_stand(table):
    text = "talhao,area,rotacao,idade_anos,volume\nA,2,1,7,300\nA,2,2,3,100"
    assert standalone.estimate(table(text), **BY_VOLUME).c_t.tolist() == [50]


def test_a_second_species_under_the_first(table):
    text = "talhao,especie,area,volume\nA,Pb,10,100\n,Ec,,60\nB,Pb,4,200"
    totals = standalone.estimate(table(text), **BY_VOLUME).attrs["totals"]
    assert [totals["total_c_t"], totals["area_ha"]] == pytest.approx([600, 14])


def test_plots_with_a_row_for_each_species(table):
    text = "talhao,area,parcela,especie,volume\nA,2,1,Pb,100\nA,2,1,Ec,60\nA,2,2,Pb,200\nA,2,,,"
    assert standalone.estimate(table(text), **BY_VOLUME).c_t.tolist() == pytest.approx([90])


def test_a_polygon_repeated_for_each_plot(tmp_path):
    rows = [{"talhao": "A", "parcela": plot, "volume": 100 * plot} for plot in (1, 2)]
    path = saved(estate(rows, [square()] * 2), tmp_path / "joined.gpkg")
    with pytest.raises(InputError, match="--rows"):
        standalone.estimate(path, **BY_VOLUME)
    assert standalone.estimate(path, rows="plots", **BY_VOLUME).c_t.tolist() == pytest.approx([37.5 * SQUARE_HECTARES])


def test_a_class_under_a_mistyped_plot_is_questioned(table):
    rows = "n/a,10,4\n" + "".join(f"{plot},{dap},5\n" for plot in (1, 2) for dap in (15, 20, 25))
    assert "lone_tree" in standalone.plots(table("parcela,dap,freq\n" + rows), plot_area=100, **BY_DAP).c_notes[0]
