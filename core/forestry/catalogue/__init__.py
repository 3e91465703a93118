"""Models and species as data, and the one evaluator of their formulas."""
