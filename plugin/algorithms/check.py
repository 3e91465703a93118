from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm


class Check(CommandAlgorithm):
    command = COMMANDS["check"]
    goes_on_with = "INPUT"
    packages = (*CommandAlgorithm.packages, "jinja2")
