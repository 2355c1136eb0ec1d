name: projected_capital
meta:
  table: marts.capital_path
  record: scenario
  description: The bank's RWA is at least that of the exposures that are projected.
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: projected_share, max_value: 1}
    meta:
      action: warn
      reason: bank_rwa_too_low
      detail: "the projected exposures have {projected_share:.1%} of bank.rwa, so the ratio moves too far; give the whole bank's"
