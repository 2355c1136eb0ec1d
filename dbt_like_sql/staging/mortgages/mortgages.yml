description: Every mortgage in the portfolio's currency, excluded ones too.
group: staging
key: [loan_id]
columns:
  - loan_id
  - outstanding
  - collateral_value
  - portfolio_currency
  - original_currency: {type: text, description: The loan's own currency}
  - ltv
  - own_pd
  - lgd
  - elbe: {type: number, description: The lender's best estimate of loss in default, unit: fraction}
  - in_default: {type: boolean, description: "Whether it is marked as in default, is in stage 3, or has a PD of 1"}
  - income
  - income_at_application
  - application_date
  - age
  - arrears
  - bureau_score
  - defaulted_next_year
  - region: {type: text, description: Where the home is}
  - property_type
  - floor_area: {type: number, description: "The home's floor area; null unless above 0", unit: square metres}
  - energy_label: {type: text, description: "The home's energy label, in capitals"}
  - maturity_years
  - original_value: {type: number, description: The collateral value as given, unit: original_currency}
  - days_after_as_of: {type: integer, description: How long after as_of the application was made, unit: days}
  - source_file
  - source_row
