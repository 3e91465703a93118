from collections.abc import Callable
from functools import partial
from typing import Any

from ...core.commands.declarations.reporting import MAP
from .. import compat
from ..algorithm import CommandAlgorithm


class Map(CommandAlgorithm):
    command = MAP
    pickers = ("id",)
    announced = ("OUTPUT",)

    def flags(self) -> Any:
        # Layouts belong to the main thread.
        return super().flags() | compat.NO_THREADING

    def own_run(self, context: Any) -> Callable[..., Any]:
        from ..sheet.export import run

        return partial(run, project=context.project())
