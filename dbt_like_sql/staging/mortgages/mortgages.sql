{%- set yes = "'(?i)true|t|yes|y|1([.]0*)?'" %}
select
    loans.loan_id,
    greatest(loans.outstanding, 0) * spot.to_portfolio as outstanding,
    loans.collateral_value * spot.to_portfolio as collateral_value,
    {{ var('currency') }} as portfolio_currency,
    coalesce(loans.currency, {{ var('currency') }}) as original_currency,
    loans.outstanding / case when loans.collateral_value > 0 then loans.collateral_value end as ltv,
    loans.pd as own_pd,
    loans.lgd,
    loans.elbe,
    coalesce(regexp_full_match(loans.in_default, {{ yes }}) or loans.pd = 1, false)
        or terms.stage is not distinct from 3 as in_default,
    loans.income * spot.to_portfolio as income,
    loans.income_at_application * spot.to_portfolio as income_at_application,
    loans.application_date,
    loans.age,
    loans.arrears,
    loans.bureau_score,
    regexp_full_match(loans.defaulted_next_year, {{ yes }}) as defaulted_next_year,
    loans.region,
    loans.property_type,
    case when loans.floor_area > 0 then loans.floor_area end as floor_area,
    upper(loans.energy_label) as energy_label,
    loans.maturity_years,
    loans.collateral_value as original_value,
    loans.application_date - {{ var('as_of') }} as days_after_as_of,
    loans.source_file,
    loans.source_row
from {{ source('raw', 'mortgages') }} as loans
left join {{ ref('mortgage_terms') }} as terms on loans.loan_id = terms.loan_id
left join {{ ref('spot_rates') }} as spot
    on coalesce(loans.currency, {{ var('currency') }}) = spot.currency
