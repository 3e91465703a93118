"""Stand Carbon: forest carbon stock per stand, as a QGIS plugin and a Python package."""

__version__ = "0.1.0"


def classFactory(iface: object) -> object:
    """The entry point that QGIS calls."""
    from .plugin.main import StandCarbonPlugin

    return StandCarbonPlugin(iface)
