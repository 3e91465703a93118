"""What kind of QGIS install this is, and the one way to add packages to it."""

from __future__ import annotations

import os
import sys
import sysconfig
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import metadata, util
from pathlib import Path

from ..core.ground.language import tr


@dataclass
class System:
    # One of flatpak, osgeo4w, macos, debian and other.
    kind: str
    python: Path | None
    # The arguments that make Python run pip, if it can.
    pip: list[str] | None

    def can_install(self, missing: Sequence[str]) -> bool:
        """numpy is QGIS's own, and is never added beside it."""
        return self.python is not None and self.pip is not None and "numpy" not in missing

    def remedy(self, missing: Sequence[str]) -> str:
        if self.kind == "osgeo4w":
            return tr(
                "Close QGIS, run OSGeo4W Setup from the Start menu, and add {names} under Advanced Install.",
                names=[f"python3-{name}" for name in missing],
            )
        if self.can_install(missing):
            return tr("In QGIS, choose Plugins > Stand Carbon > Install the missing packages.")
        if self.kind == "flatpak":
            names = " ".join(f'"{each}"' for each in (*map(requirement, missing), *_same_numpy()))
            command = f"flatpak run --devel --command=pip3 org.qgis.qgis install --user {names}"
            return tr("Run this in a terminal, then restart QGIS: {command}", command=command)
        if self.kind == "macos":
            return tr("Install QGIS 4 or later, which has them.")
        needed = "numpy" if "numpy" in missing else "pip"
        if self.kind == "debian":
            command = f"sudo apt install python3-{needed}"
            return tr("Run this in a terminal, and restart QGIS to install the rest: {command}", command=command)
        return tr("Add {name} with the system's package manager, and restart QGIS to install the rest.", name=needed)


def requirement(name: str) -> str:
    return "shapely>=2" if name == "shapely" else name


def _same_numpy() -> list[str]:
    """Keeps pip from upgrading the numpy that QGIS was built for."""
    return [f"numpy=={found.version}" for found in metadata.distributions(name="numpy")][:1]


def this_system() -> System:
    return System(_kind(), find_python(sys.platform, Path(sys.base_prefix), Path(sys.executable)), _pip())


def _kind() -> str:
    if os.environ.get("FLATPAK_ID"):
        return "flatpak"
    # The standalone installer for Windows is an OSGeo4W too.
    if os.environ.get("OSGEO4W_ROOT"):
        return "osgeo4w"
    if sys.platform == "darwin":
        return "macos"
    return "debian" if Path("/etc/debian_version").exists() else "other"


def find_python(platform: str, prefix: Path, program: Path) -> Path | None:
    """`program` is `sys.executable`, which on Windows and macOS is QGIS itself."""
    versioned = f"python{sys.version_info[0]}.{sys.version_info[1]}"
    places = [prefix / "bin" / versioned]
    if platform == "win32":
        places = [prefix / "python.exe"]
    elif platform == "darwin":
        places = [program.parent / versioned, program.parent / "bin" / versioned, *places]
    return next((place for place in places if place.is_file()), None)


def _pip() -> list[str] | None:
    """As a module, since macOS has no pip program; else from the wheel that Python keeps for new environments."""
    if util.find_spec("pip") is not None:
        return ["-m", "pip"]
    folders = [sysconfig.get_config_var("WHEEL_PKG_DIR"), Path(sysconfig.get_path("stdlib"), "ensurepip", "_bundled")]
    wheels = [wheel for folder in folders if folder for wheel in Path(folder).glob("pip-*.whl")]
    return [str(wheels[0] / "pip")] if wheels else None
