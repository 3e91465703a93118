"""Plots with a raster, against separate calculations."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely

from canopies import NORTH, WEST, made_farm, written_raster
from standcarbon import standalone
from standcarbon.core.forestry.sampling.canopy import cells
from standcarbon.core.forestry.sampling.canopy.predictors import of_cells, of_footprint
from standcarbon.core.ground.codes import parse_notes
from support import estate, shared


@pytest.fixture
def farm(tmp_path):
    return made_farm(tmp_path)


@pytest.mark.parametrize("is_small", [False, True])
def test_stands_map_and_total_agree_in_any_crs(farm, tmp_path, monkeypatch, is_small):
    plots, given, _, expected = farm
    if is_small:
        monkeypatch.setattr(cells, "_WINDOW_PIXELS", 700)
        monkeypatch.setattr(cells, "_KEPT_NUMBERS", 100)
        plots, given["stands"] = plots.to_crs(4326), given["stands"].to_crs(5880)
    result = standalone.calibrate(plots, map=tmp_path / "map.tif", summary=True, **given)
    assert result.c_tha.tolist() == pytest.approx(expected, rel=2e-3) and set(result.c_basis) == {"mapped"}
    with rasterio.open(tmp_path / "map.tif") as file:
        carbon, outside = file.read(masked=True)
        assert file.res == (20, 20) and set(np.unique(outside.compressed())) == {0, 1}
    rows = result.attrs["summary"].frame.set_index("level")
    assert (0.04 * carbon.sum(), rows.total["assisted"]) == pytest.approx([result.c_t.sum()] * 2, rel=1e-3)
    assert rows["mean"]["simple"] == pytest.approx(plots.carbon.mean()) and rows.std_error["assisted"] < 0.01


def test_a_cell_and_a_plot_on_it_see_the_same():
    values = np.random.default_rng(1).uniform(0, 9, (30, 100)).astype(np.float32)
    values[values > 8.9] = np.nan
    found, _ = of_cells(values.copy(), ("p90", "cover"))
    for row, pixels in enumerate(each[~np.isnan(each)] for each in values):
        plot = of_footprint(pixels, np.ones(len(pixels)))
        assert {name: found[name][row] for name in plot} == pytest.approx(plot, rel=1e-5)
        assert plot["p90"] == np.percentile(pixels, 90, method="inverted_cdf")


@pytest.mark.parametrize(("mark", "profile"), [(-1, {"nodata": -1}), (-9999, {}), (-99, {}), (255, {})])
def test_no_data_is_never_zero(farm, tmp_path, mark, profile):
    plots, given, heights, expected = farm
    heights[:, 180:], heights[180:, :] = mark, mark
    result = standalone.calibrate(
        plots, **given | {"raster": written_raster(tmp_path / "gaps.tif", heights, **profile)}
    )
    assert result.c_tha.tolist() == pytest.approx([expected[0], np.nan, expected[2], np.nan], rel=2e-3, nan_ok=True)
    assert "not_covered" in result.c_notes[1] and "partly_covered" in result.c_notes[2]


def test_a_coarse_raster_in_degrees(farm, tmp_path):
    plots, given, _, _ = farm
    west, _, _, north = given["stands"].to_crs(4326).total_bounds + np.array([-0.001, 0, 0, 0.001])
    slope = np.tile(10 + 0.5 * np.arange(30, dtype=np.float32), (30, 1))
    raster = written_raster(
        tmp_path / "coarse.tif", slope, crs=4326, transform=rasterio.Affine(0.00027, 0, west, 0, -0.00027, north)
    )

    def carbon(shapes):
        return 2 * (10 + 0.5 * ((shapes.centroid.to_crs(4326).x - west) / 0.00027 - 0.5))

    points = plots.assign(carbon=carbon(plots), geometry=plots.centroid)
    result = standalone.calibrate(points, plot_area=700, **given | {"raster": raster})
    assert result.c_tha.tolist() == pytest.approx(carbon(given["stands"]), rel=5e-3)
    assert result.attrs["totals"]["map_c_t"] == pytest.approx(result.c_t.sum(), rel=1e-3)


def test_roads_do_not_lower_the_stands_of_a_coarse_raster(farm, tmp_path):
    plots, given, heights, expected = farm
    coarse = written_raster(tmp_path / "coarse.tif", heights.reshape(20, 10, 25, 10).mean(axis=(1, 3)), 20)
    assert standalone.calibrate(plots, **given | {"raster": coarse}).c_tha.tolist() == pytest.approx(
        expected, rel=0.015
    )


def test_a_cut_stand_with_no_plot_is_zero_in_the_estimate(farm):
    plots, given, _, expected = farm
    cut = estate(
        pd.DataFrame({"talhao": ["E"], "especie": "Pinus taeda"}),
        [shapely.box(WEST + 230, NORTH - 390, WEST + 270, NORTH - 10)],
    )
    result = standalone.calibrate(plots, **given | {"stands": pd.concat([given["stands"], cut], ignore_index=True)})
    assert result.c_tha.tolist() == pytest.approx([*expected, 0], rel=2e-3) and "no_canopy" in result.c_notes[4]
    figures = result.attrs["totals"]
    assert (figures["assisted_c_t"], figures["map_c_t"]) == pytest.approx([result.c_t.sum()] * 2, rel=1e-3)


@pytest.mark.parametrize("unit", [1, 100])
def test_ground_with_no_canopy_holds_nothing_whatever_the_line(farm, tmp_path, unit):
    plots, given, heights, _ = farm
    plots = plots.assign(carbon=plots.carbon - 30)[:9]
    is_left = shapely.contains_xy(
        given["stands"].geometry[3], *np.meshgrid(WEST + 1 + 2 * np.arange(250), NORTH - 1 - 2 * np.arange(200))
    )
    whole, is_left[150:] = is_left.sum(), False
    heights[150:, 125:] = 0.05
    raster = written_raster(tmp_path / "half.tif", unit * heights)
    result = standalone.calibrate(plots, out := tmp_path / "out.gpkg", **given | {"raster": raster})
    assert result.c_tha[3] == pytest.approx((3 * heights[is_left] - 25).sum() / whole, rel=5e-3)
    assert "partly_bare(50 %)" in result.c_notes[3] and result.b1_mean[3] == pytest.approx(24 * unit, rel=5e-3)
    figures = result.attrs["totals"]
    assert (figures["assisted_c_t"], figures["map_c_t"]) == pytest.approx([result.c_t.sum()] * 2, rel=2e-3)
    assert "(fit + c_res_tha)" in standalone.explain(out, "D")


@pytest.mark.parametrize("is_empty", [False, True])
def test_plots_on_bare_ground_do_not_bend_the_fit(farm, tmp_path, caplog, is_empty):
    plots, given, heights, expected = farm
    heights[:100, :125], plots.loc[: 2 if is_empty else -1, "carbon"] = 0.05, 0
    raster = written_raster(tmp_path / "cut.tif", heights)
    result = standalone.calibrate(plots, summary=True, **given | {"raster": raster})
    assert result.c_tha.tolist() == pytest.approx([0, *expected[1:]], rel=2e-3) and "no_canopy" in result.c_notes[0]
    assert ("no canopy over these plots" in caplog.text) != is_empty
    alone = result.attrs["summary"].frame.set_index("level")["mean"]["simple"]
    assert alone == pytest.approx(plots.carbon[0 if is_empty else 3 :].mean())


def test_trees_that_the_fit_puts_below_zero_are_left_out(farm):
    plots, given, _, expected = farm
    result = standalone.calibrate(plots.assign(carbon=plots.carbon - 45)[3:], **given)
    assert result.c_tha.tolist() == pytest.approx([np.nan, *expected[1:] - 45], abs=0.1, nan_ok=True)
    assert "beyond_the_plots" in result.c_notes[0]
    assert result.attrs["totals"]["assisted_c_t"] == pytest.approx(result.c_t.sum())


def test_other_forests_and_bare_land_take_no_fit(farm):
    plots, given, _, expected = farm
    more = estate(
        pd.DataFrame({"talhao": ["E", "R"], "especie": [None, "Eucalyptus grandis"], "uso": ["estrada", None]}),
        [shapely.box(WEST + 240, NORTH - y - 50, WEST + 260, NORTH - y) for y in (10, 200)],
    )
    result = standalone.calibrate(plots, **given | {"stands": pd.concat([given["stands"], more], ignore_index=True)})
    assert result.c_tha.tolist() == pytest.approx([*expected, 0, np.nan], rel=2e-3, nan_ok=True)


def test_footprints_on_the_nouragues_raster():
    corners = pd.read_csv(shared("lidar/NouraguesCoords.csv"))
    whole = [shapely.MultiPoint(each[["Xutm", "Yutm"]].to_numpy()).convex_hull for _, each in corners.groupby("Plot")]
    circles = [
        shapely.Point(shape.centroid.x + dx, shape.centroid.y).buffer(12, 64) for shape in whole for dx in (-20, 20)
    ]
    plots = geopandas.GeoDataFrame(
        {"carbon": np.arange(8.0) + 100}, geometry=[*whole, *shapely.centroid(circles[::2])], crs=32622
    )
    stands = geopandas.GeoDataFrame({"id": list("ABCD")}, geometry=whole, crs=32622).assign(
        geometry=shapely.buffer(whole, 1)
    )
    given = {"raster": shared("lidar/NouraguesRaster.tif"), "raster_crs": "32622", "plot_area": np.pi * 144}
    found = (
        standalone.calibrate(plots, stands=stands, response="carbon", plots_output=True, **given)
        .attrs["plots_output"]
        .frame
    )
    with rasterio.open(given["raster"]) as file:
        heights, (x, y) = (
            file.read(1).ravel(),
            np.meshgrid(file.bounds.left + np.arange(file.width), file.bounds.top - np.arange(file.height)),
        )
    pixels = shapely.box(x.ravel(), y.ravel() - 1, x.ravel() + 1, y.ravel())
    tree = shapely.STRtree(pixels)
    for row, shape in zip(found.itertuples(), [*whole, *circles[::2]], strict=True):
        near = np.setdiff1d(tree.query(shape, "intersects"), np.flatnonzero(np.isnan(heights)))
        weights, values = shapely.area(shapely.intersection(pixels[near], shape)), heights[near]
        assert (row.b1_mean, row.b1_cover) == pytest.approx(
            [np.average(each, weights=weights) for each in (values, values > 2)], rel=1e-3
        )
        assert weights[values <= row.b1_p90].sum() / weights.sum() == pytest.approx(0.9, abs=0.004)


def test_the_other_commands_take_the_examples_result(example, tmp_path):
    out, given = tmp_path / "mapped.gpkg", {"raster": example / "altura_dossel.tif", "stands": example / "stands.gpkg"}
    plots = pd.read_csv(example / "parcelas_carbono.csv", sep=";", decimal=",", encoding="cp1252", skiprows=1)
    result = standalone.calibrate(plots, out, **given)
    later = standalone.calibrate(
        plots.assign(c=1.1 * plots["Carbono (t C/ha)"], Data="15/05/2026"), response="c", **given
    )
    change = standalone.change(out, later).attrs["totals"]
    assert change["change_c_t"] == pytest.approx(0.1 * result.c_t.sum()) and change["change_error_c_t"] > 0
    assert standalone.summarize(out, by=["farm"]).mapped_t.sum() == pytest.approx(result.c_t.sum())
    page = standalone.report(out)
    assert all(text in page for text in ("Carbon within the stands", "Left-out RMSE", "so extrapolated", "AR-TOOL14"))
    assert "Standard error" in standalone.explain(out, "T02") and standalone.report(out, tmp_path / "r.xlsx")
    assert standalone.raster(out, tmp_path / "flat.tif")["raster_c_t"] == pytest.approx(result.c_t.sum(), rel=1e-5)


def test_from_a_table_of_plots_to_the_map(farm, tmp_path):
    plots, given, _, expected = farm
    sheet = pd.DataFrame(
        {
            "parcela": range(12),
            "area_parcela": 400,
            "x": plots.centroid.x,
            "y": plots.centroid.y,
            "volume (m3/ha)": plots.carbon,
        }
    )
    standalone.plots(
        sheet,
        found := tmp_path / "plots.csv",
        stands=given["stands"],
        formula="volume",
        formula_unit="t C/ha",
        formula_covers="total",
    )
    result = standalone.calibrate(found, **given | {"response": None})
    assert result.c_tha.tolist() == pytest.approx(expected, rel=0.01) and result.c_model[0].startswith("raster+")
    assert "Pools: living trees" in standalone.report(result)


def test_a_companys_sheet_with_the_stands_in_degrees(farm, tmp_path):
    plots, given, _, expected = farm
    columns = {"Coord. X (UTM)": plots.centroid.x, "Coord. Y (UTM)": plots.centroid.y, "carbon": plots.carbon}
    sheet = pd.DataFrame(columns | {"parcela": range(12), "area_parcela": 0.04})
    stands = given["stands"].assign(idade=[8, 11, 14, 18]).to_crs(4326)
    result = standalone.calibrate(sheet, out := tmp_path / "out.gpkg", **given | {"stands": stands})
    assert result.c_tha.tolist() == pytest.approx(expected, rel=0.01)
    assert result.attrs["standcarbon"]["calibration"]["plot_m2"] == pytest.approx(400)
    assert standalone.summarize(out, age_class=10).stands.tolist() == [1, 3]


def test_a_stand_that_was_cut_between_the_flight_and_the_plots_is_zero(farm):
    plots, given, _, expected = farm
    stands = given["stands"].assign(data_corte=[None, "2025-06-01", "2018-01-01", "2025-04-01"])
    result = standalone.calibrate(plots, raster_date="2025-03-01", **given | {"stands": stands})
    assert result.c_tha.tolist() == pytest.approx([*expected[:3], 0], rel=2e-3) and result.c_basis[3] == "no_trees"


def test_a_band_goes_by_its_name(farm, tmp_path):
    plots, given, heights, expected = farm
    raster = written_raster(tmp_path / "metrics.tif", np.array([heights[::-1], heights]))
    with rasterio.open(raster, "r+") as file:
        file.descriptions = ("zsd", "ElevMean")
    result = standalone.calibrate(plots, predictor="elevmean", **given | {"raster": raster})
    assert result.c_tha.tolist() == pytest.approx(expected, rel=2e-3)
    assert "b2 = ElevMean" in standalone.report(result)


@pytest.mark.parametrize("unit", [1, 100])
def test_a_low_young_planting_is_not_bare_where_its_plots_have_carbon(farm, tmp_path, unit):
    plots, given, heights, expected = farm
    scale = np.array([0.03, 0.025, 0.02, 0.15])
    heights = heights * np.kron(scale.reshape(2, 2), np.ones((100, 125))).astype(np.float32)
    young = plots.assign(carbon=(plots.carbon - 5) * np.repeat(scale, 3))
    result = standalone.calibrate(young, **given | {"raster": written_raster(tmp_path / "low.tif", unit * heights)})
    assert result.c_tha.tolist() == pytest.approx((expected - 5) * scale, rel=5e-3)


def test_carbon_that_goes_with_the_cube_of_the_height(farm):
    plots, given, _, expected = farm
    result = standalone.calibrate(plots.assign(carbon=0.005 * ((plots.carbon - 5) / 3) ** 3), predictor="cube", **given)
    assert result.c_tha.tolist() == pytest.approx(0.005 * ((expected - 5) / 3) ** 3, rel=5e-3)


def test_a_failed_patch_that_the_fit_puts_below_zero_is_named(farm, tmp_path):
    plots, given, heights, _ = farm
    heights[150:, 125:] = 1
    raster = written_raster(tmp_path / "patch.tif", heights)
    notes = standalone.calibrate(plots.assign(carbon=plots.carbon - 30)[:9], **given | {"raster": raster}).c_notes
    # Half of the stand is at 3 × 1 - 25.
    assert float(dict(parse_notes(notes[3]))["partly_below_zero"].split("=")[1]) == pytest.approx(-11, abs=0.1)
    assert "below_zero" not in "".join(notes[:3].fillna(""))


def test_a_stand_whose_plot_has_trees_is_never_held_at_zero(farm):
    plots, given, _, _ = farm
    steep = plots.assign(carbon=[0, 0, 6, *(4 * plots.carbon[3:] - 200)])[2:]
    result = standalone.calibrate(steep, predictor="mean", **given)
    assert np.isnan(result.c_tha[0]) and "beyond_the_plots" in result.c_notes[0]


def test_a_stand_that_was_planted_since_the_flight_has_not_its_canopy(farm):
    plots, given, _, expected = farm
    given["stands"] = given["stands"].assign(data_plantio=["2019-01-01", None, "2024-10-01", "2025-04-01"])
    dated, undated = (standalone.calibrate(plots, raster_date=day, **given) for day in ("2025-03-01", None))
    assert dated.c_tha.tolist() == pytest.approx([*expected[:3], 0], rel=2e-3)
    assert "after the flight" in standalone.explain(dated, "D")
    assert ["earlier_trees" in str(each) for each in undated.c_notes] == [False, False, True, True]


def test_a_map_of_the_carbon_above_ground_says_so(farm, tmp_path):
    plots, given, _, _ = farm
    places = {"UTM_E": plots.centroid.x, "UTM_N": plots.centroid.y}
    sheet = pd.DataFrame({"parcela": range(12), "area_parcela": 400, "volume (m3/ha)": 4 * plots.carbon} | places)
    standalone.plots(sheet, found := tmp_path / "plots.csv", stands=given["stands"])
    result = standalone.calibrate(found, **given | {"response": "c_ag_tha"})
    assert "Pools: living trees, above ground." in standalone.report(result)


@pytest.mark.parametrize(
    "headers",
    [
        ("Leste", "Norte", "Carbono na biomassa (t C/ha)"),
        ("Coordenada E", "Coordenada N", "AGC (Mg C/ha)"),
        ("X (UTM 22S)", "Y (UTM 22S)", "Carbono acima do solo (tC/ha)"),
    ],
)
def test_the_usual_headers_of_a_sheet_of_plots(farm, headers):
    plots, given, _, expected = farm
    sheet = pd.DataFrame(dict(zip(headers, (plots.centroid.x, plots.centroid.y, plots.carbon), strict=True)))
    result = standalone.calibrate(sheet, plot_area=400, **given | {"response": None})
    assert result.c_tha.tolist() == pytest.approx(expected, rel=0.01) and "doubtful" not in str(result.c_notes.tolist())


def test_ages_run_from_the_planting_or_the_cut_to_the_plots_day(farm):
    plots, given, _, _ = farm
    dates = {"data_plantio": ["2020-01-01", *["2012-01-01"] * 3], "data_corte": [None, "2019-01-01", None, None]}
    result = standalone.calibrate(plots, **given | {"stands": given["stands"].assign(**dates, uso="rebrota")})
    assert standalone.summarize(result, age_class=10).stands.tolist() == [2, 2]


def test_the_maps_ages_are_brought_to_the_plots_day(farm):
    plots, given, _, _ = farm
    stands = given["stands"].assign(idade_anos=[7, 8.5, 9, 12], data_medicao="2023-05-01")
    result = standalone.calibrate(plots, **given | {"stands": stands})
    assert standalone.summarize(result, age_class=10).stands.tolist() == [1, 3]
