with fitted as (
    select
        issuers.issuer_id,
        issuers.sector,
        fits.asset_value * spot.to_portfolio as asset_value,
        issuers.scope12 + {{ var('climate.scope3_weight') }} * coalesce(issuers.scope3, 0) as reported,
        case when issuers.revenue > 0 then issuers.revenue * spot.to_portfolio end as revenue
    from {{ ref('issuer_fits') }} as fits
    inner join {{ ref('issuers') }} as issuers on fits.issuer_id = issuers.issuer_id
    left join {{ ref('spot_rates') }} as spot on issuers.currency = spot.currency
    where fits.issuer_id not in (select record_id from {{ excluded('issuer_fits') }})
)

select
    issuer_id,
    sector,
    coalesce(reported, revenue * median(reported / revenue) over (partition by sector)) as emissions,
    emissions / asset_value as emissions_to_assets,
    reported is null as emissions_estimated,
    revenue is not null as has_revenue,
    count(reported / revenue) over (partition by sector) as reporting_peers
from fitted
