"""A whole folder with one set of options."""
