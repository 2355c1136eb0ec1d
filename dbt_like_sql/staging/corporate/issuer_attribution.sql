-- Emissions and company values as PCAF defines them, and how much of each issuer the book holds.
with reasons as (
    select record_id as issuer_id, list(reason) as reasons
    from {{ ref('issuer_exclusions') }}
    group by record_id
),

-- A price that is sound gives a market cap, even where there are too few for a fit.
last_caps as (
    select issuer_id, arg_max(market_cap, date) as market_cap
    from {{ ref('market_caps') }}
    where in_window and issuer_id in (
        select issuer_id from reasons where list_has_all(['short_history', 'no_convergence'], reasons)
    )
    group by issuer_id
),

held as (
    select
        issuer_id,
        fsum({% include 'macros/outstanding.sql' %}) as outstanding
    from {{ ref('corporate_exposures') }} as holdings
    where {% include 'macros/attributed_holding.sql' %}
    group by issuer_id
),

profiles as (
    {%- if built('issuer_profiles') or not built('projection_inputs') %}
    from {{ ref('issuer_profiles') }}
    {%- else %}
    -- Where the projection runs alone, these are its own figures, and the accounts give the value.
    select distinct on (issuer_id)
        issuer_id,
        sector,
        false as is_fitted,
        null::double as company_value,
        if(revenue_source = 'reported', revenue, null) as revenue,
        if(scope1_source = 'reported' or (scope1_source = 'industry' and revenue_source = 'reported'),
            scope1 + scope2, null) + {{ var('climate.scope3_weight') }} * coalesce(scope3, 0) as emissions,
        scope1_source <> 'reported' as emissions_estimated
    from {{ ref('projection_inputs') }}
    inner join (select issuer_id, scope3 from {{ ref('borrowers') }}) using (issuer_id)
    order by issuer_id, scope1_source nulls last
    {%- endif %}
),

firms as (
    select
        issuer_id,
        profiles.sector,
        profiles.is_fitted,
        profiles.company_value as fitted_value,
        profiles.revenue,
        profiles.emissions as weighted,
        profiles.emissions_estimated,
        profiles.emissions
            - least({{ var('climate.scope3_weight') }} * coalesce(borrowers.scope3, 0), profiles.emissions)
            as reported,
        borrowers.scope3,
        spot.to_portfolio * coalesce(last_caps.market_cap, if(
            list_contains(reasons.reasons, 'market_cap_deviation'), null, issuers.reported_market_cap
        )) as market_cap,
        (debt.short_term_debt + debt.long_term_debt) * spot.to_portfolio as debt,
        borrowers.total_assets,
        borrowers.total_liabilities,
        -- Equity below zero counts as none, so that the creditors bear all of the emissions.
        case when borrowers.total_assets - borrowers.total_liabilities is not null
            then greatest(borrowers.total_assets - borrowers.total_liabilities, 0)
        end as equity
    from profiles
    inner join {{ ref('borrowers') }} as borrowers using (issuer_id)
    left join {{ ref('issuers') }} as issuers using (issuer_id)
    left join reasons using (issuer_id)
    left join last_caps using (issuer_id)
    left join {{ ref('debt') }} as debt using (issuer_id, period_end)
    left join {{ ref('spot_rates') }} as spot on issuers.currency = spot.currency
),

-- An estimate has its peers' weighted scope 3 in it. Their share of scopes 1 and 2 takes that out.
peers as (
    select sector, median(reported / revenue) / nullif(median(weighted / revenue), 0) as direct_share
    from firms
    where not emissions_estimated
    group by sector
)

select
    issuer_id,
    case
        when is_fitted or (market_cap > 0 and debt is not null) then 'evic'
        when debt + equity > 0 then 'debt_plus_equity'
        when total_assets > 0 then 'total_assets'
    end as value_basis,
    case value_basis
        when 'evic' then if(is_fitted, fitted_value, market_cap + debt)
        when 'debt_plus_equity' then debt + equity
        when 'total_assets' then greatest(total_assets, total_liabilities)
    end as company_value,
    held.outstanding,
    held.outstanding / company_value as held_share,
    if(emissions_estimated, weighted * coalesce(peers.direct_share, 1), reported) as emissions,
    emissions_estimated,
    if(emissions_estimated, 4, 2) as data_quality,
    scope3,
    revenue
from firms
inner join held using (issuer_id)
left join peers using (sector)
