"""Storage: immutable Parquet files, the catalog of those that are published, and SQL. Private."""
