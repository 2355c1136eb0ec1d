"""Dagster wiring: an asset for each step, the jobs, and the instance. Private."""
