import json

import geopandas
import pandas as pd
import pytest

from standcarbon.core.files.record_store import load_record
from support import EUCALYPTUS, EUCALYPTUS_STOCK, SQUARE_HECTARES, estate, python, saved, shared, written

ROWS = [EUCALYPTUS | {"id": "a"}, EUCALYPTUS | {"id": "b", "ht": None}]


def test_real_stands(cli, tmp_path):
    status, log = cli("estimate", shared("real_stands.gpkg"), "--model", "soares2002", "-o", tmp_path / "out.gpkg")
    expected, result = pd.read_csv(shared("real_stands_expected.csv")), geopandas.read_file(tmp_path / "out.gpkg")
    pd.testing.assert_frame_equal(pd.DataFrame(result[expected.columns]), expected, rtol=1e-4, check_dtype=False)
    assert status == 0
    assert "out_of_range × 17" in log
    assert "implied_density" in log
    assert "13,141.83 t C, 48,186.71 t CO₂eq on 834.27 ha" in log


@pytest.mark.parametrize("source", ["gpkg", "shp", "geojson"])
@pytest.mark.parametrize("target", ["gpkg", "shp", "geojson", "fgb", "csv", "xlsx"])
def test_formats(cli, tmp_path, source, target):
    out = tmp_path / f"out.{target}"
    status, log = cli("estimate", saved(estate(ROWS), tmp_path / f"in.{source}"), "-o", out)
    result = {"csv": pd.read_csv, "xlsx": pd.read_excel}.get(target, geopandas.read_file)(out)
    assert status == 0
    assert result.c_t[0] == pytest.approx(EUCALYPTUS_STOCK * SQUARE_HECTARES)
    assert pd.isna(result.c_t[1])
    assert list(result.c_status) == ["ok", "failed"]
    assert "Stands left out of the totals: 1 (1.00 ha)" in log
    assert load_record(out)["totals"]["stands_failed"] == 1


def test_exit_status(cli, tmp_path):
    source, out = saved(estate(ROWS), tmp_path / "in.gpkg"), tmp_path / "out.csv"
    assert cli("estimate", source, "-o", out, "--strict")[0] == 1
    assert cli("estimate", source, "-o", out, "--model", "chave2014")[0] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--model", "soares2020"], "Try: soares2002"),
        (["--field", "dap=nope"], "has no column 'nope'"),
        (["--field", "girth=dap"], "cannot be 'girth'"),
        (["--set", "carbon_fraction=47"], "from 0.3 to 0.65"),
        (["--species", "Eucaliptus grandis"], "Did you mean 'Eucalyptus grandis'"),
        (["-o", "out.doc"], "this format cannot be written"),
    ],
)
def test_refusals(cli, tmp_path, arguments, message):
    status, log = cli("estimate", saved(estate(ROWS), tmp_path / "in.gpkg"), "-o", tmp_path / "out.csv", *arguments)
    assert status == 2
    assert message in log
    assert [path.name for path in tmp_path.iterdir()] == ["in.gpkg"]


def test_the_record_repeats_the_run_even_without_the_model_file(cli, tmp_path):
    model = written(
        tmp_path / "own.toml",
        'format = 1\nid = "own"\nenters = "above"\nunit = "t/ha"\n'
        '[coefficients]\nb = 2.5\n[equations]\nabove = "b * dap"',
    )
    source = written(tmp_path / "in.csv", "id,x,area\n1,20,3\n")
    options = ["--models", model, "--model", "own", "--field", "dap=x", "--set", "root_ratio=0.2"]
    cli("estimate", source, "-o", tmp_path / "a.csv", *options)
    model.unlink()
    _, log = cli("estimate", source, "-o", tmp_path / "b.csv", "--repeat", tmp_path / "a.csv")
    assert "the same as in the recorded run" in log
    assert pd.read_csv(tmp_path / "b.csv").c_t[0] == pytest.approx(50 * 1.2 * 0.47 * 3)
    record = json.loads((tmp_path / "a.csv.run.json").read_text())
    assert (record["format"], record["mapping"]["columns"]["dap"]["column"]) == (1, "x")
    assert record["models"][0]["data"]["coefficients"] == {"b": 2.5}
    written(source, "id,x,area\n1,21,3\n")
    assert "inputs differ" in cli("estimate", source, "-o", tmp_path / "b.csv", "--repeat", tmp_path / "a.csv")[1]


