"""The dock panel: one way from a layer to a report, over the toolbox's own algorithms."""
