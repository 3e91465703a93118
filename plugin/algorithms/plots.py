from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm
from ..styles import style_sampling, style_stock


class Plots(CommandAlgorithm):
    command = COMMANDS["plots"]
    styles = {"OUTPUT": style_stock, "STANDS_OUTPUT": style_stock, "SUMMARY": style_sampling}
    goes_on_with = "STANDS_OUTPUT"
    packages = (*CommandAlgorithm.packages, "scipy")
    pickers = ("plot", "id", "stratum", "species", "plot_area", "dap", "cap", "ht", "condition", "age")
