select 'issuer' as record_type, * from {{ excluded('issuer_checks') }}
union all select 'issuer', * from {{ excluded('issuer_fits') }}
union all select 'issuer', * from {{ excluded('reported_emissions') }}
union all select 'issuer', * from {{ excluded('issuer_emissions') }}
union all select 'holding', * from {{ excluded('holdings') }}
