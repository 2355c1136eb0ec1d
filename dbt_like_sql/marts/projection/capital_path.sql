with bank as (
    select horizon_years, year, cumulative_climate_loss, floored.rwa_change, totals.rwa as projected_rwa,
        portfolio_currency
    from {{ ref('projection') }} as totals
    inner join {{ ref('bank_rwa') }} as floored using (book, horizon_years)
    where book = 'all' and "case" = 'central'
),

ratios as (
    select
        * exclude (projected_rwa),
        coalesce({{ var('bank.rwa') }} + rwa_change, projected_rwa) as rwa,
        if(horizon_years = 0, projected_rwa / {{ var('bank.rwa') }}, null) as projected_share,
        {% include 'macros/projection_ratio.sql' %},
        {% include 'macros/projection_split.sql' %}
    from bank
)

select
    *,
    {{ var('bank.cet1') }}::double / {{ var('bank.rwa') }} + from_losses + from_rwa
        - {{ var('bank.cet1_requirement') }} as headroom,
    row_number() over (
        order by horizon_years not between 1 and 3, from_losses + from_rwa, cumulative_climate_loss desc,
            horizon_years desc
    ) = 1 as is_headline
from ratios
