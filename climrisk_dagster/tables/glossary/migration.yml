# The migration book
period_start: {type: date, description: "The period's first day"}
period_months: {type: integer, description: "The length of a period: 12, 6 or 3", unit: months}
grade: {type: text, description: "The rating without notches: AAA, AA, A, BBB, BB, B or CCC; D is default and NR withdrawn"}
from_rating: {type: text, description: "The grade at the start of the period"}
to_rating: {type: text, description: "The grade at its end, or D for default"}
portfolio: {type: text, description: "A rating mix, or holdings for the corporate book's rated debt"}
position_id: {type: text, description: "The holding_id, or a mix's rating with a running number"}
alpha: {type: number, description: "The weight of the credit cycle in creditworthiness"}
z: {type: number, description: "The credit cycle; positive is good", unit: standard deviations}
z_lower: {type: number, description: "The lower end of z's band, from the errors of the regression's coefficients", unit: standard deviations}
z_upper: {type: number, description: "The upper end of that band", unit: standard deviations}
gdp_growth: {type: number, description: "Growth of real GDP", unit: percent a period}
temperature_growth: {type: number, description: "Growth of the temperature anomaly's moving average", unit: percent a period}
history_warning: {type: text, description: "Why the rating history may understate PDs; null if no sign of that"}
loading_warning: {type: text, description: "What is wrong with the history or the loadings behind this figure; null if nothing"}
before_scenario: {type: boolean, description: "The period starts before the scenario's first year, whose trend is carried back"}
ecl_12m: {type: number, description: "Discounted expected loss from defaults within 12 months, or by maturity if sooner", unit: portfolio currency}
ecl_lifetime: {type: number, description: "Discounted expected loss from defaults by maturity", unit: portfolio currency}
weight_source: {type: text, description: "settings, or equal if none are set"}
