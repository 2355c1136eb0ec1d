name: believable_borrowers
meta:
  table: staging.borrower_signs
  record: issuer_id
  description: A borrower's figures agree with one another. The limits are assumptions.
expectations:
  - type: expect_column_values_to_be_null
    kwargs: {column: doubtful_split_date}
    meta:
      action: warn
      reason: shares_may_be_restated
      detail: 'its share count is multiplied by the split of {value}, which counts it twice if it is restated already; set split_adjusted to true or false under [sources.shares]'

  - type: expect_column_values_to_be_between
    kwargs: {column: period_days, min_value: 300}
    meta:
      action: warn
      reason: accounts_not_yearly
      detail: 'its last two accounts are {period_days} days apart, but revenue and earnings are read as yearly; give those of twelve months'

  - type: expect_column_values_to_be_between
    kwargs: {column: accounts_change, max_value: 100}
    meta:
      action: warn
      reason: accounts_unit_change
      detail: 'its assets or revenue change by a factor of {value:,.0f} on {accounts_change_date}; check the units of each sheet'

  - type: expect_column_values_to_be_between
    kwargs: {column: figures_to_assets, max_value: 50}
    meta:
      action: warn
      reason: contradictory_accounts
      detail: 'its debt, liabilities, revenue or earnings are {value:,.0f} times its total_assets; check their units'

  - type: expect_column_values_to_be_between
    kwargs: {column: debt_to_liabilities, max_value: 1.05}
    meta:
      action: warn
      reason: contradictory_accounts
      detail: 'on {period_end} its debt is {value:.2f} times its total_liabilities, which include it'

  - type: expect_column_values_to_be_in_set
    kwargs: {column: is_threshold_bounded, value_set: [false]}
    meta:
      action: warn
      reason: threshold_at_bound
      detail: 'the trend of its debt is cut to {threshold_growth:g} times the latest in a year; check the first and last sheets'

  - type: expect_column_values_to_be_between
    kwargs: {column: reported_emissions, min_value: 0, strict_min: true}
    meta:
      action: warn
      reason: zero_emissions
      detail: 'it reports 0 tonnes, so no method charges it for emissions of its own; if they are unknown, leave them blank'

  - type: expect_column_values_to_be_between
    kwargs: {column: emissions_age, max_value: 3}
    meta:
      action: warn
      reason: stale_emissions
      detail: 'its latest emissions are of {emissions_year:.0f}'

  - type: expect_column_values_to_be_between
    kwargs: {column: emissions_change, max_value: 20}
    meta:
      action: warn
      reason: emissions_unit_change
      detail: 'its emissions of {emissions_year:.0f} differ by a factor of {value:,.0f} from the report before; check that both are in tonnes'

  - type: expect_column_values_to_be_between
    kwargs: {column: emissions_to_industry, min_value: 0.002}
    meta:
      action: warn
      reason: emissions_too_small
      detail: '{reported_emissions} tonnes are {value:.2%} of what its industry emits for that revenue; check that they are in tonnes'

  - type: expect_column_values_to_be_null
    kwargs: {column: raised_estimate}
    meta:
      action: warn
      reason: estimate_below_reported
      detail: 'the estimate is less than the {value} tonnes that it reports of some scopes, which are used'

  - type: expect_column_values_to_be_between
    kwargs: {column: held_to_debt, max_value: 1.1}
    meta:
      action: warn
      reason: held_above_debt
      detail: 'the book holds {debt_held} of its debt, but its accounts allow for {debt}; check the units, currencies and issuer_id'

  - type: expect_column_values_to_be_between
    kwargs: {column: held_to_market_cap, max_value: 1.1}
    meta:
      action: warn
      reason: held_above_market_cap
      detail: 'the book holds shares worth {value:.1f} times its market cap; check the units, currencies and issuer_id'
