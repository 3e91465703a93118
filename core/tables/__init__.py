"""Tables in memory: cells, numbers, dates, headers and keys. Nothing of forestry."""
