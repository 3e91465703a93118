from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm


class Models(CommandAlgorithm):
    command = COMMANDS["models"]
    packages = (*CommandAlgorithm.packages, "jinja2")
