from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm


class Plots(CommandAlgorithm):
    command = COMMANDS["plots"]
    goes_on_with = "STANDS_OUTPUT"
    packages = (*CommandAlgorithm.packages, "scipy")
    pickers = ("plot", "id", "stratum", "species", "plot_area", "dap", "cap", "ht", "condition", "age")
