import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from standcarbon.core.errors import ModelError
from standcarbon.core.forestry.catalogue.formula import Formula
from support import EUCALYPTUS, ROOT, estate, saved, stand, with_default_roots, written

OWN = ROOT / "examples/own-model.toml"
TEAK = 0.05 * 15**2 * 23**0.8 * 1.1 * 1.2 * 0.47


def test_a_new_species_is_a_new_file():
    assert stand({"models": OWN}, **EUCALYPTUS | {"species": "TECA"}).c_tha == pytest.approx(TEAK)


def test_own_models_come_first(tmp_path):
    written(tmp_path / "a.toml", OWN.read_text().replace('"teca"', '"eucalipto"'), "utf-8-sig")
    assert stand({"models": tmp_path}, **EUCALYPTUS).c_model == "our-teak"


def test_the_profile_folder_feeds_the_dialog_and_the_run(toolbox, tmp_path):
    from standcarbon.plugin.algorithms import Estimate
    from standcarbon.plugin.profile import model_folder

    model_folder().mkdir(parents=True, exist_ok=True)
    copy = written(model_folder() / "teak.toml", OWN.read_text())
    try:
        algorithm = Estimate().create()
        assert "our-teak" in algorithm.parameterDefinition("MODEL").metadata()["widget_wrapper"]["value_hints"]
        source = saved(estate([EUCALYPTUS | {"species": "teca", "area": 1}]), tmp_path / "in.gpkg")
        assert toolbox("estimate", INPUT=source)["TOTAL_C_T"] == pytest.approx(TEAK)
    finally:
        copy.unlink()


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"formula": "0.1 * DAP^2", "formula_unit": "kg/tree"}, with_default_roots(24.75)),
        (
            {"formula": "0.1 * dap**2", "formula_unit": "kg/tree", "formula_covers": "stem"},
            with_default_roots(24.75 * 1.15),
        ),
        ({"formula": "2 * ht", "formula_unit": "t C/ha", "formula_covers": "total"}, 46),
        ({"formula": "ht / 100", "formula_unit": "m3/tree", "set": {"density": 0.5}}, with_default_roots(253 * 0.575)),
    ],
)
def test_typed_formulas(toolbox, tmp_path, options, expected):
    assert stand(options, **EUCALYPTUS).c_tha == pytest.approx(expected)
    source = saved(estate([EUCALYPTUS | {"area": 1}]), tmp_path / "in.gpkg")
    parameters = {name.upper(): value for name, value in options.items()}
    assert toolbox("estimate", INPUT=source, **parameters)["TOTAL_C_T"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dap^2 * htt", "character 9: 'htt' is not known. Try: ht"),
        ("0,5 * dap", "character 2: write decimals with a point"),
        ("2dap", "character 2: an operator is missing"),
        ("log(dap)", "'log' is not known"),
        ("exp(dap", "cannot be read"),
        ("dap.real", "only arithmetic"),
        ("dap if ht else 1", "only arithmetic"),
        ("open('x')", "character 6: this character is not arithmetic"),
        ("dap + " * 200 + "1", "over 1,000 characters"),
        ("-" * 100 + "dap", "over 60 operations deep"),
    ],
)
def test_errors_point_at_the_place(text, message):
    with pytest.raises(ModelError, match=message):
        Formula(text, ["dap", "ht"], "test")


def test_precedence_is_that_of_mathematics():
    assert Formula("-2^2 + 2 * 3^2 - 1e1 / 4 + 2.5e-1", [], "test")({}) == 11.75


PIECES = [
    "dap",
    "ht",
    "exp(",
    "ln(",
    "min(",
    "steps(",
    "where(",
    "1e308",
    "9",
    "0",
    ".5",
    "**",
    "not ",
    "lambda",
    "None",
]
ARITHMETIC = st.recursive(
    st.sampled_from(["dap", "ht", "0", "9e99", "pi"]),
    lambda inner: (
        st.tuples(inner, st.sampled_from("+-*/^<"), inner).map(lambda p: f"({''.join(p)})") | inner.map("ln({})".format)
    ),
)


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::SyntaxWarning", "error::DeprecationWarning")
@settings(max_examples=1500)
@given(st.text(max_size=20) | st.lists(st.sampled_from(PIECES + list("+-*/^(),<>=._ j"))).map("".join) | ARITHMETIC)
def test_a_formula_gives_numbers_or_a_clear_error(text):
    try:
        value = Formula(text, ["dap", "ht"], "test")({"dap": np.array([0.0, 15.0]), "ht": np.array([-1.0, 23.0])})
    except ModelError as error:
        assert str(error).startswith("test")
    else:
        assert np.broadcast_to(value, 2).dtype == np.float64


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 3", "newer Stand Carbon"),
        ("format = 1", "format = ", "not valid TOML"),
        ("[ranges]", "[range]", "the key range is not known"),
        ('"our-teak"', '"soares2002"', "is taken"),
        ("kg/tree", "kg", "unit is wrong"),
        ("root_ratio = 0.2", "bef = 1.2", "would repeat a step"),
        ("root_ratio = 0.2", "carbon_fraction = 47", "from 0.3 to 0.65"),
        ("above = ", "stem = ", "needs a formula named above"),
        ("b0 = 0.05", 'b0 = "0,05"', "coefficients.b0 is wrong"),
    ],
)
def test_faulty_model_files(tmp_path, old, new, message):
    with pytest.raises(ModelError, match=f"bad.toml.*{message}"):
        stand({"models": written(tmp_path / "bad.toml", OWN.read_text().replace(old, new))}, **EUCALYPTUS)
