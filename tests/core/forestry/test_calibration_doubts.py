"""What a calibration says of plots and rasters that are in doubt."""

import numpy as np
import pandas as pd
import pytest

from canopies import made_farm, written_raster
from standcarbon import standalone
from standcarbon.core.errors import InputError


@pytest.fixture
def farm(tmp_path):
    return made_farm(tmp_path)


def test_a_raster_of_noise_does_no_better(farm, tmp_path, caplog):
    plots, given, heights, _ = farm
    noise = np.random.default_rng(2).uniform(5, 30, heights.shape).astype(np.float32)
    result = standalone.calibrate(plots, **given | {"raster": written_raster(tmp_path / "noise.tif", noise)})
    assert "does no better" in caplog.text
    assert result.c_tha.tolist() == pytest.approx(plots.carbon.to_numpy().reshape(4, 3).mean(axis=1))


def test_what_cannot_be_calibrated_is_said(farm, tmp_path, caplog):
    plots, given, heights, _ = farm
    placeless = given | {"raster": written_raster(tmp_path / "none.tif", heights, crs=None)}
    for problem, sample, options in (
        ("7 usable plots", plots[:7], given),
        ("lies on the raster", plots.assign(geometry=plots.translate(9000)), given),
        ("no coordinate system", plots, placeless),
        ("no area", plots.assign(geometry=plots.centroid), given),
        ("at one place", pd.concat([plots, plots]), given),
        ("Name its column", plots, given | {"response": None}),
        ("band", plots, given | {"band": 2}),
    ):
        with pytest.raises(InputError, match=problem):
            standalone.calibrate(sample, **options)
    result = standalone.calibrate(plots, raster_crs="EPSG:31982", raster_date="2022-05-01", **placeless)
    assert "3.0 years from it" in caplog.text and result.c_notes.str.contains("raster_date", na=False).all()


def test_carbon_per_plot_does_not_pass(farm):
    plots, given, _, _ = farm
    small = plots.assign(carbon=0.04 * plots.carbon)
    assert standalone.calibrate(small, **given).c_notes.str.contains("doubtful_response", na=False).all()
    with pytest.raises(InputError, match="is per plot"):
        standalone.calibrate(small.rename(columns={"carbon": "C (t/parcela)"}), **given | {"response": "C (t/parcela)"})


@pytest.mark.parametrize("slip", [0.1, 1, 3, 10])
def test_a_wild_plot_is_named(farm, caplog, slip):
    plots, given, _, _ = farm
    factors = np.random.default_rng(4).normal(1, 0.08, 12) * np.where(np.arange(12) == 7, slip, 1)
    result = standalone.calibrate(plots.assign(carbon=plots.carbon * factors, parcela=list("abcdefghijkl")), **given)
    assert ["wild_plot" in str(each) for each in result.c_notes] == [False, False, slip != 1, False]
    assert ("all the same: h (" in caplog.text) == (slip != 1)


@pytest.mark.parametrize("header", ["MS (t/ha)", "B_t_ha", "Massa seca", "V (ha)"])
def test_dry_mass_does_not_pass_as_carbon(farm, header):
    plots, given, _, _ = farm
    result = standalone.calibrate(plots.rename(columns={"carbon": header}), **given | {"response": header})
    assert result.c_notes.str.contains("doubtful_response", na=False).all()


def test_a_plot_that_names_no_farm_strays_only_from_its_stands_number(farm, caplog):
    plots, given, _, _ = farm
    given["stands"] = given["stands"].assign(fazenda=list("NNSS"), talhao=list("1212"))
    standalone.calibrate(plots.assign(talhao=list("111222111221"), parcela=range(12)), **given)
    assert "where they lie: 1 / 11 → S / 2. " in caplog.text


