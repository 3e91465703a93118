"""Shows a dialog's choices by name. QGIS's own widget stays, so a model or a script keeps the plain values."""

from functools import partial
from typing import Any

from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QComboBox, QCompleter, QLineEdit, QStackedWidget, QStyle, QWidget

from ..core.commands.declarations.choice_names import choice_name
from ..core.forestry.catalogue.model import Model
from .profile import profile_catalogue


class NamedChoices:
    """Processing builds a parameter's widget from the class that its metadata names."""

    def __new__(cls, parameter: Any, dialog: Any, row: int = 0, column: int = 0, **more: Any) -> Any:
        from processing.gui.wrappers import WidgetWrapperFactory

        metadata = parameter.metadata()
        parameter.setMetadata({"widget_wrapper": more})
        try:
            wrapper = WidgetWrapperFactory.create_wrapper(parameter, dialog, row, column)
        finally:
            parameter.setMetadata(metadata)
        # The widget is made after this returns.
        QTimer.singleShot(0, partial(_name_choices, wrapper, parameter.name().lower()))
        return wrapper


def _name_choices(wrapper: Any, option: str) -> None:
    if sip.isdeleted(wrapper):
        return
    widget = wrapper if isinstance(wrapper, QWidget) else wrapper.wrappedWidget()
    if widget is None:
        return
    # In the modeler, the first page of a stack holds the plain value.
    stack = widget.findChild(QStackedWidget) if widget is wrapper else None
    widget = stack.widget(0) if stack else widget
    if option == "species":
        for box in [widget] if isinstance(widget, QLineEdit) else widget.findChildren(QLineEdit):
            _offer_species(box)
        return
    models = profile_catalogue().models if option.endswith("model") else {}
    for box in [widget] if isinstance(widget, QComboBox) else widget.findChildren(QComboBox):
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for index in range(box.count()):
            if isinstance(value := box.itemData(index), str) and value:
                box.setItemText(index, model_title(models[value]) if value in models else choice_name(option, value))


def model_title(model: Model) -> str:
    return model.id if model.name == model.id else f"{model.name} ({model.id})"


def _offer_species(box: QLineEdit) -> None:
    """A list under a text, since a user's model may know other names."""
    names = QCompleter(profile_catalogue().species.names(), box)
    names.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
    names.setFilterMode(Qt.MatchFlag.MatchContains)
    names.setMaxVisibleItems(15)
    box.setCompleter(names)

    def show_all() -> None:
        box.setFocus()
        names.setCompletionPrefix("")
        names.complete()

    arrow = box.style().standardIcon(QStyle.StandardPixmap.SP_ArrowDown)
    box.addAction(arrow, QLineEdit.ActionPosition.TrailingPosition).triggered.connect(show_all)
