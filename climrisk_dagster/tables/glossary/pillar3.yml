basis: {type: text, description: "Says that this is a working table, not a filing"}
unconverted_records: {type: integer, description: "Records with no exchange rate, which are in no amount"}
defaulted_exposure: {type: number, description: Assessed exposure in default, unit: portfolio currency}
up_to_5_years: {type: number, description: With a residual maturity of at most 5 years, unit: portfolio currency}
over_5_to_10_years: {type: number, description: With over 5 and at most 10 years, unit: portfolio currency}
over_10_to_20_years: {type: number, description: With over 10 and at most 20 years, unit: portfolio currency}
over_20_years: {type: number, description: "With over 20 years, and any shares", unit: portfolio currency}
maturity_unknown: {type: number, description: With no usable maturity in the input, unit: portfolio currency}
mean_maturity_years: {type: number, description: "The mean maturity of the debt that gives one, weighted by exposure", unit: years}
