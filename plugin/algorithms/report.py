from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm


class Report(CommandAlgorithm):
    command = COMMANDS["report"]
    packages = (*CommandAlgorithm.packages, "scipy", "matplotlib", "jinja2")
    pickers = ("id", "farm", "species", "age")
    announced = ("OUTPUT", "PDF")
