"""Each table, declared once. Private.

``inputs.yml`` and ``computed.yml`` declare the tables that Python fills; a SQL model is declared in
the same form beside its query. A column named without a definition comes from ``glossary.yml``.
"""
