#!/usr/bin/env bash
# Runs the test suite on QGIS 3.40, in a Debian 13 root that is built once and kept.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/apt.sh
root=${DEBIAN13_ROOT:-/var/tmp/standcarbon-debian13}
packages=(qgis python3-qgis qgis-providers gdal-bin poppler-utils fonts-dejavu-core xvfb xauth postgresql postgresql-postgis
  python3-{geopandas,pyogrio,rasterio,scipy,matplotlib,jinja2,tqdm,pytest,hypothesis,openpyxl,reportlab,xlrd,xlwt})

if [ "$(cat "$root/stamp" 2>/dev/null)" != "${packages[*]}" ]; then
  apt_install debootstrap
  [ -x "$root/usr/bin/apt-get" ] && [ ! -d "$root/debootstrap" ] || as_root debootstrap --variant=minbase trixie "$root" >/dev/null
  # Nothing in the root may start a service.
  printf '#!/bin/sh\nexit 101\n' | as_root tee "$root/usr/sbin/policy-rc.d" >/dev/null
  as_root chmod +x "$root/usr/sbin/policy-rc.d"
  as_root chroot "$root" apt-get update -qq
  as_root chroot "$root" env LC_ALL=C DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
  # Debian 13 has no package of it.
  as_root .venv/bin/python -m pip install --quiet --upgrade --target "$root/opt/site-packages" --python-version 3.13 \
    --only-binary :all: --no-deps python-calamine
  echo "${packages[*]}" | as_root tee "$root/stamp" >/dev/null
fi

as_root rm -rf "$root/opt/project"
as_root mkdir -p "$root/opt/project/standcarbon"
tar -c --exclude='./.*' --exclude={./build,./dist,./output,__pycache__} . | as_root tar -x -C "$root/opt/project/standcarbon"
[ ! -d ../shared/data ] || tar -c -C .. shared/data | as_root tar -x -C "$root/opt/project"

# The mounts live in a namespace of their own, and vanish with it.
as_root unshare --mount sh -c 'mount -t proc proc "$1/proc" && mount --rbind /dev "$1/dev" && exec chroot "$@"' sh "$root" \
  env -i HOME=/root PATH=/usr/bin:/usr/sbin LC_ALL=C.UTF-8 CI="${CI:-}" PYTHONPATH=/opt/project:/opt/site-packages \
  sh -c 'cd /opt/project/standcarbon && exec python3 -m pytest -p no:cacheprovider -m "not installs" "$@"' sh "$@"
