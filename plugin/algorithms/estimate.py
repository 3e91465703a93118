from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm
from ..styles import style_stock


class Estimate(CommandAlgorithm):
    command = COMMANDS["estimate"]
    styles = {"OUTPUT": style_stock}
    common = ("density", "dap", "ht", "n")
