select 'issuer' as record_type, * from {{ ref('issuer_exclusions') }}
union all select 'borrower', * from {{ excluded('carbon_loads') }}
union all select 'holding', * from {{ excluded('holdings') }}
union all select 'holding', * from {{ excluded('corporate_exposures') }}
union all
-- A holding of an issuer with no PD has that issuer's reasons.
select
    'holding',
    holding_id,
    'missing_pd',
    format('{}, row {}: pd is blank, ', source_file, source_row) || coalesce(
        'and the rating ' || exposures.rating || ' has no PD; give it one in capital.rating_pds',
        'and so is rating'
    ),
    40
from {{ ref('corporate_exposures') }} as exposures
inner join {{ ref('borrowers') }} as borrowers using (issuer_id)
inner join {{ ref('start_pds') }} as starts using (holding_id)
inner join {{ ref('loan_terms') }} as terms using (holding_id)
left join {{ ref('rating_pds') }} as ratings on exposures.rating = ratings.rating
where coalesce(exposures.own_pd, borrowers.merton_pd, ratings.pd) is null
    and ({{ var('capital.pd_order') }} <> 'rating_first' or starts.start_pd is null)
    and (exposures.input_table = 'corporate_loans' or not borrowers.in_issuers)
    and terms.exposure_class not in ('sovereign', 'local_government', 'covered_bond')
{%- if built('holding_pds') or built('tax_holdings') %}
union all
{% include 'macros/other_classes.sql' %}
{%- endif %}
