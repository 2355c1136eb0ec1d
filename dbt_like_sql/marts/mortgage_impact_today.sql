{%- set changes, keys, dimensions = 'mortgage_changes_today', ('behaviour',), {'book': "'book'"} %}
{% include 'macros/mortgage_totals.sql' %}
