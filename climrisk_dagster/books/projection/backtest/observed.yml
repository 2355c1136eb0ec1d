raw:
  observed_defaults:
    description: One row for each borrower and year, with what was known then and what followed.
    required: [defaulted]
    columns:
      - issuer_id
      - year
      - defaulted: {type: text, description: Whether it defaulted within the next twelve months}
      - pd: {type: number, description: The lender's own one-year PD, unit: fraction}
      - rating
      - distance_to_default: {type: number, description: Merton's distance to default}
      - total_assets: {type: number, description: The book value of assets, unit: currency}
      - total_liabilities: {type: number, description: The book value of all liabilities, unit: currency}
      - ebit: {type: number, description: Yearly earnings before interest and tax, unit: currency}
      - ebitda: {type: number, description: Yearly EBITDA, unit: currency}
      - revenue: {type: number, description: Yearly revenue, unit: currency}
headings:
  issuer_id: [issuer, borrower, borrower id, obligor, obligor id, counterparty, counterparty id, customer, customer id, company, company id, company name, firm, firm id]
  year: [fiscal year, financial year, cohort, cohort year, observation year]
  defaulted: [default, default flag, default indicator, default next year, defaulted next year, default 12m, default within 12 months]
  pd: [probability of default, pd 12m, 12m pd, 12 month pd, one year pd]
  rating: [internal rating, external rating, grade, rating grade]
  distance_to_default: [dd, dtd]
  total_assets: [assets]
  total_liabilities: [liabilities]
  ebit: [operating profit, operating income]
  revenue: [revenues, total revenue, sales, turnover, annual revenue, annual sales, annual turnover]
