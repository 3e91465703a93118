from collections.abc import Callable
from typing import Any

from ...core.commands.declarations.reporting import MAP
from ...core.commands.job import Job, Outcome
from .. import compat
from ..algorithm import CommandAlgorithm


class Map(CommandAlgorithm):
    command = MAP
    pickers = ("id",)
    announced = ("OUTPUT",)

    def flags(self) -> Any:
        # Layouts belong to the main thread.
        return super().flags() | compat.NO_THREADING

    def work(self, context: Any) -> Callable[[Job], Outcome]:
        from ..sheet.export import run

        return lambda job: run(job, context.project())
