"""Helpers that several test files share."""

import math
import os
import shutil
import subprocess
import sys
from pathlib import Path

import geopandas
import pandas as pd
import pytest
import shapely

from standcarbon import standalone

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("STANDCARBON_TEST_DATA", ROOT.parent / "shared" / "data"))
EUCALYPTUS = {"species": "Eucalyptus grandis", "dap": 15, "ht": 23, "n": 1100}
# The worked value of soares2002 for that stand, with roots, in t C/ha.
EUCALYPTUS_STOCK = 59.92203
NASTY = ["<b>A&B</b>", "=1+1", 'O\'Neil "2"', "[% 1 %]", "../x"]


def shared(name):
    if not (SHARED / name).exists():
        (pytest.fail if os.environ.get("CI") and SHARED.exists() else pytest.skip)(f"no reference data: {name}")
    return SHARED / name


def stand(options=None, **columns):
    """The result row of a one-stand table."""
    return standalone.estimate(pd.DataFrame([columns]), **(options or {})).iloc[0]


def with_default_roots(agb, fraction=0.47):
    return (agb + math.exp(-1.085 + 0.9256 * math.log(agb))) * fraction


def square(index=0, side=100):
    """Near the central meridian of UTM 22S, in Paraná. 100 m of side is 1.0008 ha on the ellipsoid."""
    return shapely.box(500_000 + 200 * index, 7_300_000, 500_000 + 200 * index + side, 7_300_000 + side)


SQUARE_HECTARES = 1 / 0.9996**2


def estate(rows, shapes=None, crs=31982):
    return geopandas.GeoDataFrame(rows, geometry=shapes or [square(index) for index in range(len(rows))], crs=crs)


def saved(frame, path, **options):
    frame.to_file(path, **({"dataset_options": {"VERSION": "1.2"}} if path.suffix == ".gpkg" else {}), **options)
    return path


def written(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def same_table(one, other, rtol=1e-7):
    """Equal cell for cell, whichever way each marks a missing value."""
    one, other = (
        pd.DataFrame(table).astype(object).where(table.notna(), None).reset_index(drop=True) for table in (one, other)
    )
    pd.testing.assert_frame_equal(one, other, rtol=rtol, atol=1e-9)


def pdf_text(path):
    return subprocess.run(["pdftotext", "-raw", str(path), "-"], capture_output=True, text=True, check=True).stdout


def python(code, *arguments, **options):
    """Runs code in a process of its own, where the scripts can be imported."""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(ROOT / "scripts"), *sys.path])}
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment, timeout=400, **options)


def qgis_process(profile, *arguments, plugins=None):
    """The real program, with a profile of its own. `plugins` holds the plugin, if the profile does not."""
    # Debian 12's wrapper passes an option that the program rejects.
    program = shutil.which("qgis_process.bin") or shutil.which("qgis_process")
    libraries = [path for path in sys.path if path.endswith("site-packages")]
    environment = {
        **os.environ,
        "QT_QPA_PLATFORM": "offscreen",
        "QGIS_CUSTOM_CONFIG_PATH": str(profile),
        "PYTHONPATH": os.pathsep.join(libraries),
        **({"QGIS_PLUGINPATH": str(plugins)} if plugins else {}),
    }
    first_use = not list(profile.rglob("*.ini"))
    for command in [["plugins", "enable", "standcarbon"]] * first_use + [arguments]:
        done = subprocess.run(
            [program, *map(str, command)], capture_output=True, text=True, env=environment, cwd=profile.parent
        )
    return done


def linked_plugin(folder):
    (folder / "plugins").mkdir()
    (folder / "plugins" / "standcarbon").symlink_to(ROOT)
    return folder / "plugins"


def square_or_crash(task, door, reporter):
    return task**2 or os._exit(1)
