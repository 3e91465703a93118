from ...core.commands import COMMANDS
from ..algorithm import CommandAlgorithm
from ..styles import style_raster_on_top


class Calibrate(CommandAlgorithm):
    command = COMMANDS["calibrate"]
    styles = {"MAP": style_raster_on_top}
    packages = (*CommandAlgorithm.packages, "scipy")
    pickers = ("plot", "plot_area", "measured")
