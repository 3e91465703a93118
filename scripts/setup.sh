#!/usr/bin/env bash
# Installs QGIS where apt can, then makes .venv with the package in it. Safe to run again.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/apt.sh

if command -v apt-get >/dev/null; then
  apt_install qgis python3-qgis qgis-providers python3-venv gdal-bin fonts-dejavu-core \
    || echo "QGIS could not be installed through apt." >&2
  if [ "${1:-}" = --tests ]; then apt_install poppler-utils xvfb xauth "$(postgis_package)"; fi
fi

# PyQGIS is visible only to the Python that QGIS was built for.
python=python3
pins=()
site=()
if /usr/bin/python3 -c 'import sys, qgis.core; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
  python=/usr/bin/python3
  site=(--system-site-packages)
  # The system's GDAL, scipy and matplotlib only load with the major numpy they were built for.
  if $python -c 'import sys, numpy; sys.exit(not numpy.__version__.startswith("1."))'; then pins=("numpy<2"); fi
else
  echo "QGIS with Python 3.11 or later was not found. Install it from https://qgis.org/download/ for the toolbox;" \
    "the command line works without it." >&2
fi

stamp="$python $PWD $(cksum < pyproject.toml)"
if [ "$(cat .venv/stamp 2>/dev/null)" != "$stamp" ]; then
  $python -m venv --clear ${site[@]+"${site[@]}"} .venv
  .venv/bin/python -m pip install --quiet --editable ".[dev]" ${pins[@]+"${pins[@]}"}
  echo "$stamp" > .venv/stamp
fi

# QGIS, mypy and import-linter find a package by its folder's name, and a checkout may have any name.
mkdir -p .venv/plugins
ln -sfn "$PWD" .venv/plugins/standcarbon
