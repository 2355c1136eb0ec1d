description: Emissions of the fitted issuers, reported or else estimated from revenue.
group: calibration
key: [issuer_id]
columns:
  - issuer_id
  - sector
  - emissions
  - emissions_to_assets: {type: number, description: Emissions over asset value, unit: tonnes a unit of portfolio currency}
  - emissions_estimated
  - has_revenue: {type: boolean, description: Whether the issuer has a revenue above zero}
  - reporting_peers: {type: integer, description: The sector's fitted issuers with emissions and revenue}
