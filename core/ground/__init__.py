"""What every floor may use: errors, language, limits, notes, and the declared variables and fields."""
