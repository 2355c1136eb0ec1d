description: The bank's capital in the central case, today and at every horizon.
group: projection
key: [scenario, horizon_years]
columns:
  - horizon_years
  - year
  - cumulative_climate_loss
  - rwa_change: {type: number, description: "Against the same bank without climate, after any output floor", unit: portfolio currency}
  - cet1: {type: number, description: "The bank's CET1; null unless [bank] is set", unit: portfolio currency}
  - rwa: {type: number, description: "The bank's RWA; without [bank], that of the projected exposures", unit: portfolio currency}
  - cet1_ratio
  - cet1_ratio_change
  - portfolio_currency
  - projected_share: {type: number, description: "At horizon 0, the projected exposures' RWA over the bank's", unit: fraction}
  - from_losses
  - from_rwa
  - headroom: {type: number, description: "The ratio before retained earnings, less bank.cet1_requirement", unit: fraction}
  - is_headline: {type: boolean, description: "The year of the lowest ratio before earnings in years 1 to 3; without [bank], of the largest loss"}
added: [from_losses, from_rwa, headroom, is_headline]
