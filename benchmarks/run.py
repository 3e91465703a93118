"""`make bench`: every figure of docs/performance.md, from one run. Linux only, for its way of reading peak memory."""

import compileall
import os
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).parent
PROGRAM = str(Path(sys.executable).with_name("standcarbon"))
GENERAL = "import sys; from standcarbon.core.files import geopackage; from standcarbon.standalone.cli import main; "


def measure(*command: object, output: Path) -> tuple[float, float]:
    """Seconds, and peak memory in MB."""
    output.unlink(missing_ok=True)
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"Failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def printed(*arguments: object) -> str:
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, cwd=HERE)
    if done.returncode:
        raise SystemExit(done.stderr)
    return done.stdout.splitlines()[-1]


def row(what: str, figure: str, detail: str = "", target: str = "", met: bool = True) -> None:
    print(f"| {what} | {figure} | {detail} | {target}{'' if met else ' MISSED'} |", flush=True)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    # As any install would have it, even where Python is told not to keep bytecode.
    for package in ("core", "standalone"):
        compileall.compile_dir(HERE.parent / package, quiet=1)
    # In another process, since a child's peak memory starts from its parent's.
    code = "import sys, pathlib, data; print(data.stand_file(pathlib.Path(sys.argv[1]), int(sys.argv[2])))"
    small, large = (printed("-c", code, folder, size) for size in (100_000, 1_000_000))
    out = folder / "out.gpkg"
    estimate = ("estimate", "-o", out)
    general = (sys.executable, "-c", GENERAL + "geopackage.ENABLED = False; sys.exit(main())", *estimate)
    routes = ((PROGRAM, *estimate, small), ("ogr2ogr", out, small), (*general, small))
    ours, copy, slow = in_turns(*routes, output=out, rounds=5)
    print("| What | Figure | Times | Target |\n|---|---|---|---|")
    ratio_row("`estimate`, over an `ogr2ogr` copy", ours, copy, 1.25)
    row("the same without the fast path", f"{slow / copy:.2f} ×", f"{slow:.2f} s")
    fast, loop, refactor = map(float, printed("toolbox.py", small, folder).split())
    row(
        '"Refactor fields", over the toolbox',
        f"{refactor / fast:.1f} ×",
        f"{refactor:.1f} s, {fast:.2f} s",
        "≥ 3",
        refactor / fast >= 3,
    )
    row("the same from a memory layer", f"{refactor / loop:.1f} ×", f"{loop:.2f} s")
    step, bare = map(float, printed("model_step.py").split())
    row(
        "the model step, over bare numpy",
        f"{step / bare:.1f} ×",
        f"{step:.3f} s, {bare:.3f} s",
        "≤ 5",
        step / bare <= 5,
    )
    seconds, memory = min(measure(PROGRAM, *estimate, large, output=out) for _ in range(2))
    row("ten times the stands", f"{seconds / ours:.1f} ×", f"{seconds:.1f} s", "≤ 11", seconds / ours <= 11)
    row("peak memory at a million stands", f"{memory:.0f} MB", "", "< 1 GB", memory < 1000)
    seconds, memory = measure(*general, large, output=out)
    row("the same without the fast path", f"{memory:.0f} MB", f"{seconds:.1f} s", "< 1 GB", memory < 1000)
    seconds, memory = measure(PROGRAM, *estimate, small, "--draws", 1000, output=out)
    row("peak memory at 100,000 stands × 1,000 draws", f"{memory:.0f} MB", f"{seconds:.1f} s")
    plots_rows(folder)
    register_rows(folder)
    panel_rows(folder)
    canopy_rows(folder)


def canopy_rows(folder: Path) -> None:
    raster, stands, plots = printed("canopy.py", folder).split("\t")
    out = folder / "out.tif"
    inputs = (plots, "--raster", raster, "--stands", stands, "--response", "carbon")
    ours = (PROGRAM, "calibrate", *inputs, "-o", folder / "mapped.gpkg", "--map", out)
    seconds, peer = in_turns(ours, ("gdalwarp", "-r", "average", "-tr", 20, 20, raster, out), output=out)
    ratio_row("`calibrate` on 400 million cells, over `gdalwarp -r average`", seconds, peer, 3)
    memory = measure(*ours, output=out)[1]
    row("its peak memory", f"{memory:.0f} MB", "", "< 1 GB", memory < 1000)


