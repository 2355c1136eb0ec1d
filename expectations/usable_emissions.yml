name: usable_emissions
meta:
  table: staging.issuer_emissions
  record: issuer_id
  description: Emissions are reported or can be estimated, and are not so large as to suggest a wrong unit.
expectations:
  - type: expect_column_values_to_not_be_null
    kwargs: {column: emissions}
    meta:
      action: exclude
      reason: missing_emissions
      rank: 120
      detail: 'none reported and none estimated: has revenue {has_revenue}, reporting peers in {sector} {reporting_peers}'

  # An assumption. At this limit a carbon price of 10 a tonne takes all assets in a year.
  - type: expect_column_values_to_be_between
    kwargs: {column: emissions_to_assets, max_value: 0.1}
    meta:
      action: exclude
      reason: implausible_emissions
      rank: 121
      detail: '{emissions} tonnes are {emissions_to_assets} for each unit of assets (limit {max_value}); check the units'
