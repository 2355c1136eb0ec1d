"""The steps from files to results, and how one is run. Knows nothing of Dagster. Private."""
