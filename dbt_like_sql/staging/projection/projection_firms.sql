with exclusions as (
    -- The papers' methods leave out shares, all but companies, and under some presets the loans
    -- whose PD is an estimate.
    select record_id as holding_id, first(reason order by rank, reason) as reason,
        first(detail order by rank, reason, detail) as detail
    from {{ ref('corporate_exclusions') }}
    left join {{ ref('start_pds') }} on record_id = holding_id
    where record_type = 'holding' and reason not in ('equity_holding', 'not_a_company')
        and (reason <> 'missing_pd' or start_pd is null)
    group by record_id
),

market_caps as (
    select issuer_id, arg_max(market_cap, date) as market_cap
    from {{ ref('asset_values') }}
    semi join (from {{ ref('corporate_exposures') }} where instrument = 'equity') using (issuer_id)
    group by issuer_id
),

loans as (
    select
        issuer_id,
        exposure,
        {% include 'macros/outstanding.sql' %} as drawn,
        instrument <> 'equity' as is_debt,
        collateral_type is not distinct from 'residential' as is_on_a_home,
        financed_emissions,
        product,
        production
    from {{ ref('corporate_exposures') }} as holdings
    inner join {{ ref('loan_terms') }} using (holding_id)
),

by_borrower as (
    select
        issuer_id,
        fsum(exposure) as borrower_exposure,
        -- The supporting factor of small firms leaves out loans on homes, unless there are no others.
        coalesce(
            fsum(drawn) filter (where is_debt and not is_on_a_home), fsum(drawn) filter (where is_debt)
        ) as borrower_drawn,
        fsum(financed_emissions) filter (where exposure > 0)
            / fsum(exposure) filter (where financed_emissions is not null and exposure > 0)
            as financed_intensity,
        {%- for product in ('electricity', 'steel', 'cement') %}
        max(production) filter (where product = '{{ product }}') as {{ product }},
        {%- endfor %}
    from loans
    group by issuer_id
)

select
    holding_id,
    exposures.issuer_id,
    borrowers.name,
    case
        when instrument = 'equity' then 'shares'
        when borrowers.asset_value is not null then 'listed'
        else 'unlisted'
    end as kind,
    instrument,
    exposures.sector,
    sectors.nace_code,
    coalesce(sectors.code_source, 'unknown') as industry_source,
    countries.alpha_3 as country,
    borrowers.country is not null as names_country,
    exposures.rating,
    terms.exposure_class in ('sovereign', 'local_government', 'covered_bond') as is_held,
    case
        when kind = 'shares' or is_held then nullif(exclusions.reason, 'missing_pd')
        else coalesce(exclusions.reason, if(starts.start_pd is null, 'missing_pd', null))
    end as reason,
    case
        when (kind = 'shares' or is_held) and exclusions.reason = 'missing_pd' then null
        when kind = 'shares' or is_held or starts.start_pd is not null or exclusions.reason is not null
            then exclusions.detail
        else 'give a pd, a rating, or total_assets with total_liabilities and ebit'
    end as detail,
    exposure,
    -- A held class takes no floor, and no PD from a model of companies.
    case
        when kind = 'shares' then null
        when is_held and starts.start_pd < 1 then coalesce(exposures.own_pd, ratings.start_pd)
        else starts.start_pd
    end as start_pd,
    case
        when kind = 'shares' or (is_held and starts.start_pd_source not in ('own', 'rating')) then null
        else nullif(starts.start_pd_source, 'none')
    end as pd_source,
    if(kind = 'shares', null, starts.lgd) as lgd,
    greatest(maturity_years, 0) as maturity_years,
    if(kind = 'shares', null, stage) as given_stage,
    if(origination_pd between 0 and 1, origination_pd, null) as origination_pd,
    elbe,
    accounting,
    borrowers.total_assets,
    borrowers.revenue,
    borrowers.ebitda,
    borrowers.scope1,
    borrowers.scope2,
    borrowers.scope3,
    intensities.intensity,
    coalesce(exposures.issuer_id in (
        select record_id from {{ ref('corporate_exclusions') }}
        where reason = 'implausible_emissions' and record_type <> 'holding'
    ) and coalesce(borrowers.scope1, borrowers.scope2) is not null, false)
    {%- if not built('carbon_loads') %}
    -- The limit of the suite plausible_loads, which does not run: tonnes for each euro of assets.
    or coalesce(
        (coalesce(borrowers.scope1, 0) + coalesce(borrowers.scope2, 0))
        / coalesce(if(borrowers.total_assets > 0, borrowers.total_assets, null), nullif(borrowers.revenue, 0))
        * coalesce((select to_portfolio from {{ ref('spot_rates') }} where currency = 'EUR'), 1) > 0.1,
        false
    )
    {%- endif %} as has_implausible_emissions,
    case when kind = 'shares' then coalesce(
        if(borrowers.asset_value is null, null, market_caps.market_cap) * spot.to_portfolio,
        if(issuers.reported_market_cap > 0, issuers.reported_market_cap, null) * spot.to_portfolio,
        borrowers.total_assets - borrowers.total_liabilities
    ) end as equity,
    if(borrowers.asset_value > 0, borrowers.asset_value, null) as asset_value,
    if(borrowers.asset_value > 0 and borrowers.asset_volatility > 0, borrowers.asset_volatility, null)
        as asset_volatility,
    if({{ var('capital.sme_adjustment') }} and borrowers.sales_eur_m > 0, borrowers.sales_eur_m, null)
        as sales_eur_m,
    starts.correlation_multiplier,
    sectors.sector_name,
    exposures.original_currency,
    borrowers.total_liabilities,
    terms.* exclude (holding_id, financed_emissions, product, production),
    by_borrower.* exclude (issuer_id)
from {{ ref('corporate_exposures') }} as exposures
inner join {{ ref('start_pds') }} as starts using (holding_id)
inner join {{ ref('loan_terms') }} as terms using (holding_id)
left join exclusions using (holding_id)
left join by_borrower on exposures.issuer_id = by_borrower.issuer_id
left join {{ ref('rating_pds') }} as ratings on exposures.rating = ratings.rating
left join {{ ref('borrowers') }} as borrowers on exposures.issuer_id = borrowers.issuer_id
left join {{ ref('issuers') }} as issuers on exposures.issuer_id = issuers.issuer_id
left join {{ ref('industry_intensities') }} as intensities on exposures.issuer_id = intensities.issuer_id
left join market_caps on exposures.issuer_id = market_caps.issuer_id
left join {{ ref('sector_codes') }} as sectors on borrowers.sector = sectors.sector
left join {{ ref('country_codes') }} as countries on borrowers.country = countries.country
left join {{ ref('spot_rates') }} as spot on borrowers.currency = spot.currency
