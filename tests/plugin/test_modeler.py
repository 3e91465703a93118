"""Every algorithm in a saved model, with its optional parameters left as the modeler's own dialog leaves them."""

import pytest

from standcarbon import standalone
from standcarbon.core.commands import COMMANDS


@pytest.fixture(scope="module")
def required(example, tmp_path_factory):
    """What each algorithm must be given."""
    folder, stands = tmp_path_factory.mktemp("modeler"), example / "stands.gpkg"
    before, after = folder / "before.gpkg", folder / "after.gpkg"
    standalone.estimate(stands, before)
    standalone.estimate(stands, after, table=example / "inventario_2026.csv")
    (folder / "farms").mkdir()
    (folder / "farms/stands.gpkg").write_bytes(stands.read_bytes())
    return {
        **{name: {"INPUT": stands} for name in ("estimate", "check", "compare")},
        **{name: {"INPUT": before} for name in ("summarize", "report", "map", "raster")},
        "project": {"INPUT": stands, "YEARS": 2},
        "change": {"BEFORE": before, "AFTER": after},
        "balance": {"INPUT": example / "register.gpkg", "FROM": "31/12/2024", "TO": "31/12/2025"},
        "plots": {"INPUT": example / "ficha_de_campo.csv", "STANDS": stands},
        "calibrate": {
            "INPUT": example / "parcelas_carbono.csv",
            "RASTER": example / "altura_dossel.tif",
            "STANDS": stands,
            "RESPONSE": "Carbono (t C/ha)",
        },
        "fit": {"KIND": "clutter", "INPUT": example / "parcelas_permanentes.csv"},
        "batch": {"INPUT": folder / "farms"},
        "explain": {"INPUT": before, "STAND": "T02"},
        "models": {},
        "example": {},
    }


NAMES = [
    *("estimate", "check", "compare", "project", "change", "balance", "fit", "plots", "calibrate"),
    *("summarize", "map", "raster", "report", "explain", "batch", "models", "example"),
]


def saved_model(name, given, path, empty):
    from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
    from qgis import core

    static = core.QgsProcessingModelChildParameterSource.fromStaticValue
    model = core.QgsProcessingModelAlgorithm("one step", "tests")
    algorithm = core.QgsApplication.processingRegistry().createAlgorithmById(f"standcarbon:{name}")
    child = ModelerParametersDialog(algorithm, model).createAlgorithm()
    for parameter in algorithm.parameterDefinitions():
        if empty != "dialog" and parameter.flags() & parameter.FlagOptional and not parameter.isDestination():
            child.addParameterSources(parameter.name(), [static(empty)])
    for key, value in given.items():
        child.addParameterSources(key, [static(value if isinstance(value, int) else str(value))])
    child.setChildId("step")
    output = core.QgsProcessingModelOutput("result")
    output.setChildId("step")
    output.setChildOutputName("OUTPUT")
    child.setModelOutputs({"result": output})
    model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    model.toFile(str(path))
    loaded = core.QgsProcessingModelAlgorithm()
    assert loaded.fromFile(str(path))
    return loaded


def test_no_algorithm_is_missed(processing):
    from standcarbon.plugin.algorithms import ALGORITHMS

    assert [algorithm.command.name for algorithm in ALGORITHMS] == NAMES
    assert set(COMMANDS) <= set(NAMES)


@pytest.mark.parametrize("empty", ["dialog", None, "", [""]], ids=str)
@pytest.mark.parametrize("name", NAMES)
def test_with_optional_parameters_empty(processing, toolbox, required, tmp_path, name, empty):
    from qgis.core import QgsProcessingFeedback

    model = saved_model(name, required[name], tmp_path / "m.model3", empty)
    (output,) = model.destinationParameterDefinitions()
    feedback = QgsProcessingFeedback()
    try:
        results = processing.run(model, {output.name(): "TEMPORARY_OUTPUT"}, feedback=feedback)
    finally:
        print(feedback.textLog())
    assert results[output.name()]
    if name in ("estimate", "compare", "summarize", "report", "map", "raster", "batch"):
        assert results["CHILD_RESULTS"]["step"]["TOTAL_C_T"] == pytest.approx(22826.62, abs=0.005)


def test_an_expression_that_gives_null_is_an_empty_parameter(toolbox, required):
    from qgis.core import NULL

    results = toolbox("summarize", **required["summarize"], BY=NULL, ZONES=NULL, AGE_CLASS=NULL)
    assert results["TOTAL_C_T"] == pytest.approx(22826.62, abs=0.005)
