import math
import tomllib

import numpy as np
import pandas as pd
import pytest

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from support import ROOT, shared, stand

PUBLISHED = {
    **{"a0": 1.699198, "a1": 0.06490727, "b0": 1.261075, "b1": -22.17197, "b2": 0.03036532, "b3": 1.226243},
    **{"s0": 3.512401, "s1": -19.11291},
}


def fit(kind, data, **options):
    return tomllib.loads(standalone.fit(kind, data, **options))


@pytest.fixture
def plots():
    return pd.read_csv(shared("forestmangr/exfm17.csv"))


def test_clutter_gives_the_published_coefficients_in_any_row_order(plots):
    for data in (shared("forestmangr/exfm17.csv"), plots.sample(frac=1, random_state=1)):
        model = fit("clutter", data)
        assert model["coefficients"] == pytest.approx(PUBLISHED, rel=4e-7)
        assert model["site"]["base_months"] == 64
    assert fit("clutter", plots.drop(columns="S"), base_age="64 months")["coefficients"] == pytest.approx(
        PUBLISHED, rel=4e-7
    )


def test_the_fitted_file_projects_alike_from_months_and_years(plots, tmp_path):
    stands = pd.DataFrame([{"species": "urograndis", "age": 3, "ba": 15, "site": 27}])
    for name, data in (("months", plots), ("years", plots.assign(age=plots.age / 12))):
        standalone.fit("clutter", data, tmp_path / f"{name}.toml")
        row = standalone.project(stands, models=tmp_path / f"{name}.toml", to_age=7).iloc[0]
        assert (row.g_model, row.vol_m3ha) == (name, pytest.approx(286.80234, rel=2e-6))
    page = (tmp_path / "months.html").read_text()
    assert all(text in page for text in ("Standard error", "Syx %", "Cross-validation by plot", "data:image/png"))


def test_clutter_for_carbon(plots):
    model = fit("clutter", plots.assign(carbono=plots.V * 0.25), response="carbono", covers="above")
    assert (model["unit"], model["enters"]) == ("t C/ha", "above")
    assert model["coefficients"]["b0"] == pytest.approx(1.261075 + math.log(0.25), abs=1e-6)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda plots: plots[:9], "Too few measurements"),
        (lambda plots: plots.assign(V=1500 / plots.B), "Wrong sign"),
        (lambda plots: plots.assign(S=25), "several ages and sites"),
        (lambda plots: pd.concat([plots, plots[:1]]), "two rows of one age"),
        (lambda plots: plots.drop(columns="B"), "--field ba=COLUMN"),
    ],
)
def test_clutter_refusals(plots, spoil, message):
    with pytest.raises(StandCarbonError, match=message):
        fit("clutter", spoil(plots), age_unit="months")


def test_site_curves(plots, tmp_path):
    assert fit("site", plots)["coefficients"] == pytest.approx({"s0": 3.512401, "s1": -19.11291}, rel=4e-7)
    age = np.linspace(2, 12, 30)
    exact = pd.DataFrame({"idade_anos": age, "hdom": 35 * (1 - np.exp(-0.3 * age)) ** 1.4})
    model = tomllib.loads(standalone.fit("site", exact, tmp_path / "guide.toml", form="best", base_age=7))
    assert list(model["coefficients"].values()) == pytest.approx([35, 0.3, 1.4])
    stands = pd.DataFrame([{"species": "urograndis", "age": 3, "hdom": 15}])
    row = standalone.project(stands, years=1, models=tmp_path / "guide.toml", start="model").iloc[0]
    assert row.site_m == pytest.approx(15 * ((1 - math.exp(-2.1)) / (1 - math.exp(-0.9))) ** 1.4)


def test_in_the_toolbox(toolbox, example, tmp_path):
    toolbox("fit", KIND="clutter", INPUT=example / "parcelas_permanentes.csv", OUTPUT=tmp_path / "own.toml")
    # The example's plots were drawn with b3 = 1.2.
    assert tomllib.loads((tmp_path / "own.toml").read_text())["coefficients"]["b3"] == pytest.approx(1.2, abs=0.1)


SOARES = ROOT / "tests/data/soares2002_trees.csv"


