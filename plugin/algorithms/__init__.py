"""One file for each algorithm in the toolbox."""

from .change import Change
from .check import Check
from .compare import Compare
from .estimate import Estimate
from .example import Example
from .fit import Fit
from .models import Models
from .plots import Plots
from .project import Project

ALGORITHMS = (Estimate, Check, Compare, Project, Change, Fit, Plots, Models, Example)
