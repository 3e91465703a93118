from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm
from ..styles import animate_series


class Project(CommandAlgorithm):
    command = COMMANDS["project"]
    styles = {"SERIES": animate_series}
    packages = (*CommandAlgorithm.packages, "matplotlib")
