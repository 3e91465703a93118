from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm


class Estimate(CommandAlgorithm):
    command = COMMANDS["estimate"]
    common = ("density", "dap", "ht", "n")
