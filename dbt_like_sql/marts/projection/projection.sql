with unassessed as (
    select null::varchar as book, null::double as amount where false
    {%- if built('projection_inputs') %}
    union all
    select 'corporate', exposure from {{ ref('projection_inputs') }} where status = 'unassessed'
    {%- endif %}
    {%- if built('projection_homes') %}
    union all
    select 'mortgages', outstanding from {{ ref('mortgage_book') }} where status = 'unassessed'
    {%- endif %}
),

central as (
    from {{ ref('projection_totals') }}
    left join (select book, fsum(amount) as amount from unassessed group by book) using (book)
    where part = 'case' and label = 'central'
)

select
    coalesce(book, 'all') as book,
    horizon_years,
    year,
    {% include 'macros/projection_measures.sql' %}
    {%- for name in ('stage1', 'stage2', 'stage3', 'capped', 'over_ebitda', 'not_stressed', 'held') %}
    fsum({{ name }}_exposure) as {{ name }}_exposure,
    {%- endfor %}
    coalesce(fsum(amount), 0) as unassessed_exposure,
    {{ var('currency') }} as portfolio_currency
from central
group by horizon_years, year, rollup (central.book)
