with labels as (
    select upper(entry.key) as label, max(entry.value) as gas_use
    from (select unnest(map_entries({{ var('mortgage_tax.gas_use') }})) as entry)
    group by label
)

select
    loans.loan_number,
    loan_id,
    loans.ead as exposure,
    loans.base_pd as start_pd,
    case when loans.base_pd = 1 or tape.own_pd is not null then 'own' else 'regression' end as pd_source,
    loans.lgd,
    loans.unfloored_lgd,
    loans.elbe,
    greatest(coalesce(tape.maturity_years, {{ var('mortgage_tax.maturity_years') }}), 0) as maturity_years,
    loans.collateral_value,
    loans.income,
    loans.log_odds,
    coalesce(tape.floor_area, {{ var('mortgage_tax.floor_area') }}) / 1000 * case
        when terms.energy_use is not null then terms.energy_use * {{ var('projection.kg_per_kwh') }}
        -- A home with a label above A+ burns no gas, unless the settings give that label a figure.
        when notch.label is null and regexp_full_match(tape.energy_label, 'A[+]{2,}') then 0
        else coalesce(notch.gas_use, grade.gas_use, {{ var('mortgage_tax.unlabelled_gas_use') }})
            * {{ var('mortgage_tax.kg_per_m3') }}
    end as emissions,
    case
        when terms.energy_use is not null then if(tape.floor_area is null, 'own_use', 'own_use_and_area')
        when coalesce(notch.label, grade.label) is null then if(tape.floor_area is null, 'neither', 'area')
        else if(tape.floor_area is null, 'label', 'label_and_area')
    end as gas_source,
    coalesce(terms.approach, {{ var('bank.approach') }}::varchar, 'irb') as approach,
    terms.approach is null and {{ var('bank.approach') }} is null as approach_assumed,
    terms.own_rwa,
    terms.booked_provision,
    terms.guaranteed_share,
    terms.stage as given_stage,
    terms.country
from {{ ref('mortgage_parameters') }} as loans
inner join {{ ref('mortgages') }} as tape using (loan_id)
left join {{ ref('mortgage_terms') }} as terms using (loan_id)
left join labels as notch on upper(tape.energy_label) = notch.label
left join labels as grade on rtrim(upper(tape.energy_label), '+') = grade.label
