"""Each doubt about a table's shape is a refusal, and each remedy that it names works."""

import pandas as pd
import pytest
from known_forest import BY_VOLUME

from support import estate, saved, written

# A tree holds a kilogram of carbon for each centimetre, so on 100 m² a plot's t C/ha is a tenth of its diameters' sum.
BY_DAP = {"formula": "dap", "formula_unit": "kg C/tree", "formula_covers": "total"}


def trees(*plots, header="talhao,area_talhao,parcela,areaparc,arvore,dap"):
    """Each plot is the text before the tree's number; its trees are of 10, 20, 30, 20 and 20 cm, or 10 t C/ha."""
    rows = (f"{plot},{number},{dap}" for plot in plots for number, dap in enumerate((10, 20, 30, 20, 20), 1))
    return "\n".join([header, *rows])


NAMED = "local,talhao,area_talhao,parcela,areaparc,arvore,dap"
TWO_PLACES = trees("x,A,2,1,100", "y,A,2,1,100", header=NAMED)
TWO_AREAS = trees("x,A,2,1,100", "y,A,3,2,100", header=NAMED)
RESTARTS = trees("x,A,2,1,100", "x,A,2,2,100", "y,A,2,1,100", "y,A,2,2,100", header=NAMED.replace("arvore", "etiqueta"))
STRAY = trees("A,2,1,100", "A,2,2,100").replace("A,2,1,100,3,", "A,2,11,100,3,")
NO_PLOT = trees("x,A,2,100", "y,A,2,100", header="local,talhao,area_talhao,areaparc,etiqueta,dap")
UNORDERED = "inventario,talhao,area_talhao,areaparc,dap\n" + "IFC,A,2,100,20\nIPC,A,2,100,30\n" * 2
CLASSES = "talhao,area_talhao,areaparc,classe dap,quantas\nA,2,100,10,3\nA,2,100,20,1\nA,2,100,30,1"
NO_STAND = "local,area_ha,parcela,areaparc,volume\nx,2,1,400,100\nx,2,2,400,200\ny,3,3,400,150\ny,3,4,400,250"
TWICE = "talhao,area,volume\nA,2,100\nA,2,200"
# Command, table, words of the refusal, its remedy, and the t C that follow.
REFUSALS = [
    ("plots", TWO_PLACES, "numbers repeat", "--field transect=local", 20),
    ("plots", TWO_PLACES.replace("x,", "1,").replace("y,", "2,"), "numbers repeat", "--field visit=local", 20),
    ("plots", TWO_PLACES.replace("y,", "x,"), "numbers repeat", "--field tree=", 40),
    ("plots", NO_PLOT, "several groups", "--field plot=local", 20),
    ("plots", NO_PLOT, "several groups", "--rows trees", 40),
    ("plots", UNORDERED, "which visit", "--field visit=", 20),
    ("plots", CLASSES, "no column counts", "--field count=quantas", 16),
    ("plots", CLASSES, "no column counts", "--rows trees", 12),
    ("estimate", NO_STAND, "no column names the stand", "--field id=local", 75 + 150),
    ("estimate", NO_STAND, "no column names the stand", "--rows stands", 2 * (75 + 150)),
    ("plots", TWO_AREAS, "more than one area", "--field project=local", 50),
    ("plots", RESTARTS, "start again", "--field transect=local", 20),
    ("plots", RESTARTS, "start again", "--rows trees", 40),
    ("plots", STRAY, "in the midst", "--rows trees", 2 * 20 / 3),
    ("plots", "talhao,area_talhao,areaparc,dap\nA,1,100,10\nB,1,100,20\nC,1,100,30", "one tree", "--rows trees", 6),
    (
        "plots",
        "talhao,area_talhao,parcela,areaparc,ht,gr\n" + "A,2,1,100,15,20\n" * 5,
        "no diameters",
        "--field dap=gr",
        20,
    ),
    (
        "plots",
        "talhao,area_talhao,parcela,areaparc,dap1,dap2\n" + "A,2,1,100,18,20\n" * 5,
        "two years",
        "--field dap=dap2",
        20,
    ),
    ("plots", "talhao,area_talhao,parcela,dap\n" + "A,20,1,20\n" * 5, "no plot area", "--plot-area 100", 200),
    ("plots", "talhao,area,parcela,volume\nA,500,1,100\nA,500,2,140", "plots' m²", "--field area=area", 15_000),
    ("plots", "talhao,area,parcela,volume\nA,500,1,100\nA,500,2,140", "plots' m²", "--field plot_area=area", 0),
    (
        "plots",
        "talhao,area,parcela,areaparc,vcc\nA,2,1,2000,30\nA,2,2,2000,34",
        "could be per",
        "--per volume=plot",
        80,
    ),
    (
        "plots",
        "talhao,area,parcela,areaparc,vcc\nA,2,1,2000,30\nA,2,2,2000,34",
        "could be per",
        "--per volume=hectare",
        16,
    ),
    ("plots", "talhao,area,parcela,ht,volume\nA,2,1,24,10\nA,2,2,24,12", "per plot", "--plot-area 500", 110),
    ("plots", "talhao,area,parcela,ht,volume\nA,2,1,24,10\nA,2,2,24,12", "per plot", "--per volume=hectare", 5.5),
    ("plots", "talhao,area,parcela,local,volume\nA,2,1,1,100\nA,2,1,2,200", "two rows", "--field visit=local", 100),
    (
        "plots",
        "talhao,area,parcela,areaparc,dap,n\nA,2,1,100,20,300\nA,2,1,100,40,100",
        "two rows",
        "--rows classes",
        20,
    ),
    ("estimate", TWICE, "count their area again", "--rows plots", 75),
    ("estimate", TWICE, "count their area again", "--rows stands", 150),
    (
        "estimate",
        "talhao,area,idade_anos,volume\nA,2,4,100\nA,3,5,200",
        "different areas",
        "--field visit=idade_anos",
        150,
    ),
    ("estimate", "talhao,area,idade_anos,volume\nA,2,4,100\nA,3,5,200", "different areas", "--rows stands", 200),
    (
        "estimate",
        "local,area,idade_anos,volume\n"
        + "".join(f"{place},2,{age},{40 * age}\n" for place in "xy" for age in (3, 4, 5)),
        "look like visits",
        "--field id=local",
        200,
    ),
    (
        "estimate",
        "talhao,area,vol\nA,1,100\nB,2,200\nC,3,300\nD,4,400\nE,8,800",
        "could be per",
        "--per volume=stand",
        450,
    ),
]


