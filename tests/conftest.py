import os
import sys

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
UNDER_WINE = os.name == "nt" and "WINEPREFIX" in os.environ


@pytest.fixture(autouse=True)
def nothing_remembered(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("STANDCARBON_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture
def cli(capsys):
    """Runs the command line; gives its exit status and everything it printed."""
    from standcarbon.standalone.cli import main

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        return status, printed.out + printed.err

    return run


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    from standcarbon import standalone

    folder = tmp_path_factory.mktemp("example")
    standalone.example(folder)
    return folder


@pytest.fixture(autouse=UNDER_WINE)
def what_wine_lacks(monkeypatch):
    """Skips a test at the moment that it needs one of these."""
    for name, reason in (
        ("door.FileDoor.sheets", "calamine does not load under Wine"),
        ("pool._until_a_crash", "a pool of processes can hang under Wine"),
    ):
        monkeypatch.setattr(f"standcarbon.standalone.{name}", lambda *arguments, reason=reason: pytest.skip(reason))


@pytest.fixture(scope="session")
def processing():
    if UNDER_WINE or not os.environ.get("CI"):
        pytest.importorskip("qgis.core", reason="QGIS is not installed")
    import headless

    return headless.start()


@pytest.fixture
def toolbox(processing):
    """Runs an algorithm; its log is in `toolbox.log`."""
    from qgis.core import QgsProcessingFeedback, QgsProject

    def run(name, **parameters):
        feedback = QgsProcessingFeedback()
        given = {key: str(value) if isinstance(value, os.PathLike) else value for key, value in parameters.items()}
        try:
            return processing.run(f"standcarbon:{name}", given, feedback=feedback)
        finally:
            run.log = feedback.textLog()

    yield run
    QgsProject.instance().clear()


@pytest.fixture(params=["shell", "toolbox"])
def estimate(request, tmp_path, cli):
    """Estimates through each door in turn; gives the result's table, with the log in `estimate.log`."""
    import pandas as pd

    def run(source, **options):
        out = tmp_path / "out.csv"
        if request.param == "shell":
            if source.suffix.startswith(".xls"):
                pytest.importorskip("python_calamine", exc_type=ImportError)
            out.unlink(missing_ok=True)
            _, run.log = cli("estimate", source, "-o", out, *(f"--{name}={value}" for name, value in options.items()))
            if not out.exists():
                raise RuntimeError(run.log)
        else:
            toolbox = request.getfixturevalue("toolbox")
            toolbox("estimate", INPUT=source, OUTPUT=out, **{name.upper(): value for name, value in options.items()})
            run.log = toolbox.log
        return pd.read_csv(out, dtype={"Talhão": str})

    return run


def pytest_sessionfinish(session, exitstatus):
    session.config.status = int(exitstatus)


@pytest.hookimpl(trylast=True)
def pytest_unconfigure(config):
    if "qgis.core" in sys.modules and hasattr(config, "status"):
        import headless

        headless.leave(config.status)
