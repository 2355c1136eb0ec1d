description: Each assessed mortgage's starting point in the projection.
group: projection
books: [mortgages]
key: [loan_number]
columns:
  - loan_number
  - loan_id
  - exposure
  - start_pd
  - pd_source: {type: text, description: own or regression}
  - lgd
  - unfloored_lgd: {type: number, description: The LGD before its floor, unit: fraction}
  - elbe: {type: number, description: The lender's best estimate of loss in default, unit: fraction}
  - maturity_years
  - collateral_value
  - income
  - log_odds: {type: number, description: The regression's logit of the PD}
  - emissions: {type: number, description: "From the home's own energy use, or else its gas", unit: tonnes CO2 a year}
  - gas_source: {type: text, description: "What the tape says of the home: own_use_and_area, own_use, label_and_area, label, area or neither"}
  - approach
  - approach_assumed
  - own_rwa
  - booked_provision
  - guaranteed_share
  - given_stage: {type: integer, description: "The IFRS 9 stage, if given"}
  - country: {type: text, description: "The home's country as an ISO code of three letters, if given"}
added: [approach, approach_assumed, own_rwa, booked_provision, guaranteed_share, given_stage, country]
