"""A run's tables as a workbook, CSV, Parquet or a DuckDB file."""
