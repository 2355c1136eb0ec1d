-- True of a holding whose borrower's emissions are attributed to it.
holdings.holding_id in (
    select holding_id from {{ ref('loan_terms') }} where exposure_class in ('corporate', 'institution')
    except
    select record_id from {{ ref('corporate_exclusions') }}
    where record_type = 'holding' and reason not in ('equity_holding', 'missing_pd', 'not_a_company')
)
