"""The panel's questions and lists, and the styles, help and log around it."""

import re
import time
from pathlib import Path

import pytest

import headless
from standcarbon import standalone
from support import EUCALYPTUS, EUCALYPTUS_STOCK, NASTY, ROOT, estate, pdf_text, saved, with_default_roots


@pytest.fixture
def panel(processing, tmp_path):
    from qgis.core import QgsProject

    dock = headless.panel()
    yield dock
    dock.stop()
    dock.hide()
    QgsProject.instance().clear()


def settle():
    from qgis.core import QgsApplication

    panels = [each for each in QgsApplication.allWidgets() if each.objectName() == "StandCarbonPanel"]
    while not all(panel.is_idle for panel in panels) or QgsApplication.taskManager().countActiveTasks():
        QgsApplication.processEvents()
        time.sleep(0.005)


def load(path):
    from qgis.core import QgsProject, QgsVectorLayer

    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(str(path), path.stem))
    settle()
    return layer


def choose(panel, name, text):
    from qgis.PyQt.QtWidgets import QComboBox

    box = panel.reading.widget().findChild(QComboBox, name)
    box.activated.emit(next(index for index in range(box.count()) if text in box.itemText(index)))
    settle()


def calculated(panel):
    panel.calculate.click()
    settle()
    return panel.result.total.text().partition(" ")[0]


def test_a_clone_a_unit_and_a_model_are_chosen_from_lists(panel, tmp_path):
    load(
        saved(
            estate([{"id": "A", "clone": "AEC 0144", "d_campo": 150, "ht": 23, "n": 1100, "area": 10}]),
            tmp_path / "a.gpkg",
        )
    )
    choose(panel, "species:AEC 0144", "Eucalyptus spp. (BR)")
    panel.choices.put("field", "dap", "d_campo")
    choose(panel, "rows:", "A stand")
    choose(panel, "units:dap", "mm")
    assert calculated(panel) == f"{10 * EUCALYPTUS_STOCK:.0f}"
    choose(panel, "species:AEC 0144", "ribeiro2015")
    assert not panel.result.buttons[0].isEnabled()
    assert calculated(panel) == f"{10 * with_default_roots(1.1 * 0.0192 * 15**1.8766 * 23**1.098):.0f}"


def test_an_age_of_doubtful_unit_is_asked(panel, tmp_path):
    load(saved(estate([{"species": "urograndis", "idade": 84, "site": 22, "area": 1}]), tmp_path / "a.gpkg"))
    assert calculated(panel) == ""
    choose(panel, "age_unit:", "Months")
    assert calculated(panel) != ""


def test_a_field_sheet_gives_its_sampling_error(panel, example, tmp_path):
    panel.signing.folder.setFilePath(str(tmp_path))
    load(example / "stands.gpkg")
    panel.inputs.table.setFilePath(str(example / "ficha_de_campo.csv"))
    settle()
    panel.choices.folder = str(tmp_path)
    total = standalone.estimate(example / "stands.gpkg", table=example / "ficha_de_campo.csv").c_t.sum()
    assert calculated(panel) == f"{total:,.0f}"
    assert "Sampling error at 90 %" in panel.result.about.toPlainText()


def test_choices_of_the_first_format(processing):
    from qgis.core import QgsProject

    from standcarbon.plugin.panel.choices import Choices

    project = QgsProject()
    project.writeEntry("standcarbon", "panel", (ROOT / "tests/data/panel1/choices.json").read_text(encoding="utf-8"))
    choices = Choices.load(project)
    assert (choices.get("field", "dap"), choices.get("biome"), choices.title_block) == (
        "DAP 2025",
        "cerrado",
        {"art": "123"},
    )


def test_a_geopackage_from_the_command_line_opens_styled(toolbox, tmp_path):
    from qgis.core import QgsExpression, QgsExpressionContext, QgsExpressionContextUtils

    stands = estate([EUCALYPTUS | {"Talhão": NASTY[0]}, {"Talhão": "B", "species": "urograndis"}])
    standalone.estimate(stands, tmp_path / "out.gpkg")
    layer = load(tmp_path / "out.gpkg")
    assert layer.attributeDisplayName(layer.fields().indexOf("c_tha")) == "Carbon stock (t C/ha)"
    assert (layer.labelsEnabled(), layer.renderer().ranges()[-1].label()) == (True, "Not estimated")
    assert [each.name for each in layer.attributeTableConfig().columns()][:3] == ["Talhão", "c_area_ha", "c_tha"]
    context, tips = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer)), []
    for feature in layer.getFeatures():
        context.setFeature(feature)
        tips.append(QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context))
    assert "&lt;b>A&amp;B" in tips[0] and ": 59.92<" in tips[0]
    assert "cannot be estimated without" in tips[1]


def test_a_sheet_says_that_its_run_was_on_a_selection(toolbox, example, tmp_path):
    from qgis.core import QgsProcessingFeatureSourceDefinition

    layer = load(example / "stands.gpkg")
    layer.selectByIds([1, 2, 3])
    toolbox("estimate", INPUT=QgsProcessingFeatureSourceDefinition(layer.id(), True), OUTPUT=tmp_path / "out.gpkg")
    toolbox("map", INPUT=tmp_path / "out.gpkg", OUTPUT=tmp_path / "out.pdf")
    assert "on a selection" in pdf_text(tmp_path / "out.pdf")


