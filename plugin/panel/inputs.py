"""The choice of the stand layer and of the spreadsheet."""

from collections.abc import Callable
from pathlib import Path

from qgis import utils
from qgis.core import QgsProject, QgsProviderRegistry, QgsVectorLayer
from qgis.gui import QgsFileWidget, QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QComboBox, QFileDialog, QFormLayout, QToolButton, QWidget

from ...core.ground.language import tr
from .. import compat
from .widgets import button, column, row


class Inputs(QWidget):
    def __init__(self, changed: Callable[[], None], example: Callable[[], None]) -> None:
        super().__init__()
        self.stands, self.table = QgsMapLayerComboBox(), QgsFileWidget()
        self.stands.setFilters(compat.POLYGON_LAYERS | compat.PLAIN_TABLES)
        self.stands.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.stands.layerChanged.connect(lambda layer: changed())
        browse = QToolButton()
        browse.setText("…")
        browse.setToolTip(tr("Open a stand map"))
        browse.clicked.connect(self._browse)
        self.table.setFilter(
            tr("Spreadsheets") + " (*.xlsx *.xlsm *.xls *.ods *.csv *.txt *.tsv);;" + tr("All files") + " (*.*)"
        )
        self.table.lineEdit().setPlaceholderText(tr("Inventory or field sheet, if any"))
        # Not at every letter that is typed.
        self.table.fileChanged.connect(lambda path: changed() if not path or Path(path).is_file() else None)
        self.table.lineEdit().editingFinished.connect(changed)
        self.example = button(tr("Try it on the made-up example"), "example", example)
        form = QFormLayout()
        form.setVerticalSpacing(3)
        form.addRow(tr("Stands"), row(self.stands, browse))
        form.addRow(tr("Spreadsheet"), self.table)
        column(self, form, self.example)

    def _browse(self) -> None:
        filters = QgsProviderRegistry.instance().fileVectorFilters()
        if path := QFileDialog.getOpenFileName(self, tr("Open a stand map"), "", filters)[0]:
            self.open_stands(path)

    def open_stands(self, path: str, name: str = "") -> None:
        if layer := utils.iface.addVectorLayer(path, name, "ogr"):
            self.stands.setLayer(layer)

    def leave_out_results(self) -> None:
        """Results and tables of sampling errors are layers too."""
        layers = QgsProject.instance().mapLayers().values()
        results = [
            each
            for each in layers
            if isinstance(each, QgsVectorLayer) and {"c_status", "safe_mean"} & set(each.fields().names())
        ]
        self.stands.setExceptedLayerList(results)