def test_tree_on_the_40_soares_trees(tmp_path):
    model = tomllib.loads(standalone.fit("tree", SOARES, tmp_path / "stem.toml", response="c_stem", species="teca"))
    assert list(model["coefficients"].values()) == pytest.approx([-6.628205, 1.651004, 1.865841], abs=6e-7)
    assert model["ranges"] == {"dap": [6, 24], "ht": [11.7, 30.4]}
    trees = pd.read_csv(SOARES)
    design = np.column_stack([np.ones(40), np.log(trees.dap), np.log(trees.ht)])
    variance = np.linalg.lstsq(design, np.log(trees.c_stem), rcond=None)[1][0] / 37
    assert np.array(model["covariance"]["matrix"]) == pytest.approx(variance * np.linalg.inv(design.T @ design))
    corrected = fit("tree", SOARES, response="c_stem", bias_correction=True)
    assert corrected["coefficients"]["correction"] == pytest.approx(math.exp(variance / 2))
    row = stand({"models": tmp_path / "stem.toml", "pools": "stem"}, species="teca", dap=15, ht=23, n=1000)
    assert row.c_tha == pytest.approx(math.exp(-6.628205) * 15**1.651004 * 23**1.865841, rel=1e-5)
    assert "molecular-age was not fitted" in (tmp_path / "stem.html").read_text()


def test_tree_volume_of_exfm19():
    model = fit("tree", shared("forestmangr/exfm19.csv"))
    assert list(model["coefficients"].values()) == pytest.approx([-9.595863, 1.889372, 0.9071631], abs=6e-7)
    assert (model["kind"], model["unit"]) == ("volume", "m3/tree")


@pytest.fixture
def felled():
    random = np.random.default_rng(3)
    age = random.uniform(3, 22, 60)
    return pd.DataFrame(
        {"idade_anos": age, "dap": age * random.uniform(1.3, 2.2, 60), "ht": age * random.uniform(1, 1.5, 60)}
    )


def test_the_form_that_made_the_data_ranks_first(felled):
    model = fit(
        "tree",
        felled.assign(y=0.0133 * felled.dap**2 * felled.ht + 4),
        response="y",
        unit="kg C/tree",
        covers="total",
        form="best",
    )
    assert model["coefficients"] == pytest.approx({"b0": 4, "b1": 0.0133})


def test_factors(felled):
    dap, ht, age = felled.dap, felled.ht, felled.idade_anos
    bef = 3.5663 - 0.9055 * np.log(dap) + 0.0296 * dap - 1.2032 * np.log(ht) + 0.3844 * np.log(dap * ht * age)
    text = standalone.fit("factor", felled.assign(FEB=bef))
    assert list(tomllib.loads(text)["coefficients"].values()) == pytest.approx(
        [3.5663, -0.9055, 0.0296, -1.2032, 0.3844]
    )
    assert all(f"\n# {form}: " in text for form in range(1, 13))
    model = fit("factor", felled.assign(R=0.5887 * ht**-0.5006))
    assert (model["factors"], model["coefficients"]) == (
        {"root_ratio": "b0 * ht^(-b1)"},
        pytest.approx({"b0": 0.5887, "b1": 0.5006}),
    )


def test_weighted_carbon_fraction(felled):
    shares = {"fuste": (64.24, 0.43), "folhas": (3.39, 0.48), "galhos": (17.4, 0.44), "raizes": (14.97, 0.45)}
    data = felled.assign(biomassa=felled.dap**2, **{name: share * felled.dap for name, (share, _) in shares.items()})
    fractions = {name: fraction for name, (_, fraction) in shares.items()}
    model = fit("tree", data, response="biomassa", covers="total", fraction=fractions)
    assert model["factors"]["carbon_fraction"] == pytest.approx(0.276232 + 0.016272 + 0.07656 + 0.067365)


@pytest.mark.parametrize(
    ("options", "message"),
    [({}, "--response"), ({"response": "c_leaf"}, "--covers"), ({"response": "c_stem", "form": "x"}, "no such form")],
)
def test_tree_refusals(options, message):
    with pytest.raises(StandCarbonError, match=message):
        fit("tree", SOARES, **options)
