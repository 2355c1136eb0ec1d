name: observed_transitions
meta:
  table: marts.average_matrix
  record: from_rating
  description: Each grade has enough observations to rest on.
expectations:
  - type: expect_column_values_to_be_between
    kwargs: {column: obligors, min_value: 100, row_condition: 'to_rating == "D"', condition_parser: pandas}
    meta:
      action: warn
      reason: few_observations
      detail: '{obligors} obligors in all periods together (limit {min_value})'
