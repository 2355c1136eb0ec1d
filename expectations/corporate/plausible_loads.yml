name: plausible_loads
meta:
  table: staging.carbon_loads
  record: issuer_id
  description: A borrower with no fit has emissions and accounts that suggest no wrong unit.
expectations:
  # An assumption, as in plausible_emissions.
  - type: expect_column_values_to_be_between
    kwargs: {column: emissions_to_assets, max_value: 0.1}
    meta:
      action: exclude
      reason: implausible_emissions
      rank: 121
      detail: '{emissions} tonnes are {emissions_to_assets} for each euro of book assets (limit {max_value}), so they are not used; check the units of both'
