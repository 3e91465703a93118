"""The user's own models in the QGIS profile."""

from pathlib import Path

from qgis.core import QgsApplication

from ..core.forestry.catalogue.library import Catalogue
from ..core.ground.errors import StandCarbonError


def settings_folder() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath()) / "standcarbon"


def model_folder() -> Path:
    return settings_folder() / "models"


def profile_catalogue() -> Catalogue:
    """For lists. A faulty file is reported by the run, not by a dialog that will not open."""
    try:
        return Catalogue([model_folder()] if model_folder().is_dir() else [])
    except StandCarbonError:
        return Catalogue()


def model_ids(kinds: tuple[str, ...]) -> list[str]:
    catalogue = profile_catalogue()
    return [model.id for kind in kinds for model in catalogue.of_kind(kind)]
