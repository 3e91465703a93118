"""One file for each algorithm in the toolbox."""

from .balance import Balance
from .batch import Batch
from .calibrate import Calibrate
from .change import Change
from .check import Check
from .compare import Compare
from .estimate import Estimate
from .example import Example
from .explain import Explain
from .fit import Fit
from .map import Map
from .models import Models
from .plots import Plots
from .project import Project
from .raster import Raster
from .report import Report
from .summarize import Summarize

ALGORITHMS = (
    Estimate,
    Check,
    Compare,
    Project,
    Change,
    Balance,
    Fit,
    Plots,
    Calibrate,
    Summarize,
    Map,
    Raster,
    Report,
    Explain,
    Batch,
    Models,
    Example,
)
