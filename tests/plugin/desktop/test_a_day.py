"""The tutorial in the real QGIS desktop: the built zip, a fresh profile, default outputs, pauses and a restart."""

import subprocess

import geopandas
import pytest

import make_zip
from support import pdf_text, saved, shared


def expect_a_whole_day(desktop, folder, *, stands, pause, count, total, label):
    seen = desktop("first", zip=make_zip.build(folder), stands=stands, pause=pause)
    for name in ("check", "estimate", "map", "report", "raster"):
        assert seen[name]["ok"], name
        assert seen[name]["systems_whole"], name
    assert seen["check"]["active"] != "Problems"
    assert {seen[name]["active"] for name in ("estimate", "map", "report", "raster")} == {"Carbon stock"}
    assert seen["map"]["editors"] == ["Carbon stock"]
    assert any(".pdf" in notice for notice in seen["map"]["notices"])
    assert f"{total:,.2f}" in (folder / "report.html").read_text(encoding="utf-8")
    assert seen["raster"]["results"]["RASTER_C_T"] == pytest.approx(total, abs=0.02)
    raster = subprocess.run(["gdalsrsinfo", "-o", "epsg", folder / "raster.tif"], capture_output=True, text=True)

    reopened = desktop("next")
    assert reopened["stands_drawn"] == [count]
    assert raster.stdout.strip() == reopened["crs"] != ""
    assert all(text in pdf_text(folder / "reopened.pdf") for text in (f"Carbon stock: {total:,.0f} t C", label))


def test_the_example(desktop, tmp_path):
    expect_a_whole_day(desktop, tmp_path, stands=None, pause=0, count=24, total=22826.62, label="T01")


def test_real_stands_with_real_pauses(desktop, tmp_path):
    stands = geopandas.read_file(shared("real_stands.gpkg")).assign(species="Eucalyptus grandis")
    stands = saved(stands, tmp_path / "real_stands.gpkg")
    expect_a_whole_day(desktop, tmp_path, stands=stands, pause=40, count=105, total=13141.83, label="t C/ha")
