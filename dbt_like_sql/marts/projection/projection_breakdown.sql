with names as (
    {%- if built('projection_inputs') %}
    select 'sector' as part, sector as label, sector_name as name from {{ ref('sector_codes') }}
    {%- else %}
    select '' as part, '' as label, '' as name where false
    {%- endif %}
)

select
    part as dimension,
    label,
    horizon_years,
    year,
    {% include 'macros/projection_measures.sql' %}
    coalesce(any_value(name), label) as name,
    fsum(loss_without_macro) as loss_without_macro
from {{ ref('projection_totals') }}
left join names using (part, label)
where part not in ('case', 'channel')
group by part, label, horizon_years, year