def test_models_lists_and_explains(cli):
    assert "faias2009-dt" in cli("models")[1]
    log = cli("models", "soares2002")[1]
    assert "Revista Árvore" in log
    assert "+0.155153" in log


def test_example_does_not_overwrite_a_users_files(cli, tmp_path):
    written(tmp_path / "stands.gpkg", "mine")
    assert cli("example", tmp_path)[0] == 2
    assert (tmp_path / "stands.gpkg").read_text() == "mine"
    assert [cli("example", tmp_path / "new")[0] for _ in range(2)] == [0, 0]


def test_help_imports_no_pandas():
    code = "import sys; from standcarbon.standalone.cli import main\ntry: main(['estimate', '--help'])\n"
    done = python(code + "finally: print(sorted({'pandas', 'numpy'} & set(sys.modules)))")
    assert "--age-unit" in done.stdout
    assert done.stdout.endswith("[]\n")


def _own_model(path, formula):
    return written(
        path, f'format = 1\nid = "{path.stem}"\nenters = "above"\nunit = "t/ha"\n[equations]\nabove = "{formula}"'
    )


def test_a_repeat_tries_own_models_in_the_recorded_order(cli, tmp_path, monkeypatch):
    """The first stand can take only the second model, so the record lists that one first."""
    source = written(
        tmp_path / "in.csv", "id,species,dap,ht,n,ba\n1,Pinus taeda,15,20,,\n2,Eucalyptus grandis,15,20,1100,20\n"
    )
    files = [_own_model(tmp_path / "first.toml", "4 * ba"), _own_model(tmp_path / "second.toml", "2 * ht")]
    cli("estimate", source, "-o", tmp_path / "a.csv", "--models", files[0], "--models", files[1])
    for file in files:
        file.unlink()
    (tmp_path / "profile").mkdir()
    later = _own_model(tmp_path / "profile" / "later.toml", "3 * ht")
    written(later, 'species = ["eucalyptus"]\n' + later.read_text())
    monkeypatch.setenv("STANDCARBON_MODELS", str(later.parent))
    _, log = cli("estimate", source, "-o", tmp_path / "b.csv", "--repeat", tmp_path / "a.csv")
    again = pd.read_csv(tmp_path / "b.csv")
    assert (again.c_model.tolist(), again.agb_tha.tolist()) == (["second", "first"], [40, 80])
    assert "total differs" not in log


def test_a_repeat_warns_when_the_same_inputs_give_another_total(cli, tmp_path):
    source = written(tmp_path / "in.csv", "id,ht,area\n1,20,3\n")
    cli("estimate", source, "-o", tmp_path / "a.csv", "--models", _own_model(tmp_path / "old.toml", "2 * ht"))
    new = _own_model(tmp_path / "new.toml", "3 * ht")
    _, log = cli("estimate", source, "-o", tmp_path / "b.csv", "--repeat", tmp_path / "a.csv", "--models", new)
    assert pd.read_csv(tmp_path / "b.csv").agb_tha[0] == 60
    assert "total differs" in log


def test_an_estimate_of_stands_loads_no_scipy(example, tmp_path):
    code = "import sys; from standcarbon.standalone.cli import main; main(sys.argv[1:]); print('scipy' in sys.modules)"
    done = python(code, "estimate", str(example / "stands.gpkg"), "-o", str(tmp_path / "out.gpkg"))
    assert done.stdout.endswith("False\n")
