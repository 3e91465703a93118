"""From field sheets to plots and stands, with the sampling error."""
