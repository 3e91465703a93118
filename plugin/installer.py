"""Installs packages into the profile with pip, in a process of its own, all or nothing."""

from __future__ import annotations

import json
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path

from qgis.PyQt.QtCore import QObject, QProcess, QProcessEnvironment, pyqtSignal

from ..core.ground.language import tr
from .packages import install_prefix, package_folder, run_at_start
from .system import System, requirement

_PIP_INSTALL = ("install", "--only-binary=:all:", "--no-user", "--no-input", "--disable-pip-version-check")
_IMPORT_EACH = "import importlib, sys; [importlib.import_module(name) for name in sys.argv[1:]]"
_DAY_SECONDS = 86_400


class Installer(QObject):
    """pip's --target would add a second numpy. So pip first says what is lacking, and then installs only that."""

    succeeded = pyqtSignal()
    # The cause in a line, and all that the last step printed.
    failed = pyqtSignal(str, str)

    def __init__(self, system: System, names: Sequence[str]) -> None:
        super().__init__()
        self._python, self._pip = str(system.python), [*(system.pip or []), *_PIP_INSTALL]
        self._names = list(names)
        self._draft: Path | None = None
        self._next: Callable[[Path], None] = self._plan
        self._process = QProcess(self)
        self._process.setProcessChannelMode(QProcess.ProcessChannelMode.MergedChannels)
        self._process.finished.connect(self._step_ended)
        self._process.errorOccurred.connect(self._process_failed)

    def start(self) -> None:
        try:
            package_folder().mkdir(parents=True, exist_ok=True)
            _remove_old_drafts()
            self._draft = Path(tempfile.mkdtemp(prefix=".draft-", dir=package_folder()))
            self._plan(self._draft)
        except OSError as error:
            self._fail(str(error))

    def cancel(self) -> None:
        draft, self._draft = self._draft, None
        self._process.kill()
        self._process.waitForFinished(5_000)
        if draft:
            shutil.rmtree(draft, ignore_errors=True)

    def _plan(self, draft: Path) -> None:
        (draft / "fit.txt").write_text(f"numpy=={import_module('numpy').__version__}\n", encoding="utf-8")
        asked = ["--dry-run", "--report", "plan.json", "--constraint", "fit.txt", *map(requirement, self._names)]
        self._run(draft, [*self._pip, *asked], self._fetch)

    def _fetch(self, draft: Path) -> None:
        planned = [each["metadata"] for each in json.loads((draft / "plan.json").read_bytes())["install"]]
        # pip overlooks a numpy that was installed without its records.
        exact = [f"{each['name']}=={each['version']}" for each in planned if each["name"].lower() != "numpy"]
        self._run(draft, [*self._pip, "--no-deps", "--target", "site", *exact], self._try)

    def _try(self, draft: Path) -> None:
        self._run(draft, ["-c", _IMPORT_EACH, *self._names], self._keep)

    def _keep(self, draft: Path) -> None:
        if "shapely" in self._names:
            run_at_start()
        # A folder of its own, since Windows would not let a loaded package be replaced.
        (draft / "site").rename(package_folder() / (install_prefix() + draft.name[len(".draft-") :]))
        self.cancel()
        self.succeeded.emit()

    def _run(self, draft: Path, arguments: list[str], then: Callable[[Path], None]) -> None:
        environment = QProcessEnvironment.systemEnvironment()
        # It must see the packages that QGIS sees.
        environment.insert("PYTHONPATH", os.pathsep.join([str(draft / "site"), *filter(None, sys.path)]))
        environment.insert("PYTHONIOENCODING", "utf-8")
        if sys.platform != "linux":
            environment.insert("PYTHONHOME", sys.base_prefix)
        self._next = then
        self._process.setProcessEnvironment(environment)
        self._process.setWorkingDirectory(str(draft))
        self._process.start(self._python, arguments)

    def _step_ended(self, code: int, status: QProcess.ExitStatus) -> None:
        if self._draft is None:
            return
        printed = self._process.readAll().data().decode("utf-8", "replace")
        if code or status != QProcess.ExitStatus.NormalExit:
            self._fail(_cause(printed), printed)
            return
        try:
            self._next(self._draft)
        except (OSError, ValueError, KeyError) as error:
            self._fail(str(error), printed)

    def _process_failed(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._fail(f"{self._python}: {self._process.errorString()}")

    def _fail(self, cause: str, printed: str = "") -> None:
        self.cancel()
        self.failed.emit(cause, printed)


def _cause(printed: str) -> str:
    # With no connection, pip's last word is that the package does not exist.
    if "Retrying (" in printed or "Could not fetch URL" in printed:
        return tr("the packages could not be downloaded; check the internet connection and the proxy")
    lines = [line.strip() for line in printed.splitlines() if line.strip()]
    errors = [line for line in lines if line.lower().startswith("error")]
    return (errors[:1] or lines[-1:] or [tr("Python stopped without a message")])[0]


def _remove_old_drafts() -> None:
    """Those of a QGIS that was killed. A newer one may belong to a QGIS that is still open."""
    for draft in package_folder().glob(".draft-*"):
        if time.time() - draft.stat().st_mtime > _DAY_SECONDS:
            shutil.rmtree(draft, ignore_errors=True)
