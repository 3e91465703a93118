"""A result added up by column or by zone."""
