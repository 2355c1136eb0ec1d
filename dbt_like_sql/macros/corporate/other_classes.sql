-- The exclusions of a paper's method for companies. Every other reason comes before this one.
select
    'holding',
    holding_id,
    'not_a_company',
    format('its class is {}, so the methods for companies leave it out. The projection has it', exposure_class),
    900
from {{ ref('loan_terms') }}
where not is_company
