"""From a table's cells to checked variables in known units."""
