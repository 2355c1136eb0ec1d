mortgages:
  description: The loan tape, one row for each residential mortgage. Money is in the loan's currency.
  books: [mortgages]
  key: [loan_id]
  required: [loan_id, outstanding, collateral_value]
  columns:
    - loan_id
    - outstanding: {type: number, description: The amount owed, unit: the loan's currency}
    - collateral_value: {type: number, description: The home's value today, unit: the loan's currency}
    - currency: {type: text, description: "The loan's currency; if blank, the portfolio's"}
    - pd: {type: number, description: "The lender's one-year PD; 1 is a default", unit: fraction}
    - lgd: {type: number, description: The lender's LGD, unit: fraction}
    - elbe: {type: number, description: "The best estimate of loss in default; if blank, the LGD", unit: fraction}
    - in_default: {type: text, description: "Whether it is in default: true or false, yes or no, 1 or 0"}
    - income: {type: number, description: The borrower's gross yearly income today, unit: the loan's currency}
    - income_at_application: {type: number, description: "That income at application_date, used where income is blank", unit: the loan's currency}
    - application_date
    - age
    - arrears
    - bureau_score
    - defaulted_next_year: {type: text, description: "Whether it defaulted within a year of as_of, written as in_default is; for the Gini alone"}
    - region: {type: text, description: Where the home is}
    - property_type
    - floor_area
    - energy_label
    - maturity_years

hazard_exposures:
  description: >-
    Yearly probabilities of hazards. A loan's row wins over its region's, and that over a row with
    neither, which covers the whole book.
  books: [mortgages]
  optional: true
  key: [hazard, loan_id, region]
  required: [hazard, probability]
  columns:
    - hazard: {type: text, description: "flood, flood_perception, foundation, earthquake, or one from the settings"}
    - probability: {type: number, description: The probability in a year, unit: fraction}
    - loan_id
    - region: {type: text, description: A region of the loan tape}

flood_events:
  description: The depths of named floods, by loan or region as in hazard_exposures. Other homes stay dry.
  books: [mortgages]
  optional: true
  key: [event, loan_id, region]
  required: [event, depth]
  columns:
    - event
    - depth
    - loan_id
    - region: {type: text, description: A region of the loan tape}
