from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm


class Fit(CommandAlgorithm):
    command = COMMANDS["fit"]
    packages = (*CommandAlgorithm.packages, "scipy", "matplotlib", "jinja2")
    pickers = ("plot", "age", "hdom", "site", "ba", "dap", "ht")
