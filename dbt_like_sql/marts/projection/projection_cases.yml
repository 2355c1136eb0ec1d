description: The totals of the central case and of each case that changes one thing.
group: projection
key: [scenario, book, case, horizon_years]
columns:
  - book: {type: text, description: "corporate (with shares), mortgages or all"}
  - case: {type: text, description: "central, or one of projection.cases"}
  - horizon_years
  - year
  - exposure: {type: number, description: Assessed exposure, unit: portfolio currency}
  - pd: {type: number, description: "The mean PD of debt that is not in default, weighted by exposure", unit: fraction}
  - stage2_share
  - provisions
  - cumulative_climate_loss
  - rwa: {type: number, description: Risk-weighted assets, unit: portfolio currency}
  - rwa_change: {type: number, description: "Against the same book without climate, before any output floor", unit: portfolio currency}
  - cet1_ratio: {type: number, description: "The bank's ratio after this book's changes; null unless [bank] is set", unit: fraction}
  - cet1_ratio_change
  - from_losses
  - from_rwa
added: [from_losses, from_rwa]
