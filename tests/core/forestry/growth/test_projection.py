"""Projections that start from the growth model's own figure."""

import math
from datetime import date

import numpy as np
import pandas as pd
import pytest

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from support import estate, saved, shared, with_default_roots, written

STAND = {"species": "urograndis", "idade_meses": 36, "ba": 15, "site": 27, "area": 2}


def project(rows=None, **options):
    return standalone.project(pd.DataFrame(rows or [STAND]), start="model", **options)


def volume_at(months, start=36, ba=15, site=27):
    ratio = start / months
    log_ba = ratio * math.log(ba) + 1.699198 * (1 - ratio) + 0.06490727 * (1 - ratio) * site
    return math.exp(1.261075 - 22.17197 / months + 0.03036532 * site + 1.226243 * log_ba)


def carbon_at(months):
    return with_default_roots(volume_at(months) * 0.45 * 1.15)


def test_worked_value():
    row = project(to_age=7).iloc[0]
    assert [row.ba_m2ha, row.vol_m3ha, row.age_proj] == pytest.approx([22.94247, 286.80234, 7], abs=6e-6)
    assert (row.g_model, row.c_model) == ("clutter-eucalyptus-br", "bef")
    assert row.c_tha == pytest.approx(with_default_roots(286.80234 * 0.45 * 1.15))
    assert "out_of_range(months 26-68)" in row.c_notes


def test_the_built_in_clutter_warns_on_every_use():
    result = project(years=1, series=True)
    assert (result.c_status[0], set(result.attrs["series"].frame.c_status)) == ("warning", {"warning"})
    assert "known_bias(clutter-eucalyptus-br)" in result.c_notes[0]
    assert "half the measured growth" in result.attrs["standcarbon"]["warnings"][0]
    assert "half the measured growth" in standalone.report(result).split("<h2")[1]


def test_the_stated_error_of_the_built_in_clutter_is_the_measured_one():
    visits = pd.read_csv(shared("manejo_plantadas/ifc.csv"), sep=";", decimal=",").sort_values("idade")
    following = visits.groupby(["talhao", "parcela"]).shift(-1)
    pairs = visits.assign(months=(following.idade - visits.idade).round(2), reached=following.vtcc).dropna()
    stands = pairs[["idade", "ab", "hdom"]].assign(species="urograndis")
    projected = pd.concat(
        standalone.project(stands.loc[group.index], years=months / 12, age_unit="months", start="model").vol_m3ha
        for months, group in pairs.groupby("months")
    )
    assert len(pairs) == 948
    assert (projected - pairs.vtcc).sum() / (pairs.reached - pairs.vtcc).sum() == pytest.approx(0.5, abs=0.02)
    assert ((projected - pairs.reached) ** 2).mean() ** 0.5 / pairs.reached.mean() == pytest.approx(0.19, abs=0.005)
    assert "RMSE of 19 %" in " ".join(standalone.models("clutter-eucalyptus-br").split())


def test_a_change_never_mixes_methods():
    row = project([STAND | {"volume": 90, "dap": 13, "ht": 18}], years=2).iloc[0]
    assert row.dc_t == pytest.approx(2 * (carbon_at(60) - carbon_at(36)))
    assert row.dco2e_t == pytest.approx(row.dc_t * 44 / 12)


def test_to_the_present_age_changes_nothing():
    row = project(to_age=3).iloc[0]
    assert [row.ba_m2ha, row.dc_t] == pytest.approx([15, 0])


def test_two_steps_equal_one():
    assert standalone.project(project(years=1.5), years=2.5, start="model").vol_m3ha[0] == pytest.approx(286.80234)


def test_months_years_and_dates_agree():
    plain = {name: value for name, value in STAND.items() if name != "idade_meses"}
    assert project([plain | {"age": 3}], years=4).vol_m3ha[0] == pytest.approx(286.80234)
    result = project([STAND | {"measured": day} for day in ("01/01/2024", "01/01/2026", None)], to_date="2028-01-01")
    assert result.vol_m3ha[:2].tolist() == pytest.approx([volume_at(84), volume_at(60)], rel=1e-3)
    assert result.date_proj[:2].tolist() == [date(2028, 1, 1)] * 2
    assert "missing_input(measured)" in result.c_notes[2]


def test_site_index_from_height_and_from_another_base_age():
    rows = [STAND | {"site": None, "hdom": 12.4, "idade_meses": 26.4, "ba": 5.7}]
    assert project(rows, years=1).site_m[0] == pytest.approx(18.97327, abs=1e-5)
    expected = 27 * math.exp(-19.11291 * (1 / 64 - 1 / 84))
    assert [project(years=1, site_age=age).site_m[0] for age in (7, "84 meses")] == pytest.approx([expected] * 2)


def test_gorgens_where_there_is_no_basal_area():
    row = project([STAND | {"ba": None, "site": 22}], to_age=7, pools="stem", set={"co2_factor": 3.67}).iloc[0]
    assert [row.co2e_tha, row.dco2e_tha] == pytest.approx([115.8802, 115.8802 - 53.3201], abs=1e-4)
    assert row.age_cross == pytest.approx(1075.872856 / 22 / 12, abs=1e-3)
    assert "no_site_curve" in project([STAND | {"ba": None}], years=1, site_age=7).c_notes[0]


