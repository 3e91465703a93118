"""One file for each algorithm in the toolbox."""

from .estimate import Estimate
from .example import Example
from .models import Models

ALGORITHMS = (Estimate, Models, Example)
