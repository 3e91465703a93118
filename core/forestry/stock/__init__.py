"""From inventory variables to carbon."""
