description: Each holding and loan beside all that is known of its borrower. Its other columns are those of staging.borrowers and of marts.projection_inputs, which fills the gaps.
group: projection
books: [corporate]
key: [holding_id]
columns:
  - holding_id
  - issuer_id
  - names_country: {type: boolean, description: "Whether the borrower gives a country, known or not"}
  - intensity: {type: number, description: Its industry's scope 1 over revenue, unit: tonnes for each unit of portfolio currency}
  - sector_name
  - original_currency
  - total_liabilities: {type: number, description: The book value of all the borrower's liabilities, unit: portfolio currency}
  - exposure_class
  - approach
  - approach_assumed
  - own_rwa
  - booked_provision
  - guaranteed_share
  - collateral_type
  - collateral_value: {type: number, description: The loan's share of its property's value, unit: portfolio currency}
  - energy_use
  - energy_label: {type: text, description: "The property's label, from A to G"}
  - floor_area: {type: number, description: The loan's share of its property's floor area, unit: square metres}
  - borrower_exposure: {type: number, description: All exposure to the borrower, unit: portfolio currency}
  - borrower_drawn: {type: number, description: "What it has drawn, without loans on homes unless it has no others", unit: portfolio currency}
  - financed_intensity: {type: number, description: Its loans' financed_emissions over the exposure of those that give them, unit: tonnes for each unit of portfolio currency}
  - electricity: {type: number, description: Its production of electricity, unit: MWh a year}
  - steel: {type: number, description: Its production of steel, unit: tonnes a year}
  - cement: {type: number, description: Its production of cement, unit: tonnes a year}
added: [sector_name, original_currency, total_liabilities, exposure_class, approach, approach_assumed, own_rwa,
  booked_provision, guaranteed_share, collateral_type, collateral_value, energy_use, energy_label, floor_area,
  borrower_exposure, borrower_drawn, financed_intensity, electricity, steel, cement]
