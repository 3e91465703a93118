"""Both doors give the same figures for every kind of input, or both refuse it."""

import shlex
import tomllib
from functools import partial

import pandas as pd
import pytest

from input_files import MAPS, REFUSED, TABLES
from standcarbon.core.commands import COMMANDS
from standcarbon.core.ground.fields import ESTIMATE
from support import ROOT, SHARED, same_table

CASES = SHARED.parent / "cases"
EXAMPLES = [
    "estimate stands.gpkg",
    "estimate stands.gpkg --table inventario_2026.csv",
    "estimate inventario_2026.csv",
    "estimate stands.gpkg --draws 200",
    "check stands.gpkg",
    "compare stands.gpkg",
    "project stands.gpkg --years 3",
    "plots ficha_de_campo.csv --stands stands.gpkg",
    "fit clutter parcelas_permanentes.csv",
    "fit site parcelas_permanentes.csv",
    "fit factor arvores_abatidas.csv",
    "fit tree arvores_abatidas.csv --response 'Biomassa aérea (kg)' --unit kg/tree",
]
NOT_INPUTS = (".md", ".toml", ".py", ".json", ".dbf", ".shx", ".prj", ".cpg", "")


def made(make, tmp_path, example):
    return ["estimate", make(tmp_path)]


def joined(make, tmp_path, example):
    (tmp_path / "map").mkdir()
    return ["estimate", MAPS["gpkg"](tmp_path / "map"), "--table", make(tmp_path)]


def typed(line, folder, tmp_path, example):
    folder = folder or example
    return [folder / word if (folder / word).exists() else word for word in shlex.split(line)]


def files_in(folder):
    return [
        path for path in sorted(folder.rglob("*")) if path.suffix not in NOT_INPUTS and ".gdb" not in path.parent.name
    ]


def runs():
    """Each run's name, what makes its command line, and whether it must give figures (None if that is not known)."""
    for name, make in (TABLES | MAPS).items():
        yield name, partial(made, make), True
    for name, make in REFUSED.items():
        yield name, partial(made, make), False
    for name in ("cp1252-semicolon", "xlsx-typed", "xls-typed", "ods-typed", "gdb.zip"):
        yield f"join-{name}", partial(joined, (TABLES | MAPS)[name]), True
    for line in EXAMPLES:
        yield line, partial(typed, line, None), True
    for folder in (ROOT / "tests/data", CASES):
        lines = [f"estimate {shlex.quote(path.relative_to(folder).as_posix())}" for path in files_in(folder)]
        for line in lines:
            yield f"{folder.name}: {line}", partial(typed, line, folder), None
        for listed in folder.rglob("cases.toml"):
            groups = tomllib.loads(listed.read_text("utf-8")).values()
            for line in (case["run"] for group in groups for case in group):
                yield f"{folder.name}, listed: {line}", partial(typed, line, listed.parent), None


def as_parameters(command, words):
    """A command line as the toolbox takes it."""
    options = {option.flag: option for option in command.options}
    places = iter(option for option in command.options if option.positional)
    words, parameters = iter(map(str, words)), {}
    for word in words:
        option = options[word] if word.startswith("--") else next(places)
        value = word if option.positional else option.kind == "flag" or next(words)
        if option.kind == "pairs":
            value = [*parameters.get(option.name.upper(), []), value]
        parameters[option.name.upper()] = float(value) if option.kind in ("number", "integer") else value
    return parameters


def figures(path):
    if path.suffix == ".toml":
        return pd.json_normalize(tomllib.loads(path.read_text("utf-8")))
    table = pd.read_csv(path)
    # The input's own columns come first, and each door's GDAL adds some of its own to them.
    results = [field.name for field in ESTIMATE if field.name in table]
    return table.iloc[:, min(map(table.columns.get_loc, results), default=0) :]


@pytest.mark.parametrize(("words_of", "gives_figures"), [pytest.param(*run[1:], id=run[0]) for run in runs()])
def test_both_doors_give_the_same_figures(toolbox, cli, example, tmp_path, words_of, gives_figures):
    from qgis.core import QgsProcessingException

    name, *words = words_of(tmp_path, example)
    command, suffix = COMMANDS[name], "toml" if name == "fit" else "csv"
    extra = {"--stands-output": "STANDS_OUTPUT"} if name == "plots" else {}
    shell, box = (
        {key: tmp_path / door / f"{key}.{suffix}" for key in ("OUTPUT", *extra.values())} for door in ("shell", "box")
    )
    flags = [word for flag, key in extra.items() for word in (flag, shell[key])]
    _, log = cli(name, *words, "-o", shell["OUTPUT"], *flags)
    try:
        toolbox(name, **as_parameters(command, words), **box)
    except QgsProcessingException as error:
        assert "Traceback" not in str(error)
        log += str(error)

    assert gives_figures in (None, shell["OUTPUT"].exists()), log
    for key in shell:
        assert shell[key].exists() == box[key].exists(), log
        if shell[key].exists():
            same_table(figures(box[key]), figures(shell[key]))
