"""Column lineage of a SQL model, from sqlglot."""

from collections.abc import Mapping

from climrisk_dagster.tables._schema import Table


def column_lineage(sql: str, inputs: Mapping[str, Table]) -> dict[str, list[tuple[str, str]]]:
    """For each selected column, the (table, column) pairs that its value is made from.

    Empty if sqlglot cannot follow the query: lineage informs, and must not stop a run.
    """
    from sqlglot import exp
    from sqlglot.errors import SqlglotError
    from sqlglot.lineage import lineage

    schema: dict[str, dict[str, dict[str, str]]] = {}
    for table in inputs.values():
        if not table.columns:
            return {}
        schema.setdefault(table.schema, {})[table.name] = dict.fromkeys(table.columns, "unknown")
        findings = dict.fromkeys(("record_id", "reason", "detail", "rank"), "unknown")
        schema.setdefault("excluded", {})[table.name] = findings
    try:
        columns = lineage(None, sql, schema=schema, dialect="duckdb")
    except SqlglotError:
        return {}
    return {
        name: sorted(
            {
                (source, node.name.split(".")[-1].strip('"'))
                for node in root.walk()
                if isinstance(node.expression, exp.Table)
                and (source := f"{node.expression.db}.{node.expression.name}") in inputs
            }
        )
        for name, root in columns.items()
    }
