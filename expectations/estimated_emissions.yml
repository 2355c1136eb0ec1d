name: estimated_emissions
meta:
  table: staging.issuer_emissions
  record: issuer_id
  description: Emissions that are not reported can be estimated.
expectations:
  - type: expect_column_values_to_not_be_null
    kwargs: {column: emissions}
    meta:
      action: exclude
      reason: missing_emissions
      rank: 120
      detail: 'none reported and none estimated: has revenue {has_revenue}, reporting peers in {sector} {reporting_peers}'
