# The inputs that books share.
fx_rates:
  description: Exchange rates, needed when prices, accounts, holdings or carbon prices differ in currency.
  optional: true
  key: [currency, date]
  required: [currency, date, per_eur]
  columns:
    - currency: {type: text, description: The currency quoted}
    - date
    - per_eur

scenarios:
  description: >-
    Scenario paths in the IAMC layout, long as here or with a column for each year. Without a file,
    the built-in NGFS Phase V paths (NGFS and IIASA) are used.
  optional: true
  key: [model, scenario, region, variable, year]
  required: [model, scenario, region, variable, unit, year, value]
  columns:
    - model
    - scenario: {type: text, description: The scenario's name}
    - region
    - variable: {type: text, description: The quantity's IAMC name}
    - unit: {type: text, description: "Its unit, such as US$2010/t CO2"}
    - year
    - value: {type: number, description: Its value in that year}

gdp:
  description: Observed real GDP, yearly or quarterly.
  optional: true
  key: [date]
  required: [date, gdp]
  columns:
    - date: {type: date, description: The last day of the period}
    - gdp: {type: number, description: The real level in any one unit}

temperature:
  description: The observed global temperature anomaly, monthly or yearly.
  optional: true
  key: [date]
  required: [date, anomaly]
  columns:
    - date: {type: date, description: The last day of the period}
    - anomaly: {type: number, description: Above any one base period, unit: degrees C}
