{%- set changes, keys = 'mortgage_changes', ('behaviour', 'year', 'warming') %}
{%- set dimensions = {
    'book': "'book'", 'status': 'status', 'region': 'region_group', 'ltv_band': 'ltv_band'
} %}
{% include 'macros/mortgage_totals.sql' %}
