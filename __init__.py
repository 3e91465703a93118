"""Stand Carbon: forest carbon stock per stand, as a QGIS plugin and a Python package."""

from .core.ground.version import VERSION

__version__ = VERSION


def classFactory(iface: object) -> object:
    """The entry point that QGIS calls."""
    from .plugin.main import StandCarbonPlugin

    return StandCarbonPlugin(iface)
