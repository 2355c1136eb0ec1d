# One name, one meaning. "currency" as a unit is the currency of the issuer's accounts.

# Every table
as_of: {type: date, description: "The date of the assessment"}
scenario: {type: text, description: "The scenario's key"}
book: {type: text, description: "The book, or all for a total over the books"}
simulated: {type: boolean, description: "Whether the inputs are simulated"}
source_file: {type: text, description: "The file that the row came from"}
source_row: {type: integer, description: "The row's number in that file"}
date: {type: date, description: "The day"}
year: {type: integer, description: "The year"}

# Issuers
issuer_id: {type: text, description: "The issuer's identifier, as typed"}
name: {type: text, description: "The issuer's name"}
sector: {type: text, description: "The issuer's sector"}
rating: {type: text, description: "The issuer's credit rating"}
currency: {type: text, description: "The currency of the issuer's accounts"}
quote_currency: {type: text, description: "The currency of the share price, if not that of the accounts"}
market_cap_date: {type: date, description: "The date of the reported market cap"}
reported_market_cap: {type: number, description: "The market cap that the issuers table gives", unit: currency}
own_pd: {type: number, description: "The lender's own one-year PD", unit: fraction}
period_end: {type: date, description: "The date of the balance sheet"}
short_term_debt: {type: number, description: "Debt due within a year", unit: currency}
long_term_debt: {type: number, description: "Debt due later", unit: currency}
revenue: {type: number, description: "Yearly revenue", unit: currency}
window_start: {type: date, description: "The day before the year of prices begins"}
window_end: {type: date, description: "The last day of the year of prices"}
per_eur: {type: number, description: "Units of the currency for one euro"}
to_portfolio: {type: number, description: "Units of the portfolio's currency for one of this currency, at as_of"}

# Merton
market_cap: {type: number, description: "Share price times shares", unit: currency}
default_threshold: {type: number, description: "Short-term debt plus a share of long-term debt", unit: currency}
asset_value: {type: number, description: "The market-implied value of assets", unit: currency}
asset_volatility: {type: number, description: "The volatility of the asset value", unit: fraction a year}
risk_free_rate: {type: number, description: "The one-year government yield, as a continuous rate", unit: fraction a year}
distance_to_default: {type: number, description: "Standard deviations from default in a year; infinite without debt"}
pd: {type: number, description: "The risk-neutral one-year Merton PD", unit: fraction}
converged: {type: boolean, description: "Whether the fit found a solution"}

# Climate
scenario_name: {type: text, description: "The scenario's name in its file"}
model: {type: text, description: "The model behind the price path"}
region: {type: text, description: "The region of the price path"}
carbon_price: {type: number, description: "The carbon price, times the price index", unit: price_currency a tonne CO2}
price_currency: {type: text, description: "The currency of the carbon price"}
carbon_step: {type: number, description: "The yearly rise in the carbon price", unit: portfolio currency a tonne CO2}
emissions: {type: number, description: "Scopes 1 and 2, and the weighted scope 3", unit: tonnes CO2e a year}
emissions_estimated: {type: boolean, description: "Whether emissions are estimated from the sector's"}
jump_intensity: {type: number, description: "Carbon shocks a year; an assumption"}
jump_mean: {type: number, description: "The mean change in log assets at a shock", unit: fraction}
jump_std: {type: number, description: "The standard deviation of that change", unit: fraction}
climate_pd: {type: number, description: "The PD with carbon shocks whose expected cost is already in the share price", unit: fraction}
climate_pd_unpriced: {type: number, description: "The PD with carbon shocks that the share price does not allow for", unit: fraction}

# Capital
holding_id: {type: text, description: "The holding's identifier; if not given, the issuer's with a running number"}
instrument: {type: text, description: "bond, loan or equity"}
exposure: {type: number, description: "Exposure at default; null if it has no exchange rate", unit: portfolio currency}
portfolio_currency: {type: text, description: "The currency of exposures, losses and RWA"}
original_exposure: {type: number, description: "Exposure as given", unit: original_currency}
original_currency: {type: text, description: "The holding's own currency"}
maturity_years: {type: number, description: "Remaining maturity", unit: years}
lgd: {type: number, description: "Loss given default", unit: fraction}
elbe: {type: number, description: "The best estimate of loss on a holding in default; if blank, the LGD", unit: fraction}
sales_eur_m: {type: number, description: "The issuer's sales, for the SME size term", unit: EUR million}
pd_source: {type: text, description: "Where base_pd came from: own, merton, rating or unassessed"}
stress_source: {type: text, description: "Whose volatility and shocks stress the PD: issuer, sector (its medians) or none"}
base_pd: {type: number, description: "The PD before stress, floored", unit: fraction}
stressed_pd: {type: number, description: "The climate PD anchored at base_pd", unit: fraction}
el: {type: number, description: "Expected loss before stress", unit: portfolio currency}
stressed_el: {type: number, description: "Expected loss after stress", unit: portfolio currency}
rwa: {type: number, description: "Risk-weighted assets before stress", unit: portfolio currency}
stressed_rwa: {type: number, description: "Risk-weighted assets after stress", unit: portfolio currency}
stressed_pd_unpriced: {type: number, description: "The unpriced climate PD anchored at base_pd", unit: fraction}
stressed_el_unpriced: {type: number, description: "Expected loss at stressed_pd_unpriced", unit: portfolio currency}
stressed_rwa_unpriced: {type: number, description: "Risk-weighted assets at stressed_pd_unpriced", unit: portfolio currency}

# Summaries
holdings: {type: integer, description: "The number of holdings"}
assessed_exposure: {type: number, description: "Exposure that has a PD", unit: portfolio currency}
unassessed_exposure: {type: number, description: "Exposure that has no PD", unit: portfolio currency}
mean_base_pd: {type: number, description: "base_pd, weighted by assessed exposure", unit: fraction}
mean_stressed_pd: {type: number, description: "stressed_pd, weighted by assessed exposure", unit: fraction}
cet1_ratio: {type: number, description: "The bank's CET1 over its RWA; null unless [bank] is set", unit: fraction}
stressed_cet1_ratio: {type: number, description: "That after this book's changes in EL and RWA", unit: fraction}

# The year of prices
price_count: {type: integer, description: "Prices in the window"}
last_price_date: {type: date, description: "The day of the last of them"}
price_changes: {type: integer, description: "Days on which the price moved"}
days_without_fx: {type: integer, description: "Days with no rate from the quote's currency to the accounts'"}
non_positive_days: {type: integer, description: "Days with a price or market cap at or below zero"}
least_market_cap: {type: number, description: "The window's lowest market cap", unit: currency}
split_gap: {type: number, description: "How near a day's move in market cap came to n or 1/n times", unit: fraction}
split_gap_date: {type: date, description: "The day of that move"}
split_gap_ratio: {type: number, description: "That day's market cap over the day before's"}
largest_move: {type: number, description: "The greatest factor by which market cap rose or fell in a day"}
largest_move_date: {type: date, description: "The day of that move"}
volatility_ratio: {type: number, description: "Market-cap volatility over that of the split-adjusted price"}

# Regressions
estimate: {type: number, description: "The coefficient"}
std_error: {type: number, description: "Its standard error"}
p_value: {type: number, description: "Its two-sided p-value"}

# Exclusions
record_type: {type: text, description: "What was excluded, such as an issuer or a holding"}
record_id: {type: text, description: The record's identifier}
reason: {type: text, description: The rule that it broke}
detail: {type: text, description: The figures behind the reason}
rank: {type: integer, description: "Of a record's reasons, the lowest leads"}
