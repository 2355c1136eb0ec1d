-- A book that holds more than an issuer is worth shares out the issuer's emissions, and no more.
with attributed as (
    select
        holdings.holding_id,
        holdings.issuer_id,
        holdings.sector,
        holdings.exposure,
        {% include 'macros/outstanding.sql' %} as drawn,
        drawn / greatest(issuers.held_share, 1) / issuers.company_value as attribution_factor,
        terms.financed_emissions as given,
        issuers.* exclude (issuer_id)
    from {{ ref('corporate_exposures') }} as holdings
    inner join {{ ref('loan_terms') }} as terms using (holding_id)
    left join {{ ref('issuer_attribution') }} as issuers
        on issuers.issuer_id = case when
        {% include 'macros/attributed_holding.sql' %}
        then holdings.issuer_id end
)

select
    holding_id,
    issuer_id,
    sector,
    exposure,
    company_value,
    emissions,
    if(given is null, emissions_estimated, false) as emissions_estimated,
    coalesce(given, attribution_factor * emissions) as financed_emissions,
    1e6 * emissions / revenue as carbon_intensity,
    drawn as outstanding,
    value_basis,
    attribution_factor,
    held_share > 1 + 1e-9 as attribution_capped,
    attribution_factor * scope3 as financed_scope3,
    if(given is null and attribution_factor * emissions is not null, data_quality, null) as data_quality
from attributed