def test_stands_that_get_no_number():
    rows = [STAND | row for row in ({"species": "Pinus taeda"}, {"species": "Toona"}, {"site": None}, {"ba": "x"})]
    result = project(rows, years=1, series=True)
    assert result[["c_tha", "dc_t", "ba_m2ha"]].isna().all(axis=None)
    assert [notes.split("(")[0] for notes in result.c_notes] == [
        "no_growth_model",
        "unknown_species",
        "missing_input",
        "unreadable",
    ]


@pytest.mark.parametrize(
    "options", [{}, {"years": 1, "to_age": 5}, {"to_date": "soon"}, {"years": 1, "growth_model": "bef"}]
)
def test_an_unclear_target_is_refused(options):
    with pytest.raises(StandCarbonError, match=r"--to-date|another kind"):
        project(**options)


def test_a_users_model_of_carbon(tmp_path):
    text = 'format = 1\nid = "c"\nkind = "growth"\nenters = "total"\nunit = "t C/ha"\n'
    model = written(
        tmp_path / "c.toml", text + '[growth]\nba = "start_ba * age / start_age"\n[equations]\ntotal = "2 * ba"'
    )
    row = project(years=3, models=model).iloc[0]
    assert [row.c_tha, row.dc_tha] == pytest.approx([60, 30])


def test_a_yield_table(tmp_path):
    table = written(tmp_path / "t.csv", "idade (anos);IS;volume\n10;20;100\n20;20;300\n10;30;200\n20;30;500\n")
    pine = {"species": "Pinus taeda", "idade_anos": 5, "site": 25}
    row = project([pine], to_age=15, yield_table=table).iloc[0]
    assert [row.vol_m3ha, row.c0_tha] == pytest.approx([275, 75 * 0.3817 * 1.47 * 1.17 * 0.41])
    row = project([pine], to_age=25, yield_table=table, model="ipcc2006", zone="subtropical-humid").iloc[0]
    assert row.vol_m3ha == 400
    assert "out_of_range(age 10-20)" in row.c_notes
    assert "class_step" in row.c_notes


def test_series_with_increments():
    result = project(
        [STAND | {"measured": "2025-06-01"}, STAND | {"species": "Toona"}], years=4, series=True, yearly=True
    )
    series = result.attrs["series"].frame
    own = series[series.stand == "#1"]
    assert own.year.tolist() == list(range(2025, 2030))
    assert own.c_tha.tolist() == pytest.approx([carbon_at(months) for months in range(36, 85, 12)])
    assert own.mai_m3ha.iloc[-1] == pytest.approx(286.80234 / 7)
    assert own.cai_m3ha.iloc[1] == pytest.approx((volume_at(48.01) - volume_at(47.99)) * 600, rel=1e-4)
    months = np.arange(20, 100, 0.01)
    assert result.age_cross[0] == pytest.approx(months[np.argmax([volume_at(m) / m for m in months])] / 12, abs=2e-3)
    last = result.attrs["yearly"].frame.iloc[-1]
    assert [last.c_t, last.left_out, last.left_ha] == pytest.approx([2 * carbon_at(84), 1, 2])


def test_rotations():
    rows = [STAND | {"corte": age} for age in (5, 2, None)]
    result = project(rows, years=8, harvest_age="corte", series=True)
    ages = result.attrs["series"].frame.groupby("stand").age_proj.agg(list).tolist()
    assert ages == [[3, 4, 5, 1, 2, 3, 4, 5, 1], [3, 1, 2, 1, 2, 1, 2, 1, 2], list(range(3, 12))]
    assert result.lta_tha[0] == pytest.approx(sum(carbon_at(12 * age) for age in range(1, 6)) / 6)
    assert math.isnan(result.lta_tha[2])
    assert "harvested(2)" in result.c_notes[0]
    assert "overdue" in result.c_notes[1]
    assert result.attrs["totals"]["long_term_average_c_t"] == pytest.approx(2 * result.lta_tha.sum())


def test_command_line_states_its_assumptions(cli, tmp_path):
    source = saved(estate([STAND]), tmp_path / "in.gpkg")
    status, log = cli(
        "project", source, "--years", 9, "--harvest-age", 7, "-o", tmp_path / "o.shp", "--chart", tmp_path / "c.png"
    )
    assert status == 0
    assert "Harvested wood" in log
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")


def test_the_series_plays_in_the_temporal_controller(processing, toolbox, tmp_path):
    from qgis.core import QgsDateTimeRange, QgsProject, QgsVectorLayerTemporalContext
    from qgis.PyQt.QtCore import QDateTime

    source = saved(estate([STAND | {"measured": "2025-06-01"}] * 2), tmp_path / "in.gpkg")
    parameters = {"INPUT": str(source), "TO_AGE": 7, "OUTPUT": "TEMPORARY_OUTPUT", "SERIES": str(tmp_path / "s.gpkg")}
    parameters["GROWTH_MODEL"] = "clutter-eucalyptus-br"
    assert processing.runAndLoadResults("standcarbon:project", parameters)["TOTAL_C_T"] == pytest.approx(
        4 * carbon_at(84)
    )
    (layer,) = [each for each in QgsProject.instance().mapLayers().values() if each.temporalProperties().isActive()]
    context = QgsVectorLayerTemporalContext()
    context.setLayer(layer)
    frame = QgsDateTimeRange(QDateTime(2027, 1, 1, 0, 0), QDateTime(2028, 1, 1, 0, 0), True, False)
    assert [f["year"] for f in layer.getFeatures(layer.temporalProperties().createFilterString(context, frame))] == [
        2027
    ] * 2