def test_an_atlas_has_round_scales_and_units(toolbox, example, tmp_path):
    standalone.estimate(example / "stands.gpkg", tmp_path / "out.gpkg")
    toolbox("map", INPUT=tmp_path / "out.gpkg", ATLAS="farm", PAPER="A0", OUTPUT=tmp_path / "out.pdf")
    text = pdf_text(tmp_path / "out.pdf")
    assert len(re.findall(r"Scale 1:\d,[05]00\b", text)) == 2
    assert "m E" in text


def test_a_raster_of_a_change_keeps_its_losses(toolbox, example, tmp_path):
    stands = example / "stands.gpkg"
    change = standalone.change(
        standalone.estimate(stands),
        standalone.estimate(stands, table=example / "inventario_2026.csv"),
        tmp_path / "change.gpkg",
    )
    assert change.dc_t.min() < 0
    assert toolbox("raster", INPUT=tmp_path / "change.gpkg", OUTPUT=tmp_path / "out.tif")[
        "RASTER_C_T"
    ] == pytest.approx(change.dc_t.sum(), rel=1e-5)


def test_help_needs_no_connection(processing):
    from qgis.core import QgsApplication
    from qgis.PyQt.QtCore import QUrl

    page = Path(QUrl(QgsApplication.processingRegistry().algorithmById("standcarbon:estimate").helpUrl()).toLocalFile())
    text = page.read_text(encoding="utf-8")
    assert "Bring every stand to the date" in text
    assert all((page.parent / link).is_file() for link in re.findall(r'href="([^"]+)"', text))


@pytest.fixture
def with_a_sheet(panel, tmp_path):
    layer = load(saved(estate([{"id": "A", "species": "urograndis", "area": 10}]), tmp_path / "a.gpkg"))
    (sheet := tmp_path / "inventory.csv").write_text("id,dap,ht,n\nA,15,23,1100\n")
    panel.inputs.table.setFilePath(str(sheet))
    settle()
    assert calculated(panel) == f"{10 * EUCALYPTUS_STOCK:.0f}" and panel.result.buttons[1].isEnabled()
    return layer, sheet


def is_out_of_date(panel):
    settle()
    return not panel.result.buttons[1].isEnabled() and "Calculate again" in panel.result.about.toPlainText()


def test_no_report_is_made_of_a_spreadsheet_that_was_saved_since(panel, with_a_sheet, tmp_path):
    with_a_sheet[1].write_text("id,dap,ht,n\nA,15,23,550\n")
    panel.result.buttons[1].click()
    assert is_out_of_date(panel) and not list(tmp_path.rglob("*.pdf"))


def test_an_edit_and_its_discarding_each_outdate_the_result(panel, with_a_sheet):
    layer, _ = with_a_sheet
    layer.startEditing()
    layer.changeAttributeValue(1, layer.fields().indexOf("area"), 20)
    assert is_out_of_date(panel) and calculated(panel) == f"{20 * EUCALYPTUS_STOCK:,.0f}"
    layer.rollBack()
    assert is_out_of_date(panel)


def test_a_filtered_or_reopened_result_does_not_pass_for_the_total(panel, with_a_sheet):
    from qgis.core import QgsProject

    QgsProject.instance().mapLayer(panel.choices.result).setSubsetString("c_tha > 999")
    assert "filtered or edited" in panel.result.about.toPlainText()
    panel.load()
    assert is_out_of_date(panel)


def test_another_spreadsheet_keeps_the_events(panel, with_a_sheet, tmp_path):
    (events := tmp_path / "events.csv").write_text("id,date,kind\nA,2025-05-01,harvest\n")
    (other := tmp_path / "other.csv").write_text(with_a_sheet[1].read_text())
    panel.period.events.setFilePath(str(events))
    panel.inputs.table.setFilePath(str(other))
    settle()
    assert panel.choices.events == panel.period.events.filePath() == str(events)


def test_all_unknown_clones_take_one_species(panel, tmp_path):
    rows = [{"id": clone, "clone": clone, "dap": 15, "ht": 23, "n": 1100, "area": 5} for clone in ("C1", "C2")]
    load(saved(estate(rows), tmp_path / "a.gpkg"))
    choose(panel, "species:", "Eucalyptus spp. (BR)")
    assert calculated(panel) == f"{10 * EUCALYPTUS_STOCK:.0f}"


def test_the_problems_of_a_field_sheet_are_those_of_its_filled_result(panel, tmp_path):
    stands = [
        {"id": "A", "especie": "urograndis", "idade_anos": 5},
        {"id": "B", "especie": "urograndis", "idade_anos": 1},
    ]
    load(saved(estate(stands), tmp_path / "a.gpkg"))
    sheet = tmp_path / "plots.csv"
    sheet.write_text("id,parcela,area_parcela,dap,ht,n\nA,1,400,15,23,1100\nA,2,400,16,24,1050\n", encoding="utf-8")
    panel.inputs.table.setFilePath(str(sheet))
    settle()
    assert "1 failed" in panel.problems.toPlainText()
    panel.settings.fill.activated.emit(1)
    settle()
    assert "0 failed" in panel.problems.toPlainText() and "species' curve" in panel.problems.toPlainText()


def test_a_zone_that_the_stands_ask_for_has_a_list(panel, tmp_path):
    load(saved(estate([{"species": "Pinus taeda", "volume": 200, "area": 1}]), tmp_path / "a.gpkg"))
    choose(panel, "species:Pinus taeda", "ipcc2006")
    assert "Give the zone" in panel.problems.toPlainText()
    choose(panel, "zone:", "Temperate")
    assert "Give the zone" not in panel.problems.toPlainText()
    # IPCC 2006, tables 4.5 and 4.4: temperate pines.
    assert calculated(panel) == f"{200 * 0.7 * 1.29 * 0.47:.0f}"
