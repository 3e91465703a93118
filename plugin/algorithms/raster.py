from collections.abc import Callable
from typing import Any

from ...core.commands.declarations.reporting import RASTER
from ..algorithm import CommandAlgorithm
from ..styles import style_raster


class Raster(CommandAlgorithm):
    command = RASTER
    styles = {"OUTPUT": style_raster}
    goes_on_with = "INPUT"

    def own_run(self, context: Any) -> Callable[..., Any]:
        from ..raster import run

        return run