@pytest.fixture
def run(cli, tmp_path):
    def run(command, source, *more):
        options = BY_VOLUME if "vol" in source or "vcc" in source else BY_DAP
        flags = [part for name, value in options.items() for part in (f"--{name.replace('_', '-')}", value)]
        out = tmp_path / "out.csv"
        outputs = ["-o", out] if command != "plots" else ["-o", tmp_path / "plots.csv", "--stands-output", out]
        status, log = cli(command, written(tmp_path / "in.csv", source), *flags, *outputs, *more)
        return log if status == 2 else pd.read_csv(out).c_t.sum()

    return run


@pytest.mark.parametrize(("command", "table", "words", "remedy", "carbon"), REFUSALS)
def test_a_refusal_and_its_remedy(run, command, table, words, remedy, carbon):
    refusal = run(command, table).split("Error:")[1]
    assert words in refusal
    flag, value = remedy.split()
    assert (f"{flag} {value.split('=')[0]}" if flag != "--plot-area" else flag) in refusal
    assert run(command, table, flag, value) == pytest.approx(carbon)


def test_plots_in_a_joined_table(cli, tmp_path):
    stands, out = saved(estate([{"talhao": "A", "area": 1}]), tmp_path / "map.gpkg"), tmp_path / "out.csv"
    table = written(tmp_path / "plots.csv", "talhao,especie,volume\nA,urograndis,100\nA,urograndis,300")
    assert "--rows plots" in cli("estimate", stands, "--table", table, "-o", out)[1]
    assert cli("estimate", stands, "--table", table, "--rows", "plots", "-o", out)[0] == 0
    assert pd.read_csv(out).volume.tolist() == [200]


def test_check_warns_of_what_estimate_refuses(cli, tmp_path):
    status, log = cli("check", written(tmp_path / "in.csv", TWICE), "--species", "urograndis")
    assert (status, "count their area again" in log, "duplicate_id" in log) == (0, True, True)


def test_a_projection_starts_from_the_result_of_a_tree_list(cli, tmp_path):
    rows = (f"A,2,4,{plot},100,{dap},{dap + 6}" for plot in (1, 2) for dap in (12, 13, 14, 15, 16) * 2)
    sheet = written(tmp_path / "in.csv", "\n".join(["talhao,area_talhao,idade_anos,parcela,areaparc,dap,ht", *rows]))
    more = ("--species", "urograndis", "-o", tmp_path / "later.csv", "--years", 1)
    assert "Run the estimate" in cli("project", sheet, *more)[1]
    cli("estimate", sheet, "--species", "urograndis", "-o", tmp_path / "stands.csv")
    assert cli("project", tmp_path / "stands.csv", *more)[0] == 0
