"""How the toolbox shows an option: by its label in a dialog, and by its parameter's name in qgis_process."""

from typing import Any

from qgis.core import QgsApplication

from ..core.ground.language import tr
from . import compat
from .parameters import picker_name


def name_in_toolbox(algorithm: Any, name: str, key: str, value: str) -> str:
    if name == "layer":
        return tr("FILE|layername=NAME")
    # Some pairs have a box of their own.
    box = {"field": picker_name(key), "set": key.upper()}.get(name, "")
    own = algorithm.parameterDefinition(box) if key and box else None
    if own is not None:
        return _shown(own)
    parameter = algorithm.parameterDefinition(name.upper())
    shown = name.replace("_", " ") if parameter is None else _shown(parameter)
    return tr("{pair} in {option}", pair=f"{key}={value}", option=shown) if key else shown


def _shown(parameter: Any) -> str:
    if QgsApplication.platform() == "qgis_process":
        return f"--{parameter.name()}"
    label = f"“{parameter.description()}”"
    return tr("{label} (an advanced parameter)", label=label) if parameter.flags() & compat.ADVANCED else label
