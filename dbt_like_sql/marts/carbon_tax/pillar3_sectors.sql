-- A share has no maturity, and the template puts it in the longest bucket.
with positions as (
    {%- if 'corporate' in books %}
    select
        'corporate' as book,
        holdings.holding_id as record_id,
        coalesce(
            holdings.sector,
            if(terms.exposure_class = 'corporate', '(none)', format('({})', terms.exposure_class))
        ) as sector,
        holdings.exposure as amount,
        case
            when holdings.instrument = 'equity' then 'infinity'::double
            when holdings.maturity_given then holdings.maturity_years
        end as years,
        {%- if built('holding_pds') %}
        pds.pd_source <> 'unassessed' as is_assessed,
        pds.base_pd = 1 as in_default,
        {%- else %}
        pds.status <> 'unassessed' as is_assessed,
        pds.status = 'defaulted' as in_default,
        {%- endif %}
        financed.financed_emissions as financed,
        not financed.emissions_estimated as is_reported,
        financed.financed_scope3 as scope3,
        financed.outstanding,
        financed.data_quality,
        financed.attribution_capped
    from {{ ref('corporate_exposures') }} as holdings
    inner join {{ ref('holding_pds' if built('holding_pds') else 'projection_inputs') }} as pds
        on holdings.holding_id = pds.holding_id
    inner join {{ ref('loan_terms') }} as terms on holdings.holding_id = terms.holding_id
    left join (
        {% include 'macros/financed_rows.sql' %}
    ) as financed on holdings.holding_id = financed.holding_id
    {%- endif %}
    {{ 'union all' if 'corporate' in books and 'sectors' in books }}
    {%- if 'sectors' in books %}
    select
        'sectors' as book,
        buckets.bucket_id as record_id,
        coalesce(buckets.nace_code, '(none)') as sector,
        greatest(if(is_share, buckets.equity_exposure, buckets.debt_exposure), 0) as amount,
        case
            when is_share then 'infinity'::double
            when buckets.maturity_years > 0 then buckets.maturity_years
        end as years,
        valued.bucket_id is not null as is_assessed,
        false as in_default,
        amount * valued.carbon_load as financed,
        false as is_reported,
        null::double as scope3,
        amount as outstanding,
        if(valued.carbon_load is null, null, 5) as data_quality,  -- a sector's emissions for its assets
        false as attribution_capped
    from {{ ref('sector_buckets') }} as buckets
    cross join (values (false), (true)) as claims (is_share)
    left join {{ ref('tax_sectors') }} as valued on buckets.bucket_id = valued.bucket_id
    {%- endif %}
)

select
    book,
    sector,
    count(distinct record_id) as records,
    count(*) filter (where amount is null) as unconverted_records,
    coalesce(fsum(amount), 0) as exposure,
    coalesce(fsum(amount) filter (where not is_assessed), 0) as unassessed_exposure,
    coalesce(fsum(amount) filter (where in_default), 0) as defaulted_exposure,
    {% include 'macros/maturity_buckets.sql' %},
    fsum(financed) as financed_emissions,
    coalesce(fsum(amount) filter (where financed is not null), 0) as covered_exposure,
    coalesce(fsum(amount) filter (where financed is not null and is_reported), 0) as reported_exposure,
    {{ var('currency') }} as portfolio_currency,
    'Working table, not a filing' as basis,
    {{ var('simulated') }} as simulated,
    fsum(scope3) as financed_scope3,
    coalesce(fsum(amount) filter (where scope3 is not null), 0) as scope3_exposure,
    fsum(outstanding * data_quality) / nullif(fsum(outstanding) filter (where data_quality is not null), 0)
        as mean_data_quality,
    coalesce(fsum(amount) filter (where attribution_capped), 0) as overheld_exposure
from positions
group by book, sector
