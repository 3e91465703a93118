import shutil

import numpy as np
import pytest
import shapely

from standcarbon import standalone
from support import (
    EUCALYPTUS,
    EUCALYPTUS_STOCK,
    ROOT,
    estate,
    linked_plugin,
    pdf_text,
    qgis_process,
    saved,
    square,
    written,
)

X, Y = 500_000, 7_300_000


@pytest.fixture(scope="module")
def carbon(example, tmp_path_factory):
    path = tmp_path_factory.mktemp("carbon") / "carbon.gpkg"
    standalone.estimate(example / "stands.gpkg", path)
    return path


def layouts():
    from qgis.core import QgsProject

    return QgsProject.instance().layoutManager().printLayouts()


@pytest.mark.parametrize("project", ["p.qgz", "p.qgs"])
def test_the_layout_stays_in_the_project_and_survives_saving(toolbox, carbon, tmp_path, project):
    from qgis.core import QgsLayoutExporter, QgsProject

    toolbox("map", INPUT=carbon, ATLAS="farm", LOGO=ROOT / "icons/standcarbon.png", OUTPUT=tmp_path / "gone/a.pdf")
    QgsProject.instance().write(str(tmp_path / project))
    QgsProject.instance().clear()
    (tmp_path / "gone/a.pdf").rename(tmp_path / "a.pdf")
    shutil.rmtree(tmp_path / "gone")
    QgsProject.instance().read(str(tmp_path / project))
    (layout,) = layouts()
    assert all(layout.itemById(name) for name in ("map", "legend", "scalebar", "north", "totals", "logo", "locator"))
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.textRenderFormat = type(settings.textRenderFormat)(1)
    QgsLayoutExporter.exportToPdf(layout.atlas(), str(tmp_path / "b.pdf"), settings)
    table = standalone.estimate(carbon)
    for path in ("a.pdf", "b.pdf"):
        pages = pdf_text(tmp_path / path).split("\f")
        for page, (farm, stands) in zip(pages, table.groupby("farm"), strict=False):
            assert all(
                text in page
                for text in (farm, f"{stands.c_t.sum():,.0f}", "80 – 100", "SIRGAS 2000", stands.id.iloc[0])
            )


def test_each_sheet_has_its_own_data_until_it_is_deleted(toolbox, carbon, tmp_path):
    from qgis.core import QgsProject

    standalone.estimate(estate([EUCALYPTUS]), tmp_path / "one.gpkg")
    for source in (carbon, tmp_path / "one.gpkg"):
        toolbox("map", INPUT=source, DPI=50, OUTPUT=tmp_path / "m.png")
    assert [len(list(layout.itemById("map").layers()[0].getFeatures())) for layout in layouts()] == [24, 1]
    project = QgsProject.instance()
    project.layoutManager().removeLayout(layouts()[0])
    toolbox("map", INPUT=tmp_path / "one.gpkg", DPI=50, OUTPUT=tmp_path / "m.png")
    assert [layer.featureCount() for layer in project.mapLayers().values()] == [1, 1]
    assert sum(name.endswith(".gpkg") for name in project.attachedFiles()) == 2


@pytest.mark.parametrize(("paper", "step", "size"), [("A4", (900, 0), (297, 210)), ("A3", (0, 900), (297, 420))])
def test_the_page_is_turned_to_suit_the_estate(toolbox, tmp_path, paper, step, size):
    shapes = [square(), shapely.affinity.translate(square(), *step)]
    standalone.estimate(estate([EUCALYPTUS] * 2, shapes).to_crs(4326), tmp_path / "c.gpkg")
    toolbox("map", INPUT=tmp_path / "c.gpkg", PAPER=paper, DPI=50, OUTPUT=tmp_path / "m.png")
    page = layouts()[0].pageCollection().page(0).pageSize()
    assert (page.width(), page.height()) == size


@pytest.mark.parametrize(
    ("theme", "legend"), [("co2e_tha", "t CO₂eq/ha"), ("c_t", "2,000"), ("status", "with a warning")]
)
def test_themes(toolbox, carbon, tmp_path, theme, legend):
    toolbox("map", INPUT=carbon, THEME=theme, OUTPUT=tmp_path / "m.pdf")
    assert legend in pdf_text(tmp_path / "m.pdf")


def test_change_theme(toolbox, example, carbon, tmp_path):
    later = standalone.estimate(example / "stands.gpkg", table=example / "inventario_2026.csv")
    change = standalone.change(carbon, later, tmp_path / "d.gpkg")
    toolbox("map", INPUT=tmp_path / "d.gpkg", OUTPUT=tmp_path / "m.pdf")
    assert f"Carbon stock change: {change.dc_t.sum():,.0f} t C" in pdf_text(tmp_path / "m.pdf")
    with pytest.raises(Exception, match="no dc_tha"):
        toolbox("map", INPUT=carbon, THEME="change", OUTPUT=tmp_path / "m.pdf")