@pytest.mark.parametrize(
    ("ground", "scale", "is_doubted"), [(540, 1, True), (14, 1, True), (0, 1, False), (0, 100, False)]
)
def test_a_surface_model_is_a_warning_on_every_stand(farm, tmp_path, ground, scale, is_doubted):
    plots, given, heights, _ = farm
    given["raster"] = written_raster(tmp_path / "other.tif", ground + scale * heights)
    assert (
        standalone.calibrate(plots, **given).c_notes.str.contains("may_be_surface", na=False).tolist()
        == [is_doubted] * 4
    )


@pytest.mark.parametrize(("named", "doubted"), [("AAABBBCCCDDD", ""), ("AAABBBCCCDDA", "D"), ("AABBBCCCCDDD", "ABCD")])
def test_a_stray_plot_is_a_warning_on_its_stand_and_many_on_all(farm, named, doubted):
    plots, given, _, _ = farm
    result = standalone.calibrate(plots.assign(talhao=list(named), parcela=range(12)), **given)
    assert "".join(result.talhao[result.c_notes.str.contains("plots_astray", na=False)]) == doubted


def test_seedlings_do_not_take_a_high_intercept_in_silence(farm, tmp_path):
    plots, given, heights, _ = farm
    heights[100:, 125:] /= 24
    given["raster"] = written_raster(tmp_path / "young.tif", heights)
    result = standalone.calibrate(plots[:9].assign(carbon=plots.carbon + 40), **given)
    assert result.c_notes.str.contains("implausible_result", na=False).tolist() == [False, False, False, True]


@pytest.mark.parametrize(("warned", "expected"), [([4], [False, True, False, False]), ([0, 1, 2, 3], [True] * 4)])
def test_a_stand_bears_its_own_plots_warnings_and_the_common_ones(farm, warned, expected):
    plots, given, _, _ = farm
    columns = {"parcela": range(12), "area_parcela": 400, "x": plots.centroid.x, "y": plots.centroid.y}
    sheet = pd.DataFrame(columns | {"especie": "Eucalyptus grandis", "dap": 15.0, "ht": 23, "n": 15 * plots.carbon})
    sheet.loc[warned, ["dap", "ht"]] = 24.5, 30
    found = standalone.plots(sheet, stands=given["stands"].assign(especie="Eucalyptus grandis"))
    result = standalone.calibrate(found, **given | {"response": None})
    assert result.c_notes.str.contains("out_of_range", na=False).tolist() == expected


def test_the_stands_of_two_farms_are_not_pooled_by_their_number(farm, caplog):
    plots, given, _, _ = farm
    given["stands"] = given["stands"].assign(talhao=list("1212"))
    assert standalone.calibrate(plots.assign(fazenda="N"), **given).c_plots.tolist() == [6] * 4
    assert "share an id are one stand, and share its plots: 1, 2." in caplog.text
    with pytest.raises(InputError, match="repeat between the values of 'fazenda'"):
        standalone.calibrate(plots.assign(fazenda=list("NNNNNNSSSSSS")), **given)


def test_a_small_patch_of_cloud_does_not_raise_a_stand_in_silence(farm, tmp_path):
    plots, given, heights, _ = farm
    assert not standalone.calibrate(plots, **given).c_notes.str.contains("above_the_plots", na=False).any()
    heights[60:80, 40:60] = 85
    result = standalone.calibrate(plots, **given | {"raster": written_raster(tmp_path / "cloud.tif", heights)})
    assert result.c_notes.str.contains("above_the_plots", na=False).tolist() == [True, False, False, False]


def test_coordinates_from_google_earth_are_read_and_others_are_named(farm):
    plots, given, _, expected = farm
    places = {"x": plots.centroid.x.map("{:.2f} m E".format), "y": plots.centroid.y.map("{:.2f} m S".format)}
    sheet = pd.DataFrame(places | {"carbon": plots.carbon, "area_parcela": 400})
    assert standalone.calibrate(sheet, **given).c_tha.tolist() == pytest.approx(expected, rel=0.01)
    with pytest.raises(InputError, match="coordinates of rows"):
        standalone.calibrate(sheet.assign(x="22K " + sheet.x), **given)
