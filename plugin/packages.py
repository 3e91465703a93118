"""The profile's own folder of Python packages.

QGIS also runs this file alone as it starts (see `run_at_start`), so it imports nothing of the plugin.
"""

from __future__ import annotations

import os
import sys
from importlib import import_module, invalidate_caches, metadata
from pathlib import Path

from qgis.core import QgsApplication

_AT_START = """# Written by Stand Carbon, so that its shapely is found before any plugin imports an older one.
import runpy
from pathlib import Path

if Path({file!r}).is_file():
    runpy.run_path({file!r})["activate"]()
"""


def package_folder() -> Path:
    """Holds a subfolder for each finished install. Compiled packages fit one Python only."""
    return _profile() / "standcarbon" / "packages" / f"python{sys.version_info[0]}.{sys.version_info[1]}"


def install_prefix() -> str:
    """What an install's folder is named by. They fit one numpy too, which an upgrade of QGIS may change."""
    try:
        return "numpy" + ".".join(metadata.version("numpy").split(".")[:2]) + "-"
    except metadata.PackageNotFoundError:
        return "numpy-"


def activate() -> None:
    """Puts the installs ahead of the system's packages."""
    installs = sorted(package_folder().glob(install_prefix() + "*"))
    for folder in map(str, installs):
        if folder in sys.path:
            sys.path.remove(folder)
        sys.path.insert(0, folder)
    invalidate_caches()
    # At once, or another plugin could import it the way that crashes.
    if any((folder / "shapely").is_dir() for folder in installs):
        try:
            load_shapely()
        except ImportError as error:
            QgsApplication.messageLog().logMessage(f"{package_folder()}: {error}", "Stand Carbon")


def load_shapely() -> None:
    """On Linux, pip's shapely brings its own GEOS; bound the usual way it mixes with QGIS's, and crashes it."""
    if "shapely" in sys.modules or not hasattr(os, "RTLD_DEEPBIND"):
        return
    import_module("numpy")
    flags = sys.getdlopenflags()
    sys.setdlopenflags(flags | os.RTLD_DEEPBIND)
    try:
        import_module("shapely")
    finally:
        sys.setdlopenflags(flags)


def run_at_start() -> None:
    """QGIS runs a profile's expression files before its plugins, any of which may import the system's shapely."""
    script = _profile() / "python" / "expressions" / "standcarbon_packages.py"
    script.parent.mkdir(parents=True, exist_ok=True)
    script.write_text(_AT_START.format(file=__file__), encoding="utf-8")


def _profile() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath())
