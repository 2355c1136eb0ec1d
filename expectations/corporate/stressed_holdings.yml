name: stressed_holdings
meta:
  table: staging.holding_pds
  record: holding_id
  description: The holding is stressed with its own issuer's shocks.
expectations:
  - type: expect_column_values_to_not_be_in_set
    kwargs: {column: stress_source, value_set: [sector]}
    meta:
      action: warn
      reason: sector_proxy
      detail: '{issuer_id} has no fit, and lacks sound emissions or total_assets, so its one-year carbon shocks are the medians of {sector} and not its own'

  - type: expect_column_values_to_not_be_in_set
    kwargs: {column: stress_source, value_set: [none]}
    meta:
      action: warn
      reason: not_stressed
      detail: '{issuer_id} lacks sound emissions or total_assets, and has no fitted peer, so the one-year carbon shocks leave its PD as it is'
