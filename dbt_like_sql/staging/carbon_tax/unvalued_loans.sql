select
    count(*) as loans,
    coalesce(fsum(taxed.debt_exposure), 0) as exposure,
    min(holding_id) as holding_id
from {{ ref('tax_holdings') }} as taxed
inner join {{ ref('corporate_loans') }} using (holding_id)
semi join (from {{ ref('loan_terms') }} where is_company) using (holding_id)
where taxed.tax_basis = 'unassessed' and taxed.debt_exposure > 0
