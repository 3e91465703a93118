"""Fitting equations to the user's own measurements."""
