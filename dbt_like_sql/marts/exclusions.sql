with found as (
    select 'issuer' as record_type, * from {{ excluded('issuer_checks') }}
    union all select 'issuer', * from {{ excluded('issuer_fits') }}
    union all select 'issuer', * from {{ excluded('reported_emissions') }}
    union all select 'issuer', * from {{ excluded('issuer_emissions') }}
    union all select 'holding', * from {{ excluded('holdings') }}
)

select
    'corporate' as book,
    record_type,
    record_id,
    reason,
    string_agg(detail, '; ' order by rank, detail) as detail,
    row_number() over (partition by record_type, record_id order by min(rank), reason) = 1
        as is_first_reason
from found
group by record_type, record_id, reason
