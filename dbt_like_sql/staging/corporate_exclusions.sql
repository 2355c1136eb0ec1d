select 'issuer' as record_type, * from {{ excluded('issuer_checks') }}
union all select 'issuer', * from {{ excluded('issuer_fits') }}
union all select 'issuer', * from {{ excluded('reported_emissions') }}
union all select 'issuer', * from {{ excluded('issuer_emissions') }}
union all select 'holding', * from {{ excluded('holdings') }}
-- A failed download is why an issuer is excluded only if its own files do not make up for it.
union all select 'issuer', * from {{ excluded('raw.issuers') }}
where record_id in (select record_id from {{ excluded('issuer_checks') }})