def test_a_company_template(toolbox, carbon, tmp_path):
    from qgis import core
    from qgis.PyQt.QtCore import QRectF

    template = core.QgsPrintLayout(core.QgsProject.instance())
    template.initializeDefaults()
    items = [core.QgsLayoutItemMap(template), core.QgsLayoutItemLabel(template), core.QgsLayoutItemLabel(template)]
    for index, item in enumerate(items):
        template.addLayoutItem(item)
        item.attemptSetSceneRect(QRectF(10 + 130 * (index > 0), 10 + 50 * index, 125, 100))
    items[1].setId("totals")
    items[2].setText("Company footer")
    template.saveAsTemplate(str(tmp_path / "own.qpt"), core.QgsReadWriteContext())
    toolbox("map", INPUT=carbon, TEMPLATE=tmp_path / "own.qpt", OUTPUT=tmp_path / "m.pdf")
    assert all(text in pdf_text(tmp_path / "m.pdf") for text in ("Company footer", "22,827", "T01"))
    with pytest.raises(Exception, match="not a QGIS layout template"):
        toolbox("map", INPUT=carbon, TEMPLATE=written(tmp_path / "bad.qpt", "x"), OUTPUT=tmp_path / "m.pdf")


def test_from_qgis_process_with_no_screen(processing, carbon, tmp_path):
    plugins = linked_plugin(tmp_path)
    for name in ("map", "report"):
        arguments = [f"standcarbon:{name}", f"--INPUT={carbon}", f"--OUTPUT={tmp_path / name}.pdf"]
        done = qgis_process(tmp_path / "profile", "run", *arguments, plugins=plugins)
        assert done.returncode == 0, done.stderr
        assert "22,827" in pdf_text(tmp_path / f"{name}.pdf")


def cells(path):
    from osgeo import gdal

    raster = gdal.Open(str(path))
    band = raster.GetRasterBand(1)
    assert raster.GetMetadata("IMAGE_STRUCTURE")["COMPRESSION"] == "DEFLATE"
    values = np.frombuffer(band.ReadRaster(), np.float32).reshape(raster.RasterYSize, -1).astype(float)
    return np.where(values == band.GetNoDataValue(), np.nan, values), raster.GetGeoTransform()[1] ** 2 / 1e4


@pytest.mark.parametrize("size", [None, 30, 700])
@pytest.mark.parametrize("crs", [31982, 4326, 3857])
def test_the_rasters_total_is_the_stands(toolbox, example, tmp_path, size, crs):
    import geopandas

    result = standalone.estimate(geopandas.read_file(example / "stands.gpkg").to_crs(crs), tmp_path / "c.gpkg")
    toolbox("raster", INPUT=tmp_path / "c.gpkg", CELL_SIZE=size, OUTPUT=tmp_path / "c.tif")
    values, hectares = cells(tmp_path / "c.tif")
    assert np.nansum(values) * hectares == pytest.approx(result.c_t.sum(), rel=1e-6)


def test_each_cell_is_weighted_by_its_cover(toolbox, tmp_path):
    ring = shapely.Point(X + 3, Y + 7).buffer(95).difference(shapely.Point(X, Y).buffer(45))
    standalone.estimate(estate([EUCALYPTUS], [ring]), tmp_path / "c.gpkg")
    toolbox("raster", INPUT=tmp_path / "c.gpkg", CELL_SIZE=20, OUTPUT=tmp_path / "c.tif")
    top, left = np.mgrid[Y + 120 : Y - 100 : -20, X - 100 : X + 100 : 20]
    cover = shapely.area(shapely.intersection(shapely.box(left, top - 20, left + 20, top), ring)) / 400
    expected = np.where(cover > 0, cover * EUCALYPTUS_STOCK / 0.9996**2, np.nan)
    assert cells(tmp_path / "c.tif")[0] == pytest.approx(expected, rel=1e-5, nan_ok=True)


def test_the_raster_has_the_classes_and_colours_of_its_stands(processing, toolbox, tmp_path):
    from qgis.core import QgsProject

    source = saved(estate([{"volume": stock} for stock in (38, 55, 117)]), tmp_path / "in.gpkg")
    plain = {"FORMULA": "volume", "FORMULA_UNIT": "t C/ha", "FORMULA_COVERS": "total"}
    for name, given in (
        ("estimate", {"INPUT": str(source), **plain}),
        ("raster", {"INPUT": str(tmp_path / "estimate.gpkg")}),
    ):
        output = tmp_path / ("estimate.gpkg" if name == "estimate" else "c.tif")
        processing.runAndLoadResults(f"standcarbon:{name}", given | {"OUTPUT": str(output)})
    layers = {layer.providerType(): layer.renderer() for layer in QgsProject.instance().mapLayers().values()}
    of_raster = layers["gdal"].shader().rasterShaderFunction().colorRampItemList()
    assert of_raster[0].label == "20 – 40 t C/ha"
    assert [(item.label, item.color) for item in of_raster] == [
        (each.label(), each.symbol().color()) for each in layers["ogr"].ranges()
    ]


def test_a_long_text_is_made_smaller_to_stay_in_its_box(toolbox, carbon, tmp_path):
    source = "Inventário florestal contínuo de 2025, com parcelas permanentes de 400 m² medidas pela equipe própria"
    toolbox("map", INPUT=carbon, SOURCE=source, OUTPUT=tmp_path / "m.pdf")
    cells = [layouts()[-1].itemById(f"title_block_{number}") for number in range(1, 10)]
    sizes = {source in cell.text(): cell.font().pointSizeF() for cell in cells}
    assert 3.5 < sizes[True] < sizes[False]
