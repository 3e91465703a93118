"""Pages, charts, summaries and the carbon report."""
