"""The carbon report."""
