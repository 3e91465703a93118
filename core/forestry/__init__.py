"""From measurements to carbon. Nothing here knows of options, files or the log."""
