description: Every holding's share of its issuer's emissions, by PCAF or as its row gives it; null where the issuer's figures are unsound.
group: term_structure
key: [holding_id]
columns:
  - holding_id
  - issuer_id
  - sector
  - exposure
  - company_value: {type: number, description: "Market cap plus debt if listed, else debt plus book equity, else total assets", unit: portfolio currency}
  - emissions: {type: number, description: The issuer's scopes 1 and 2, unit: tonnes CO2e a year}
  - emissions_estimated
  - financed_emissions
  - carbon_intensity
  - outstanding: {type: number, description: Exposure less what is undrawn, unit: portfolio currency}
  - value_basis: {type: text, description: "What company_value is: evic, debt_plus_equity or total_assets"}
  - attribution_factor: {type: number, description: "outstanding over company_value; an issuer's add up to at most 1", unit: fraction}
  - attribution_capped: {type: boolean, description: "The book holds more than the issuer's company value, so the factor is scaled down"}
  - financed_scope3
  - data_quality: {type: integer, description: "PCAF's score: 2 if reported, 4 if estimated from revenue; null if the row gives financed_emissions"}
added: [outstanding, value_basis, attribution_factor, attribution_capped, financed_scope3, data_quality]
tests:
  - name: no_more_than_the_issuer_emits
    holds: coalesce(sum(attribution_factor) over (partition by issuer_id) <= 1 + 1e-9, true)
