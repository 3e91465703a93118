from typing import Any

from ...core.commands import COMMANDS
from ...core.language import tr
from ..algorithm import CommandAlgorithm


class Example(CommandAlgorithm):
    command = COMMANDS["example"]

    def processAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        results = super().processAlgorithm(parameters, context, feedback)
        if results and context.project() is not None:
            details = context.LayerDetails(tr("Example stands (made up)"), context.project(), "STANDS_FILE")
            details.forceName = True
            context.addLayerToLoadOnCompletion(results["STANDS_FILE"], details)
        return results
