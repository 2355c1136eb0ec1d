# The corporate book's inputs. What their values may be is set in expectations/raw_<table>.yml.
issuers:
  description: One row for each company that the book is exposed to.
  key: [issuer_id]
  books: [corporate]
  required: [issuer_id, sector, currency]
  columns:
    - issuer_id
    - sector
    - currency
    - name
    - ticker: {type: text, description: The share's ticker}
    - country: {type: text, description: The issuer's country}
    - quote_currency
    - rating
    - pd: {type: number, description: "The lender's own one-year PD; 1 is a default", unit: fraction}
    - market_cap: {type: number, description: "Reported, to check the computed one", unit: currency}
    - market_cap_date
    - market_cap_currency: {type: text, description: "market_cap's currency, if not that of the accounts"}

holdings:
  description: One row for each bond, loan or shareholding.
  key: [holding_id]
  books: [corporate]
  required: [issuer_id, exposure]
  columns:
    - holding_id
    - issuer_id
    - exposure: {type: number, description: Exposure at default, unit: the holding's currency}
    - instrument: {type: text, description: "bond, loan or equity; if blank, bond"}
    - currency: {type: text, description: "The holding's currency; if blank, the portfolio's"}
    - maturity_years
    - lgd
    - elbe

prices:
  description: Daily closing share prices.
  key: [issuer_id, date]
  books: [corporate]
  required: [issuer_id, date, close]
  columns:
    - issuer_id
    - date
    - close: {type: number, description: "As traded, not adjusted for dividends", unit: quote_currency}

shares:
  description: Shares outstanding. One count for each issuer is enough.
  books: [corporate]
  required: [issuer_id, date, shares]
  columns:
    - issuer_id
    - date
    - shares: {type: number, description: The count as it stood on that date}

splits:
  description: Stock splits and reverse splits.
  optional: true
  key: [issuer_id, date]
  books: [corporate]
  required: [issuer_id, date, ratio]
  columns:
    - issuer_id
    - date: {type: date, description: The first day of trading in the new shares}
    - ratio: {type: number, description: New shares for one old}

balance_sheets:
  description: Yearly accounts, in whole units of the issuer's currency.
  key: [issuer_id, period_end]
  books: [corporate]
  required: [issuer_id, period_end, short_term_debt, long_term_debt]
  columns:
    - issuer_id
    - period_end
    - short_term_debt
    - long_term_debt
    - total_assets: {type: number, description: The book value of assets, unit: currency}
    - revenue
    - ebitda: {type: number, description: Yearly EBITDA, unit: currency}

emissions:
  description: Reported greenhouse-gas emissions.
  key: [issuer_id, year]
  books: [corporate]
  required: [issuer_id, year, scope1, scope2]
  columns:
    - issuer_id
    - year
    - scope1: {type: number, description: Direct emissions, unit: tonnes CO2e}
    - scope2: {type: number, description: Emissions from bought energy, unit: tonnes CO2e}
    - scope3: {type: number, description: Emissions in the value chain, unit: tonnes CO2e}

yields:
  description: One-year government yields.
  key: [currency, country, date]
  books: [corporate]
  required: [currency, date, yield_pct]
  columns:
    - currency: {type: text, description: The bond's currency}
    - date
    - yield_pct: {type: number, description: The one-year yield, unit: percent}
    - country: {type: text, description: "The government, where a currency has several"}
