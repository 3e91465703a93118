"""The command line's work does not depend on anyone reading its log."""

import os
import subprocess
import sys

import pandas as pd
import pytest

from support import EUCALYPTUS_STOCK, python, written

RUN = "\nfrom standcarbon.standalone.cli import main\nsys.exit(main(sys.argv[1:]))"
# A column with an unknown unit draws a warning, so that both streams are used.
TABLE = "species,dap,ht,n,area,hdom (x)\nEucalyptus grandis,15,23,1100,1,25\n"
LOSSES = {
    "none": "sys.stdout = sys.stderr = None",
    "no stderr": "sys.stderr = None",
    "closed": "sys.stdout.close(); sys.stderr.close()",
    "closed beneath": "os.close(1); os.close(2)",
    "reader gone": "reader, writer = os.pipe(); os.dup2(writer, 1); os.close(reader)",
}


@pytest.mark.parametrize("loss", LOSSES)
def test_lost_streams(tmp_path, loss):
    code, source = f"import os, sys; {LOSSES[loss]}{RUN}", written(tmp_path / "in.csv", TABLE)
    assert python(code, "estimate", source, "-o", tmp_path / "out.csv").returncode == 0
    assert pd.read_csv(tmp_path / "out.csv").c_t[0] == pytest.approx(EUCALYPTUS_STOCK)
    assert python(code, "estimate", source, "-o", tmp_path / "out.doc").returncode == 2


@pytest.mark.parametrize(("chosen", "expected"), [("", "CO₂eq".encode()), ("cp1252", b"CO2eq")])
def test_redirected_output(tmp_path, chosen, expected):
    """Windows gives a redirected stream its old code page."""
    code = f"import sys; sys.stdout.reconfigure(encoding='cp1252'){RUN}"
    arguments = ["estimate", written(tmp_path / "in.csv", TABLE), "-o", tmp_path / "out.csv"]
    environment = os.environ | {"PYTHONIOENCODING": chosen}
    assert (
        expected
        in subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, env=environment).stdout
    )
