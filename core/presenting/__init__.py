"""Results as pages, charts and lines of the log."""
