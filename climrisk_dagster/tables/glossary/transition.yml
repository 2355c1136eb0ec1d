# Carbon tax
tax_case: {type: text, description: "no_pass_through, or pass_through with the scope 3 shock"}
bucket_id: {type: text, description: "The sector's code, with a running number if it has several rows"}
debt_exposure: {type: number, description: "The value of loans and bonds held", unit: portfolio currency}
equity_exposure: {type: number, description: "The value of shares held", unit: portfolio currency}
leverage: {type: number, description: "The face value of debt over the value of assets", unit: fraction}
equity_volatility: {type: number, description: "The volatility of the share price", unit: fraction a year}
volatility_source: {type: text, description: "given, equity (solved from its volatility) or regression"}
tax_basis: {type: text, description: "fit (the issuer's own), regression (on book values) or unassessed"}
carbon_load: {type: number, description: "Emissions over asset value", unit: tonnes CO2e a year for each unit of portfolio currency}
pass_through: {type: number, description: "The share of the tax that customers pay from year 1", unit: fraction}
adaptation: {type: number, description: "The share by which emissions fall", unit: fraction}
scope3_shock: {type: number, description: "A further loss of assets under the flat tax with pass-through", unit: fraction}
given_shock: {type: number, description: "The asset shock given for the flat tax", unit: fraction}
asset_shock_pass_through: {type: number, description: "That given for the pass-through case", unit: fraction}
asset_shock: {type: number, description: "The share of asset value that the tax takes", unit: fraction}
debt_value_ratio: {type: number, description: "The market value of debt after the tax, over that before"}
equity_value_ratio: {type: number, description: "The market value of equity after the tax, over that before"}
debt_loss: {type: number, description: "The loss in market value on debt", unit: portfolio currency}
equity_loss: {type: number, description: "The loss in market value on equity", unit: portfolio currency}
loss: {type: number, description: "The loss in market value", unit: portfolio currency}
valued_exposure: {type: number, description: "Exposure whose loss is known", unit: portfolio currency}
unvalued_exposure: {type: number, description: "Exposure whose loss is not known", unit: portfolio currency}
share_of_exposure: {type: number, description: "The loss over valued exposure", unit: fraction}
share_of_cet1: {type: number, description: "The loss over bank.cet1, if set", unit: fraction}
share_of_assets: {type: number, description: "The loss over bank.total_assets, if set", unit: fraction}
ltv_bucket: {type: text, description: "Loan over collateral value, from the lower bound up to the upper"}
gas_label: {type: text, description: "The energy label whose gas use was taken, or unknown"}

# Issuers' carbon figures
company_value: {type: number, description: "Market cap plus debt, or without a fit the book value of assets", unit: portfolio currency}
financed_emissions: {type: number, description: "Exposure over company value, times emissions", unit: tonnes CO2e a year}
covered_exposure: {type: number, description: "Exposure that has financed emissions", unit: portfolio currency}
carbon_intensity: {type: number, description: "Emissions over revenue", unit: tonnes CO2e a million of portfolio currency}
ebitda_imputed: {type: boolean, description: "EBITDA is at or below zero, so assets times the discount rate stand in"}

# Share-price shocks
event_name: {type: text, description: "A named event, or one of the scaling matrix such as physical_40"}
shock: {type: number, description: "The fall in the share price each time the event strikes", unit: fraction}
years_ahead: {type: number, description: "Time from the start", unit: years}
rating_pd_source: {type: text, description: "Where the rating's PD came from: settings or assumption"}
shocked_pd: {type: number, description: "The one-year PD after the event", unit: fraction}
scaling_factor: {type: number, description: "The rating's PD with the event, over that without"}
shocked_el: {type: number, description: "Expected loss at shocked_pd", unit: portfolio currency}
