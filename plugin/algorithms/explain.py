from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm


class Explain(CommandAlgorithm):
    command = COMMANDS["explain"]
    packages = (*CommandAlgorithm.packages, "jinja2")
