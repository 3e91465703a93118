"""A command's options as Processing parameters."""

from collections.abc import Iterator
from html import escape
from typing import Any

from qgis.core import (
    Qgis,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)
from qgis.PyQt.QtCore import QVariant

from ..core.commands.declarations.option import Command, Option
from ..core.ground.fields import TITLE_BLOCK
from ..core.ground.language import tr
from ..core.ground.variables import FACTORS, VARIABLES
from . import compat
from .profile import model_ids


def picker_name(variable: str) -> str:
    return f"FIELD_{variable.upper()}"


def without_blanks(parameters: dict[str, Any]) -> dict[str, Any]:
    """With None for every form of "not given": the modeler also sends NULL, and lists that hold one empty text."""
    return {name: _without_blanks(value) for name, value in parameters.items()}


def _without_blanks(value: Any) -> Any:
    if isinstance(value, list):
        return [item for item in map(_without_blanks, value) if item is not None] or None
    if isinstance(value, QVariant):
        value = compat.from_qt(value)
    return None if isinstance(value, str) and not value else value


def parameters_of(command: Command, pickers: tuple[str, ...], common: tuple[str, ...]) -> Iterator[Any]:
    """`pickers` are the variables with a column picker; only `common` pickers and factors are outside Advanced."""
    for option in command.options:
        if option.shell_only:
            continue
        if option.name == "field":
            for name in pickers:
                label = tr("Column: {variable}", variable=VARIABLES[name].caption)
                picker = QgsProcessingParameterField(picker_name(name), label, None, "INPUT", optional=True)
                text = tr(VARIABLES[name].help) + " " + tr("Leave it empty to find the column by its name.")
                yield _finished(picker, text, compat.ADVANCED if name not in common else None)
        if option.name == "set":
            for name in FACTORS:
                label = tr("{factor}: number or column", factor=VARIABLES[name].caption)
                box = QgsProcessingParameterString(name.upper(), label, optional=True)
                yield _finished(box, tr(VARIABLES[name].help), compat.ADVANCED if name not in common else None)
        if option.name == "title_block":
            for name, label in TITLE_BLOCK.items():
                box = QgsProcessingParameterString(name.upper(), f"{tr(option.label)}: {tr(label)}", optional=True)
                yield _finished(box, tr("It is remembered for later reports and maps. A - clears it."), compat.ADVANCED)
        flag = compat.HIDDEN if option.name in ("set", "title_block") else compat.ADVANCED if option.advanced else None
        yield _finished(_with_names(_parameter(option), option), tr(option.help), flag)


def _with_names(parameter: Any, option: Option) -> Any:
    """QGIS 4 has no such hook, and shows the plain values."""
    if (option.kind in ("choice", "model") or option.name == "species") and Qgis.QGIS_VERSION_INT < 40000:
        own = parameter.metadata().get("widget_wrapper", {})
        parameter.setMetadata({"widget_wrapper": {**own, "class": f"{__package__}.choice_lists.NamedChoices"}})
    return parameter


def _finished(parameter: Any, text: str, flag: Any) -> Any:
    parameter.setHelp(escape(text, quote=False))
    if flag is not None:
        parameter.setFlags(parameter.flags() | flag)
    return parameter


def _parameter(option: Option) -> Any:
    name, label, optional = option.name.upper(), tr(option.label), not option.required
    if option.is_output:
        return _destination(option, name, label)
    if option.kind in ("layer", "table"):
        return QgsProcessingParameterFeatureSource(name, label, [compat.ANY_TABLE], optional=optional)
    if option.kind == "raster":
        return QgsProcessingParameterRasterLayer(name, label, optional=optional)
    if option.kind == "folder":
        return QgsProcessingParameterFile(name, label, compat.FOLDER, optional=optional)
    if option.kind in ("file", "files"):
        return QgsProcessingParameterFile(name, label, optional=optional, fileFilter=_filter(option, any_file=True))
    if option.kind == "flag":
        return QgsProcessingParameterBoolean(name, label, False)
    if option.kind == "choice":
        # By name, so that a saved model still means the same after a choice is added.
        has_default = option.name not in ("formula_unit",)
        default = option.default or option.choices[0] if has_default else None
        return QgsProcessingParameterEnum(name, label, list(option.choices), False, default, not has_default, True)
    if option.kind in ("number", "integer"):
        kind = compat.DOUBLE if option.kind == "number" else compat.INTEGER
        return QgsProcessingParameterNumber(
            name, label, kind, option.default, optional and option.default is None, *option.limits
        )
    if option.kind == "model":
        # A text with hints rather than a list, so that an id from a model file is accepted too.
        parameter = QgsProcessingParameterString(name, label, "auto")
        parameter.setMetadata({"widget_wrapper": {"value_hints": ["auto", *model_ids(option.choices)]}})
        return parameter
    if option.kind == "column":
        return QgsProcessingParameterField(name, label, None, "INPUT", optional=optional)
    if option.kind == "columns" and option.name != "join":
        return QgsProcessingParameterField(name, label, None, "INPUT", allowMultiple=True, optional=optional)
    return QgsProcessingParameterString(name, label, option.default, optional=optional)


def _destination(option: Option, name: str, label: str) -> Any:
    # The main output is always made in the toolbox; the others on request.
    optional = not option.required and option.name != "output"
    if option.kind == "out_layer":
        return QgsProcessingParameterFeatureSink(
            name, label, optional=optional, createByDefault=option.name not in ("series", "yearly", "plots_output")
        )
    if option.kind == "out_folder":
        return QgsProcessingParameterFolderDestination(name, label)
    if "tif" in option.choices:
        return QgsProcessingParameterRasterDestination(name, label, None, not option.required, True)
    return QgsProcessingParameterFileDestination(
        name, label, _filter(option), None, not option.required, option.name not in ("chart", "pdf", "save_options")
    )


def _filter(option: Option, any_file: bool = False) -> str:
    filters = [f"{extension.upper()} (*.{extension})" for extension in option.choices]
    return ";;".join([*filters, tr("All files") + " (*.*)"] if any_file else filters)
