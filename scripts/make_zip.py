"""Builds the file that QGIS's "Install from ZIP" takes."""

import configparser
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHIPPED = (
    "__init__.py",
    "metadata.txt",
    "LICENSE",
    "README*.md",
    "core/**/*",
    "plugin/**/*",
    "icons/*",
    "i18n/*.mo",
    "examples/*",
    "docs/**/*",
)


def build(folder: Path) -> Path:
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"standcarbon-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(path for pattern in SHIPPED for path in ROOT.glob(pattern)):
            if path.is_file() and "__pycache__" not in path.parts:
                archive.write(path, Path("standcarbon") / path.relative_to(ROOT))
    return target


if __name__ == "__main__":
    print(build(Path(sys.argv[1])))
