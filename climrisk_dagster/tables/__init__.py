"""Each table declared once: its columns, types, units, key and description."""

from climrisk_dagster.tables.declarations import Declarations, read_declarations
from climrisk_dagster.tables.findings import Finding, findings_frame
from climrisk_dagster.tables.schema import NAME_PATTERN, ORIGIN, SQL_TYPES, Column, Method, Table

__all__ = [
    "NAME_PATTERN",
    "ORIGIN",
    "SQL_TYPES",
    "Column",
    "Declarations",
    "Finding",
    "Method",
    "Table",
    "findings_frame",
    "read_declarations",
]
