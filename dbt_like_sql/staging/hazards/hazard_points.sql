with borrowers as (
    {%- if built('site_owners') %}
    select
        issuer_id,
        country,
        if(is_sized, assets, null) as assets,
        assets as stand_in_assets,
        revenue,
        exposure
    from {{ ref('site_owners') }}
    {%- else %}
    select '' as issuer_id, '' as country, 0.0 as assets, 0.0 as stand_in_assets, 0.0 as revenue, 0.0 as exposure
    limit 0
    {%- endif %}
),

converted as (
    select
        sites.* replace (value * spot.to_portfolio as value),
        if(sites.value is not null and spot.to_portfolio is null, sites.currency, null)
            as unconverted_currency
    from {{ source('raw', 'sites') }} as sites
    left join {{ ref('spot_rates') }} as spot
        on coalesce(sites.currency, {{ var('currency') }}) = spot.currency
),

-- A site with no weight has the mean of its borrower's others.
portfolios as (
    select
        issuer_id,
        count(*) as sites,
        nullif(fsum(weight) / count(weight), 0) as mean_weight,
        fsum(value) / count(value) as mean_value,
        fsum(value) as given_value,
        count(*) - count(value) as unvalued,
        coalesce(fsum(weight) filter (where value is null), 0) / mean_weight
            + count(*) filter (where value is null and weight is null) as unvalued_weight
    from converted
    group by issuer_id
),

owners as (
    select
        portfolios.*,
        borrowers.* exclude (issuer_id),
        borrowers.issuer_id is not null as has_borrower,
        coalesce({{ var('hazards.site_share') }} * assets / sites, mean_value, 1) as usual_value,
        coalesce(given_value, 0) + usual_value * coalesce(unvalued_weight, unvalued) as whole_value
    from portfolios
    left join borrowers using (issuer_id)
),

repeats as (
    select issuer_id, site_id from {{ source('raw', 'sites') }}
    where site_id is not null group by all having count(*) > 1
),

-- Rows with no site_id that say what an earlier row says.
copies as (
    select source_file, source_row, true as is_copy
    from converted
    where site_id is null and latitude <> 0 and longitude is not null
        and (name is not null or value is not null)
    qualify row_number() over (
        partition by issuer_id, latitude, longitude, name, type, value, weight order by source_file, source_row
    ) > 1
),

sites as (
    select
        'site' as kind,
        coalesce(given.site_id, source_file || ':' || source_row) as site_id,
        issuer_id,
        given.name,
        latitude,
        longitude,
        given.type,
        coalesce(given.country, owners.country, {{ var('projection.home_country') }}) as country,
        given.country is null as lacks_country,
        protection_years,
        coalesce(insured_share, 0) as insured_share,
        coalesce(has_borrower, false) as has_borrower,
        assets is not null as is_sized,
        coalesce(given.value, usual_value * coalesce(weight / mean_weight, 1)) as worth,
        coalesce(worth / nullif(whole_value, 0), 1 / owners.sites, 1) as share,
        if(is_sized, worth, given.value) as value,
        if(is_sized, worth, {{ var('hazards.site_share') }} * share * coalesce(stand_in_assets, 1)) as stake,
        share * coalesce(owners.revenue, 0) as revenue,
        share * coalesce(owners.exposure, 0) as exposure,
        if(given.value is null, null, given_value / assets) as value_to_assets,
        if(given.value is null, null, whole_value / assets) as listed_share,
        repeats.site_id is not null as is_repeated,
        is_copy,
        unconverted_currency,
        null::bigint as loan_number,
        source_file,
        source_row
    from converted as given
    left join owners using (issuer_id)
    left join repeats using (issuer_id, site_id)
    left join copies using (source_file, source_row)
),

points as (
    select * exclude (worth) from sites
    {%- if built('mortgage_book') %}
    union all by name
    select
        'home' as kind,
        loan_id as site_id,
        tape.latitude,
        tape.longitude,
        'residential' as type,
        coalesce(terms.country, {{ var('projection.home_country') }}::varchar) as country,
        false as lacks_country,
        tape.protection_years,
        0 as insured_share,
        true as has_borrower,
        false as is_sized,
        1 as share,
        book.collateral_value as value,
        book.collateral_value as stake,
        0 as revenue,
        book.outstanding as exposure,
        false as is_repeated,
        book.loan_number,
        tape.source_file,
        tape.source_row
    from {{ ref('mortgage_book') }} as book
    inner join {{ source('raw', 'mortgages') }} as tape using (loan_id)
    left join {{ ref('mortgage_terms') }} as terms using (loan_id)
    where book.status <> 'unassessed'
    {%- endif %}
)

-- Neighbours stay together, so that a shard of points reads few of a map's blocks.
select row_number() over (order by kind, latitude, longitude, source_row, source_file) - 1 as point_number, *
from points
