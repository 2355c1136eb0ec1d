raw:
  fx_rates:
    description: Exchange rates, needed when prices, accounts, holdings or carbon prices differ in currency.
    optional: true
    max_age_days: 6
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
    has_built_in_rows: true
    lists_strays: true  # since every project builds it
    one_source: true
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
    one_source: true
    max_age_days: 730
    key: [date]
    required: [date, gdp]
    columns:
      - date: {type: date, description: The last day of the period}
      - gdp: {type: number, description: The real level in any one unit}

  temperature:
    description: The observed global temperature anomaly, monthly or yearly.
    optional: true
    one_source: true
    max_age_days: 90
    key: [date]
    required: [date, anomaly]
    columns:
      - date: {type: date, description: The last day of the period}
      - anomaly: {type: number, description: Above any one base period, unit: degrees C}

  industries:
    description: >-
      The NACE code of each name or other code of a sector. The built-in rows are model-labelled. A
      project's own rows add to them, and outrank them.
    optional: true
    added_later: true
    has_built_in_rows: true
    books: [corporate, sectors]
    required: [label, nace_code]
    columns:
      - label: {type: text, description: "A sector as an input has it, in any case and spacing"}
      - nace_code: {type: text, description: "A NACE Rev. 2 code, such as C.24 or D35.1"}

staging:
  sector_codes:
    description: The NACE Rev. 2 code of each sector that the inputs name.
    group: staging
    key: [sector]
    columns:
      - sector: {type: text, description: The sector as typed}
      - nace_code: {type: text, description: "A section, division, group or class, as D or D351; null if unknown"}
      - code_source: {type: text, description: "code (it is one), own (a row of the project's industries) or built-in (a model-labelled row)"}
      - sector_name

  country_codes:
    description: The ISO 3166 codes of each country that the inputs name.
    group: staging
    books: [corporate]
    key: [country]
    columns:
      - country: {type: text, description: The country as typed}
      - alpha_2: {type: text, description: "Its code of two letters; null if unknown"}
      - alpha_3: {type: text, description: Its code of three letters}
      - name: {type: text, description: Its English name}

  scenario_prices:
    description: >-
      The one carbon price path of each scenario, picked from the scenario file. Where no book needs
      a price and none can be picked, a row with the scenario's name alone.
    group: staging
    key: [scenario, year]
    columns: [scenario, scenario_name, model, region, year, carbon_price, price_currency]

  scenario_macro:
    description: Each scenario's GDP and warming, where the scenario file has them.
    group: staging
    books: [migration, mortgages]
    key: [scenario, variable, year]
    columns:
      - scenario
      - variable: {type: text, description: gdp or temperature}
      - model: {type: text, description: The model behind the path}
      - region: {type: text, description: The region of the path}
      - year
      - value: {type: number, description: "A level of real GDP, or degrees above pre-industrial"}
      - unit: {type: text, description: The unit as the file gives it}
      - caveat: {type: text, description: "What a user of the path must know, such as that its source is retracted"}

glossary:
  latitude: {type: number, description: "North of the equator, in WGS 84", unit: degrees}
  longitude: {type: number, description: East of Greenwich, unit: degrees}
  protection_years: {type: number, description: The return period of the event that its defences hold, unit: years}
  damage_source: {type: text, description: "map, or country for its row of country_hazards; otherwise null"}
  mapped_share: {type: number, description: "The share of a home's value that one event damages, if a map or its country gives it", unit: fraction}
  growth: {type: number, description: "What a degree multiplies the figures by, between two levels of warming"}
  at_0: {type: number, description: "A borrower's yearly cost or a home's yearly probability, by the maps, today"}
  at_1: {type: number, description: "A borrower's yearly cost or a home's yearly probability, by the maps, at 0.25 degrees of warming"}
  at_2: {type: number, description: "A borrower's yearly cost or a home's yearly probability, by the maps, at 0.5 degrees of warming"}
  at_3: {type: number, description: "A borrower's yearly cost or a home's yearly probability, by the maps, at 0.75 degrees of warming"}
  at_4: {type: number, description: "A borrower's yearly cost or a home's yearly probability, by the maps, at 1 degrees of warming"}
  at_5: {type: number, description: "A borrower's yearly cost or a home's yearly probability, by the maps, at 1.5 degrees of warming"}
  at_6: {type: number, description: "A borrower's yearly cost or a home's yearly probability, by the maps, at 2 degrees of warming"}
  at_7: {type: number, description: "A borrower's yearly cost or a home's yearly probability, by the maps, at 3 degrees of warming"}
  at_8: {type: number, description: "A borrower's yearly cost or a home's yearly probability, by the maps, at 5 degrees of warming"}

headings:
  sector: [industry, gics sector, nace, nace code, sector code]
  currency: [ccy, curr, currency code]
  rating: [credit rating]
  pd: [probability of default, default probability, pd 1y, 1y pd]
  lgd: [loss given default]
  exposure: [ead, exposure at default, exposure amount, amount]
  maturity_years: [years to maturity, remaining maturity years, residual maturity years, maturity in years]
  date: [day, datetime, timestamp, trade date, price date, rating date, observation date, time period, datum]
  year: [fiscal year, financial year, fy]
  gdp.date: [year, quarter, period]
  temperature.date: [year, month, period]
  per_eur: [units per eur, per euro]
  gdp: [real gdp]
  industries.label: [sector, industry, name]
  industries.nace_code: [nace, nace rev 2, code]
  anomaly: [temperature anomaly, departure from average]
  approach: [regulatory approach, rwa approach, capital approach]
  rwa: [risk weighted assets, risk weighted exposure amount, rwea]
  provision: [provisions, loss allowance, accumulated impairment]
  stage: [ifrs 9 stage, ifrs stage, impairment stage]
