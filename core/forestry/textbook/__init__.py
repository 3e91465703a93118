"""The textbook formulas, as pure functions of named quantities. Each takes numbers or arrays."""
