"""Proves a table's shape: what a row is, what identifies it, and what its figures are per."""
