# The columns of several books. "currency" as a unit is that of the issuer's accounts.
as_of: {type: date, description: "The date of the assessment"}
scenario: {type: text, description: "The scenario's key"}
book: {type: text, description: "The book, or all for a total over the books"}
simulated: {type: boolean, description: "Whether the inputs are simulated"}
source_file: {type: text, description: "The file that the row came from"}
source_row: {type: integer, description: "The row's number in that file"}
sha256: {type: text, description: "The hash of the file that the row names"}
date: {type: date, description: "The day"}
year: {type: integer, description: "The year"}
issuer_id: {type: text, description: "The issuer's identifier, as typed"}
sector: {type: text, description: "The issuer's sector"}
rating: {type: text, description: "The issuer's credit rating"}
own_pd: {type: number, description: "The lender's own one-year PD", unit: fraction}
per_eur: {type: number, description: "Units of the currency for one euro"}
to_portfolio: {type: number, description: "Units of the portfolio's currency for one of this currency, at as_of"}
asset_volatility: {type: number, description: "The volatility of the asset value", unit: fraction a year}
risk_free_rate: {type: number, description: "The one-year government yield, as a continuous rate", unit: fraction a year}
scenario_name: {type: text, description: "The scenario's name in its file"}
model: {type: text, description: "The model behind the price path"}
region: {type: text, description: "The region of the price path"}
carbon_price: {type: number, description: "The carbon price, times the price index", unit: price_currency a tonne CO2}
price_currency: {type: text, description: "The currency of the carbon price"}
emissions: {type: number, description: "Scopes 1 and 2, and the weighted scope 3", unit: tonnes CO2e a year}
holding_id: {type: text, description: "The holding's identifier; if not given, the issuer's with a running number"}
instrument: {type: text, description: "bond, loan or equity"}
exposure: {type: number, description: "Exposure at default; null if it has no exchange rate", unit: portfolio currency}
portfolio_currency: {type: text, description: "The currency of exposures, losses and RWA"}
maturity_years: {type: number, description: "Remaining maturity", unit: years}
lgd: {type: number, description: "Loss given default", unit: fraction}
base_pd: {type: number, description: "The PD before stress, floored", unit: fraction}
el: {type: number, description: "Expected loss before stress", unit: portfolio currency}
stressed_el: {type: number, description: "Expected loss after stress", unit: portfolio currency}
rwa: {type: number, description: "Risk-weighted assets before stress", unit: portfolio currency}
stressed_rwa: {type: number, description: "Risk-weighted assets after stress", unit: portfolio currency}
unassessed_exposure: {type: number, description: "Exposure that has no PD", unit: portfolio currency}
cet1_ratio: {type: number, description: "The bank's CET1 over its RWA; null unless [bank] is set", unit: fraction}
stressed_cet1_ratio: {type: number, description: "That after this book's changes in EL and RWA", unit: fraction}
estimate: {type: number, description: "The coefficient"}
std_error: {type: number, description: "Its standard error"}
p_value: {type: number, description: "Its two-sided p-value"}
record_type: {type: text, description: "What was excluded, such as an issuer or a holding"}
record_id: {type: text, description: The record's identifier}
reason: {type: text, description: The rule that it broke}
detail: {type: text, description: The figures behind the reason}
rank: {type: integer, description: "Of a record's reasons, the lowest leads"}
loan_id: {type: text, description: "The loan's identifier, as typed"}
loans: {type: integer, description: The number of loans}
financed_emissions: {type: number, description: "The book's share of scopes 1 and 2: what is outstanding over company value", unit: tonnes CO2e a year}
financed_scope3: {type: number, description: "That share of reported scope 3, which is never estimated", unit: tonnes CO2e a year}
scope3_exposure: {type: number, description: "Exposure that has financed_scope3", unit: portfolio currency}
mean_data_quality: {type: number, description: "PCAF's score, from 1 (best) to 5, weighted by what is outstanding"}
overheld_exposure: {type: number, description: "Exposure to issuers of which the book holds more than the company value", unit: portfolio currency}
covered_exposure: {type: number, description: "Exposure that has financed emissions", unit: portfolio currency}
basis: {type: text, description: "Says that this is a working table, not a filing"}
unconverted_records: {type: integer, description: "Records with no exchange rate, which are in no amount"}
defaulted_exposure: {type: number, description: Assessed exposure in default, unit: portfolio currency}
up_to_5_years: {type: number, description: With a residual maturity of at most 5 years, unit: portfolio currency}
over_5_to_10_years: {type: number, description: With over 5 and at most 10 years, unit: portfolio currency}
over_10_to_20_years: {type: number, description: With over 10 and at most 20 years, unit: portfolio currency}
over_20_years: {type: number, description: "With over 20 years, and any shares", unit: portfolio currency}
maturity_unknown: {type: number, description: With no usable maturity in the input, unit: portfolio currency}
mean_maturity_years: {type: number, description: "The mean maturity of the debt that gives one, weighted by exposure", unit: years}
approach: {type: text, description: standardised or irb}
approach_assumed: {type: boolean, description: "Neither the row nor bank.approach gives it, so it is irb"}
own_rwa: {type: number, description: The bank's own RWA for the loan, unit: portfolio currency}
booked_provision: {type: number, description: The provision that the bank has booked, unit: portfolio currency}
guaranteed_share: {type: number, description: The share of the loan that a state or a like guarantor covers, unit: fraction}
energy_use: {type: number, description: The property's use of energy, unit: kWh a m2 a year}
sector_name: {type: text, description: "The sector in words: as typed, or for a code its title in NACE"}
