name: raw_supply_chain
meta:
  table: raw.supply_chain
  record: nace_code
  description: Each row names an industry, and its figures are possible.
expectations:
  - type: expect_column_values_to_not_be_null
    kwargs: {column: nace_code}
    meta:
      action: block
      detail: 'is blank'
      cure: 'Fill it in, or remove the row.'

  - type: expect_column_values_to_be_between
    kwargs: {column: scope2, min_value: 0, max_value: 100000}
    meta: &impossible
      action: block
      detail: '{value} is outside 0 to 100,000'
      cure: 'Give tonnes for a million dollars of revenue.'

  - type: expect_column_values_to_be_between
    kwargs: {column: upstream, min_value: 0, max_value: 100000}
    meta: *impossible
