from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm
from ..styles import style_raster


class Calibrate(CommandAlgorithm):
    command = COMMANDS["calibrate"]
    styles = {"MAP": style_raster}
    packages = (*CommandAlgorithm.packages, "scipy")
    pickers = ("plot", "plot_area", "measured")
