{%- set firms = {
    'start_pd': ('pd_source', "pd_source in ('distance', 'accounts')"),
    'assets': ('assets_source', "assets_source <> 'reported'"),
    'revenue': ('revenue_source', "revenue_source <> 'reported'"),
    'scope1': ('scope1_source', "scope1_source = 'industry'"),
    'scope2': ('scope2_source', "scope2_source in ('missing', 'industry')"),
    'earnings': ("if(takes_costs, if(ebitda is null, 'margin', 'reported'), null)", 'takes_costs and ebitda is null'),
    'costs': ("if(takes_costs, 'taken', if(exposure_class = 'retail', null, 'no_industry'))", "not takes_costs and exposure_class <> 'retail'"),
    'energy_use': ('energy_source', "energy_source <> 'reported'"),
    'floor_area': ('floor_area_source', "floor_area_source <> 'reported'"),
    'rwa': ("if(own_rwa is null, 'formula', 'own')", 'own_rwa is null'),
    'industry': ('if(takes_costs, industry_source, null)', "takes_costs and industry_source in ('built-in', 'unknown')"),
    'climate': ('climate_source', "climate_source <> 'country'"),
    'pcaf_score': ('pcaf_score', 'pcaf_score > 2'),
    'any': ("if(estimated, 'estimated', 'reported')", 'estimated'),
} %}
{#- A home's emissions are never metered, so every mortgage rests on an estimate. #}
{%- set homes = {
    'start_pd': ('pd_source', "pd_source <> 'own'"),
    'gas': ('gas_source', "gas_source <> 'own_use_and_area'"),
    'rwa': ("if(own_rwa is null, 'formula', 'own')", 'own_rwa is null'),
    'any': ("'estimated'", 'true'),
} %}
{%- set books = [
    ('corporate', 'projection_inputs', "status = 'stressed'", firms),
    ('mortgages', 'projection_homes', 'start_pd < 1', homes),
] %}
with sources as (
    {%- for book, table, stressed, figures in books if built(table) %}
    {{ 'union all' if not loop.first }}
    {%- for figure, (origin, is_estimate) in figures.items() %}
    {{ 'union all' if not loop.first }}
    select
        '{{ book }}' as book,
        '{{ figure }}' as figure,
        coalesce(({{ origin }})::varchar, 'not_needed') as source,
        bool_or(coalesce({{ is_estimate }}, false)) as estimated,
        count(*) as loans,
        fsum(exposure) as exposure
    from {{ ref(table) }}
    where {{ stressed }}
    group by 3
    {%- endfor %}
    {%- endfor %}
)

select *, exposure / nullif(sum(exposure) over (partition by book, figure), 0) as share
from sources
