"""One file for each algorithm in the toolbox."""

from .check import Check
from .compare import Compare
from .estimate import Estimate
from .example import Example
from .models import Models

ALGORITHMS = (Estimate, Check, Compare, Models, Example)
