"""The user's own models in the QGIS profile."""

from pathlib import Path

from qgis.core import QgsApplication

from ..core.forestry.catalogue.library import Catalogue
from ..core.ground.errors import StandCarbonError


def model_folder() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath()) / "standcarbon" / "models"


def model_ids(kinds: tuple[str, ...]) -> list[str]:
    """For the dialog's list. A faulty file is reported by the run, not by a dialog that will not open."""
    try:
        catalogue = Catalogue([model_folder()] if model_folder().is_dir() else [])
    except StandCarbonError:
        catalogue = Catalogue()
    return [model.id for kind in kinds for model in catalogue.of_kind(kind)]
