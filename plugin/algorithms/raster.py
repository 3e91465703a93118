from collections.abc import Callable
from typing import Any

from ...core.commands.declarations.reporting import RASTER
from ...core.commands.job import Job, Outcome
from ..algorithm import CommandAlgorithm
from ..styles import style_raster


class Raster(CommandAlgorithm):
    command = RASTER
    styles = {"OUTPUT": style_raster}
    goes_on_with = "INPUT"

    def work(self, context: Any) -> Callable[[Job], Outcome]:
        from ..raster import run

        return run