def panel_rows(folder: Path) -> None:
    reading, result, pause = map(float, printed("panel.py", folder).split())
    row("the panel's reading of 5,000 stands", f"{reading:.2f} s", "", "≤ 1 s", reading <= 1)
    row("its result, with 1,000 draws", f"{result:.2f} s", "", "≤ 2 s", result <= 2)
    row("the longest that QGIS's window waited meanwhile", f"{pause:.2f} s")


def in_turns(*routes: tuple[object, ...], output: Path, rounds: int = 3) -> list[float]:
    """The best time of each."""
    times = [[measure(*route, output=output)[0] for route in routes] for _ in range(rounds)]
    return list(map(min, zip(*times, strict=True)))


def ratio_row(what: str, ours: float, peer: float, most: float) -> None:
    row(what, f"{ours / peer:.2f} ×", f"{ours:.2f} s, {peer:.2f} s", f"≤ {most:g}", ours / peer <= most)


def register_rows(folder: Path) -> None:
    code = "import sys, pathlib, data; print(data.stand_file(pathlib.Path(sys.argv[1]), 100_000, True))"
    register, out = printed("-c", code, folder), folder / "out.gpkg"
    plain = (PROGRAM, "estimate", register, "-o", out)
    whole = (*plain, "--date", "2026-06-30", "--fill", "--biome", "cerrado")
    dated, undated = in_turns(whole, plain, output=out)
    ratio_row("`estimate --date --fill`, over `estimate`", dated, undated, 1.5)
    results = [folder / f"result_{year}.gpkg" for year in (2025, 2026)]
    for year, result in zip((2025, 2026), results, strict=True):
        measure(PROGRAM, "estimate", register, "--date", f"{year}-12-31", *whole[-3:], "-o", result, output=result)
    events = printed(
        "-c", "import sys, pathlib, data; print(data.event_file(pathlib.Path(sys.argv[1]), 100_000))", folder
    )
    period = ("--from", "2024-12-31", "--to", "2025-12-31", "--events", events, *whole[-3:])
    shapefile, page = folder / "stands.shp", folder / "report.html"
    measure("ogr2ogr", "-overwrite", shapefile, folder / "stands_100000.gpkg", output=out)
    for what, arguments, source, most in (
        ("`balance` with 20,000 events", ("balance", register, *period, "-o", out), register, 3),
        ("`change`", ("change", *results, "-o", out), results[1], 3),
        ("the HTML `report`", ("report", results[1], "-o", page), results[1], 2.5),
        ("`estimate` from a shapefile", ("estimate", shapefile, "-o", out), shapefile, 1.5),
    ):
        ours, copy = in_turns((PROGRAM, *arguments), ("ogr2ogr", out, source), output=out)
        ratio_row(f"{what}, over a copy of its input", ours, copy, most)


def plots_rows(folder: Path) -> None:
    out, runs = folder / "out.csv", []
    for size in (20_000, 200_000):
        printed("borrowing.py", folder, size)
        inputs = (folder / f"borrowing_plots_{size}.csv", "--stands", folder / f"borrowing_stands_{size}.csv")
        runs.append(min(measure(PROGRAM, "plots", *inputs, "-o", out, output=out) for _ in range(2)))
    (seconds, memory), (more_seconds, more_memory) = runs
    ratio = more_seconds / seconds
    row(
        "`plots`, 200,000 stands over 20,000",
        f"{ratio:.1f} ×",
        f"{more_seconds:.1f} s, {seconds:.1f} s",
        "≤ 11",
        ratio <= 11,
    )
    ratio = more_memory / memory
    row("the same in peak memory", f"{ratio:.1f} ×", f"{more_memory:.0f} MB, {memory:.0f} MB", "≤ 11", ratio <= 11)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
