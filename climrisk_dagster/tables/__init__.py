"""Each table declared once: columns, types, units, key and description. Private.

``inputs/`` and ``computed/`` declare the tables that Python fills; a SQL model is declared in the
same form beside its query. A column named without a definition comes from ``glossary/``.
"""
