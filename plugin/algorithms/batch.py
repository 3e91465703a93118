from typing import Any

from ...core.commands import COMMANDS
from ...core.ground.language import tr
from ..algorithm import CommandAlgorithm


class Batch(CommandAlgorithm):
    command = COMMANDS["batch"]
    pickers = ()

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        results = super().processAlgorithm(parameters, context, feedback)
        self.load_file(context, results, "MERGED_FILE", tr("Carbon stock"))
        return results
