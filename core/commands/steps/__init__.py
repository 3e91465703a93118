"""The steps that several commands share: each reads options, calls the floors below, and logs."""
