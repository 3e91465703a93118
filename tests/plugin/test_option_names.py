"""A message names an option as the door in use shows it."""

import gettext
import re
from functools import partial

import pandas as pd
import pytest

from standcarbon import standalone
from standcarbon.core.errors import StandCarbonError
from standcarbon.core.ground.language import speaking, tr
from standcarbon.core.ground.option_names import naming_options
from support import ROOT, linked_plugin, qgis_process, written

with (ROOT / "i18n/pt.mo").open("rb") as catalogue:
    TEXTS = [text for text in gettext.GNUTranslations(catalogue)._catalog if text]
TWO_DIAMETERS = "id,dap,DBH,ht\n1,15,16,23\n"


@pytest.mark.parametrize(
    ("name", "parameters", "expected"),
    [
        ("project", {}, "“To the age of (years)”, “Or this many years on” or “Or to the date”"),
        ("project", {"TO_DATE": "soon"}, "“Or to the date” soon is wrong"),
        ("estimate", {"SPECIES": "xyz"}, "“Species, where the layer gives none”: the species"),
        ("estimate", {"DENSITY": "7"}, "“Wood density (t/m³): number or column” is wrong"),
        ("estimate", {"FORMULA": "dap"}, "“Unit of the formula” (an advanced parameter)"),
        ("estimate", {"ERROR": "bef=900"}, "bef=900 in “Errors of factors"),
    ],
)
def test_in_a_dialog(toolbox, example, name, parameters, expected):
    with pytest.raises(Exception, match=re.escape(expected)) as refusal:
        toolbox(name, INPUT=example / "stands.gpkg", **parameters)
    assert "--" not in str(refusal.value)


def test_each_door_has_its_own_way_to_name_a_column(cli, toolbox, tmp_path):
    source = written(tmp_path / "--to-age.csv", TWO_DIAMETERS)
    with pytest.raises(Exception, match=r"--to-age\.csv.*with “Column: Mean diameter, dap \(cm\)”"):
        toolbox("estimate", INPUT=source)
    assert "with --field dap=COLUMN" in cli("estimate", source, "-o", tmp_path / "out.csv")[1]
    with pytest.raises(StandCarbonError, match=re.escape("with field={'dap': 'COLUMN'}")):
        standalone.estimate(pd.read_csv(source))
    done = qgis_process(
        tmp_path / "profile",
        *("run", "standcarbon:estimate", f"--INPUT={source}", f"--OUTPUT={tmp_path / 'out.csv'}"),
        plugins=linked_plugin(tmp_path),
    )
    assert "with --FIELD_DAP" in done.stdout + done.stderr


@pytest.mark.parametrize("language", ["en", "pt"])
def test_no_text_keeps_a_flag_in_the_toolbox(processing, language):
    from qgis.core import QgsApplication

    from standcarbon.plugin.option_names import name_in_toolbox

    algorithms = QgsApplication.processingRegistry().providerById("standcarbon").algorithms()
    known = {parameter.name().lower() for algorithm in algorithms for parameter in algorithm.parameterDefinitions()}
    for text in TEXTS:
        flags = {flag.replace("-", "_") for flag in re.findall(r"--([a-z][a-z-]*)", text)}
        assert flags <= known | {"layer"}, text
        with speaking(language), naming_options(partial(name_in_toolbox, algorithms[0])):
            assert "--" not in tr(text, **dict.fromkeys(re.findall(r"\{(\w+)", text), "dap"))
    for algorithm in algorithms:
        shown = [algorithm.shortHelpString(), *(parameter.help() for parameter in algorithm.parameterDefinitions())]
        assert not [text for text in shown if "--" in text]


def test_no_flag_is_written_outside_a_text_that_is_translated():
    """There it would reach a dialog as it is."""
    texts = "\n".join(TEXTS)
    for path in (ROOT / "core").rglob("*.py"):
        for literal in re.findall(r'"(--[a-z][^"]*)"', path.read_text(encoding="utf-8")):
            assert literal in texts, path
