"""The projection's worksheets, which come before those of the other methods."""

from climrisk_dagster.books.projection.explain.records import RECORDS

__all__ = ["RECORDS"]
