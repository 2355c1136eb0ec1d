name: raw_corporate_loans
meta:
  table: raw.corporate_loans
  record: holding_id
  description: The loan book is whole, and its values are possible.
expectations:
  - type: expect_column_values_to_not_be_null
    kwargs: {column: exposure}
    meta:
      action: block
      detail: 'is blank'
      cure: 'Fill it in, with 0 if nothing is drawn.'

  - type: expect_column_values_to_match_regex
    kwargs: {column: currency, regex: '^(?!GBX|ZAC|ILA|GBp|ZAc)[A-Za-z]{3}$'}
    meta: &no_currency
      action: block
      detail: '{value} is not the code of a whole currency'
      cure: 'Use three letters, such as EUR or GBP.'

  - type: expect_column_values_to_match_regex
    kwargs: {column: accounts_currency, regex: '^(?!GBX|ZAC|ILA|GBp|ZAc)[A-Za-z]{3}$'}
    meta: *no_currency

  - type: expect_column_values_to_be_between
    kwargs: {column: pd, min_value: 0, max_value: 1}
    meta: &no_fraction
      action: block
      detail: '{value} is outside 0 to 1'
      cure: 'Give a fraction: 2% is 0.02. If the column is in percent, end its heading with (%).'

  - type: expect_column_values_to_be_between
    kwargs: {column: origination_pd, min_value: 0, max_value: 1}
    meta: *no_fraction

  - type: expect_column_values_to_be_between
    kwargs: {column: lgd, min_value: 0, max_value: 1}
    meta: *no_fraction

  - type: expect_column_values_to_be_between
    kwargs: {column: ccf, min_value: 0, max_value: 1}
    meta: *no_fraction

  - type: expect_column_values_to_be_between
    kwargs: {column: elbe, min_value: 0, max_value: 1}
    meta: *no_fraction

  - type: expect_column_values_to_be_between
    kwargs: {column: scope1, min_value: 0}
    meta: &negative
      action: block
      detail: '{value} is negative'
      cure: 'Correct it, or leave it blank.'

  - type: expect_column_values_to_be_between
    kwargs: {column: scope2, min_value: 0}
    meta: *negative

  - type: expect_column_values_to_be_between
    kwargs: {column: scope3, min_value: 0}
    meta: *negative

  - type: expect_column_values_to_be_between
    kwargs: {column: total_liabilities, min_value: 0}
    meta: *negative

  - type: expect_column_values_to_match_regex
    kwargs: {column: stage, regex: '(?i)^(?:(?:stage|s)?[ _]?[123](?:[.]0*)?|poci)$'}
    meta:
      action: block
      detail: '{value} is not a stage'
      cure: 'Use 1, 2 or 3, or leave it blank.'

  - type: expect_column_values_to_match_regex
    kwargs: {column: accounting, regex: '(?i)^(?:amorti[sz]ed[ _]?cost|ac|fair[ _]?value.*|fvt?(?:pl|oci)?)$'}
    meta:
      action: block
      detail: '{value} is not a way of accounting'
      cure: 'Use amortised cost or fair value, or leave it blank.'

  # Mere size only warns. These limits are assumptions.
  - type: expect_column_values_to_be_between
    kwargs: {column: exposure, min_value: -1.0e+17, max_value: 1.0e+17}
    meta: &implausible
      action: warn
      reason: implausible_value
      detail: '{source_file}, row {source_row}, column {column}: {value} is hard to believe; check its unit'

  - type: expect_column_values_to_be_between
    kwargs: {column: undrawn, min_value: 0, max_value: 1.0e+17}
    meta: *implausible

  - type: expect_column_values_to_be_between
    kwargs: {column: maturity_years, min_value: -30}
    meta: *implausible

  - type: expect_column_values_to_be_between
    kwargs: {column: revenue, min_value: 0, max_value: 1.0e+17}
    meta: *implausible

  - type: expect_column_values_to_be_between
    kwargs: {column: total_assets, min_value: 0, max_value: 1.0e+17}
    meta: *implausible

  - type: expect_column_values_to_be_between
    kwargs: {column: total_liabilities, max_value: 1.0e+17}
    meta: *implausible

  - type: expect_column_values_to_be_between
    kwargs: {column: ebitda, min_value: -1.0e+17, max_value: 1.0e+17}
    meta: *implausible

  - type: expect_column_values_to_be_between
    kwargs: {column: ebit, min_value: -1.0e+17, max_value: 1.0e+17}
    meta: *implausible

  - type: expect_column_values_to_be_between
    kwargs: {column: scope1, max_value: 3.0e+9}
    meta: *implausible

  - type: expect_column_values_to_be_between
    kwargs: {column: scope2, max_value: 3.0e+9}
    meta: *implausible

  - type: expect_column_values_to_be_between
    kwargs: {column: scope3, max_value: 1.0e+10}
    meta: *implausible
