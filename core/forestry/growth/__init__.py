"""Stands through time: site index, projection, rotations and change."""
