"""report.html, and the small charts in Dagster's UI. Both only show what a run has stored."""
