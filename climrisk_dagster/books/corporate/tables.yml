raw:
  corporate_loans:
    description: >-
      One row for each loan, to a company or to anyone else. A borrower's columns repeat on each of its
      loans. Only the exposure and a way to a PD are needed.
    optional: true
    key: [holding_id]
    books: [corporate, migration]
    required: [exposure]
    lenient: &terms [exposure_class, approach, rwa, provision, collateral_type, collateral_value, energy_use, energy_label,
      floor_area, guaranteed_share, financed_emissions, product, production]
    columns:
      - holding_id: {type: text, description: "The loan's identifier; if blank, one is supplied"}
      - issuer_id: {type: text, description: "The borrower's identifier; if blank, its name"}
      - name: {type: text, description: The borrower's name}
      - sector: {type: text, description: "The borrower's sector, as a name or a NACE code"}
      - country: {type: text, description: The borrower's country}
      - currency: {type: text, description: "The currency of the row's amounts; if blank, the portfolio's"}
      - exposure: {type: number, description: "The drawn balance; or the whole EAD, with undrawn left blank", unit: the holding's currency}
      - undrawn: {type: number, description: Committed and not yet drawn, unit: the holding's currency}
      - ccf: {type: number, description: "The share of undrawn that counts in EAD; if blank, capital.default_ccf", unit: fraction}
      - pd: {type: number, description: "The lender's own one-year PD; 1 is a default", unit: fraction}
      - rating: {type: text, description: "The loan's rating, an agency's or one of capital.rating_pds"}
      - lgd: {type: number, description: "Loss given default; if blank, capital.default_lgd", unit: fraction}
      - maturity_years: {type: number, description: "Remaining maturity; if blank, capital.default_maturity_years", unit: years}
      - revenue: {type: number, description: "The borrower's yearly revenue, which sets the SME term", unit: currency}
      - total_assets
      - total_liabilities
      - ebitda
      - ebit
      - scope1
      - scope2
      - scope3
      - &stage
        stage: {type: text, description: "The IFRS 9 stage: 1, 2 or 3. Stage 3 is a default"}
      - origination_pd
      - &accounting
        accounting: {type: text, description: "amortised cost or fair value; if blank, amortised cost"}
      - elbe
      - accounts_currency: {type: text, description: "The currency of the borrower's accounts, if not the row's"}
      - &exposure_class
        exposure_class: {type: text, description: "corporate, retail, institution, sovereign, local_government or covered_bond; if blank, from the sector"}
      - &approach
        approach: {type: text, description: "standardised or irb, or SA, F-IRB or A-IRB; if blank, bank.approach"}
      - &rwa
        rwa: {type: number, description: The bank's own RWA for the row, unit: the holding's currency}
      - &provision
        provision: {type: number, description: The booked provision, unit: the holding's currency}
      - &collateral_type
        collateral_type: {type: text, description: "residential or commercial, for a loan that property secures"}
      - &collateral_value
        collateral_value: {type: number, description: The row's share of that property's value, unit: the holding's currency}
      - energy_use
      - &energy_label
        energy_label: {type: text, description: "The property's label, A to G, used where energy_use is blank"}
      - &floor_area
        floor_area: {type: number, description: The row's share of the property's floor area, unit: square metres}
      - guaranteed_share
      - &financed_emissions
        financed_emissions: {type: number, description: "Scopes 1 and 2 attributed to the row, as PCAF does", unit: tonnes CO2e a year}
      - &product
        product: {type: text, description: "What the borrower's production is of: electricity, steel or cement"}
      - &production
        production: {type: number, description: "The borrower's output: MWh of electricity, or tonnes of steel or cement", unit: MWh or tonnes a year}

  issuers:
    description: One row for each company that has holdings or prices. Rows that agree count as one.
    optional: true
    key: [issuer_id]
    books: [corporate, migration]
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
    optional: true
    key: [holding_id]
    books: [corporate, migration]
    required: [issuer_id, exposure]
    lenient: *terms
    columns:
      - holding_id
      - issuer_id
      - exposure: {type: number, description: Exposure at default, unit: the holding's currency}
      - instrument: {type: text, description: "bond, loan or equity; if blank, bond"}
      - currency: {type: text, description: "The holding's currency; if blank, the portfolio's"}
      - maturity_years
      - lgd
      - elbe
      - *stage
      - origination_pd
      - *accounting
      - pd: {type: number, description: "The holding's own PD, used where one sheet is also the issuers table", unit: fraction}
      - rating: {type: text, description: "The holding's own rating, likewise"}
      - *exposure_class
      - *approach
      - *rwa
      - *provision
      - *collateral_type
      - *collateral_value
      - energy_use
      - *energy_label
      - *floor_area
      - guaranteed_share
      - *financed_emissions
      - *product
      - *production

  prices:
    description: Daily closing share prices, of the issuers to be fitted.
    optional: true
    max_age_days: 6
    key: [issuer_id, date]
    books: [corporate]
    required: [issuer_id, date, close]
    columns:
      - issuer_id
      - date
      - close: {type: number, description: "As traded, not adjusted for dividends", unit: quote_currency}

  shares:
    description: Shares outstanding. One count for each issuer is enough.
    optional: true
    books: [corporate]
    required: [issuer_id, date, shares]
    columns:
      - issuer_id
      - date
      - shares: {type: number, description: "The count as it stood on that date, unless split_adjusted is set"}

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
    optional: true
    max_age_days: 550
    key: [issuer_id, period_end]
    books: [corporate]
    required: [issuer_id, period_end, short_term_debt, long_term_debt]
    columns:
      - issuer_id
      - period_end
      - short_term_debt
      - long_term_debt
      - total_assets
      - revenue
      - ebitda
      - total_liabilities
      - ebit

  emissions:
    description: Reported greenhouse-gas emissions.
    optional: true
    max_age_days: 1100
    key: [issuer_id, year]
    books: [corporate]
    required: [issuer_id, year, scope1, scope2]
    columns:
      - issuer_id
      - year
      - scope1
      - scope2
      - scope3

  yields:
    description: One-year government yields.
    optional: true
    max_age_days: 10
    key: [currency, country, date]
    books: [corporate]
    required: [currency, date, yield_pct]
    columns:
      - currency: {type: text, description: The bond's currency}
      - date
      - yield_pct: {type: number, description: The one-year yield, unit: percent}
      - country: {type: text, description: "The government, where a currency has several"}

staging:
  loan_borrowers:
    description: What the loan book says of each borrower, with amounts as given.
    group: staging
    key: [issuer_id]
    columns: [issuer_id, name, sector, country, currency, revenue, total_assets, total_liabilities,
              ebitda, ebit, scope1, scope2, scope3]

  loan_terms:
    description: What kind of exposure each holding and loan is, and what secures it. A value that cannot be used is null.
    group: staging
    key: [holding_id]
    columns:
      - holding_id
      - exposure_class
      - is_company: {type: boolean, description: Whether the papers' methods for companies take it}
      - approach
      - approach_assumed
      - own_rwa
      - booked_provision
      - guaranteed_share
      - collateral_type
      - collateral_value: {type: number, description: The loan's share of its property's value, unit: portfolio currency}
      - energy_use
      - energy_label: {type: text, description: "The property's label, from A to G"}
      - floor_area: {type: number, description: The loan's share of its property's floor area, unit: square metres}
      - financed_emissions: {type: number, description: "Scopes 1 and 2 attributed to the loan, as given", unit: tonnes CO2e a year}
      - product: {type: text, description: "electricity, steel or cement"}
      - production: {type: number, description: The borrower's output of that product, unit: MWh or tonnes a year}

  rating_pds:
    description: The PD that each rating in the book stands for; null if it has none. Under calibrated, it lists the agencies' seven grades too.
    group: capital
    books: [corporate]
    key: [rating]
    columns:
      - rating
      - grade: {type: text, description: "AAA to CCC, D or NR; null if it is no agency's"}
      - entry: {type: text, description: The key of capital.rating_pds that stands for it}
      - pd: {type: number, description: The one-year default rate under capital.pd_order, unit: fraction}
      - start_pd: {type: number, description: "That of the entry, else S&P's long-run rate; 1 for a default", unit: fraction}

  start_pds:
    description: >-
      Each holding's and loan's PD in a bank's order, under any preset, with the LGD and the
      multiplier in force. None of them depends on another borrower.
    group: capital
    key: [holding_id]
    columns:
      - holding_id
      - issuer_id
      - grade: {type: text, description: "AAA to CCC, D or NR; null if it has no agency's rating"}
      - start_pd: {type: number, description: "The one-year PD, floored; 1 is a default", unit: fraction}
      - start_pd_source: {type: text, description: "The first that exists of own, rating, distance (to default) and accounts, or none"}
      - lgd
      - is_large_financial: {type: boolean, description: A financial firm with assets of EUR 70 billion or more}
      - correlation_multiplier: {type: number, description: On the IRB correlation}
    tests:
      - name: a_source_gives_a_probability
        holds: (start_pd_source <> 'none') = coalesce(start_pd between 0 and 1, false)

  industry_intensities:
    description: An estimate of the scope 1 of each borrower's industry, from OECD tables of 2022.
    group: calibration
    key: [issuer_id]
    columns:
      - issuer_id
      - nace_code: {type: text, description: Its sector's code; null if unknown}
      - alpha_2: {type: text, description: Its country's code; null if unknown}
      - intensity: {type: number, description: "Scope 1 over revenue, in money of as_of", unit: tonnes for each unit of portfolio currency}

  conventions:
    description: The records whose results rest on a convention that the prudent preset changes.
    group: quality
    key: [reason, record_id]
    columns:
      - reason: {type: text, description: "The convention, as its warning names it"}
      - record_id: {type: text, description: The holding or issuer}

  corporate_coverage:
    description: The size of the corporate book. A book in which nothing can be assessed stops here.
    group: quality
    columns:
      - holdings
      - assessed_holdings: {type: integer, description: Those that have a PD}

  asset_values:
    description: The fit of asset values and volatility, for each issuer that passed the data checks.
    group: calibration
    key: [issuer_id, date]
    batched_by: issuer_id
    columns: [issuer_id, date, market_cap, default_threshold, asset_value, asset_volatility, converged]
    tests:
      - name: assets_cover_equity
        holds: not converged or asset_value >= market_cap * (1 - 1e-9)

  price_signs:
    description: Signs that a fitted issuer's market caps are not the market's.
    group: quality
    key: [issuer_id]
    batched_by: issuer_id
    columns:
      - issuer_id
      - pause_days: {type: integer, description: The longest time between two moves of the price, unit: days}
      - pause_end: {type: date, description: The day of the second}
      - split_shown: {type: number, description: The share of a recorded split by which market cap itself moved, unit: fraction}
      - split_date: {type: date, description: That split's first day}
      - spike: {type: number, description: The greatest factor by which market cap jumped and soon came back}
      - spike_date: {type: date, description: The day on which it jumped}
      - spike_end: {type: date, description: The day on which it came back}
      - jump: {type: number, description: The greatest factor of any other day's move}
      - jump_date: {type: date, description: That day}

  issuer_fits:
    description: Each fitted issuer's Merton PD, before the checks on the fit.
    group: calibration
    key: [issuer_id]
    columns:
      - issuer_id
      - converged
      - asset_value
      - asset_volatility
      - default_threshold:
          {type: number, description: The default threshold projected a year ahead, unit: currency}
      - risk_free_rate
      - distance_to_default
      - pd
    tests:
      - name: pd_is_a_probability
        holds: not converged or pd between 0 and 1

marts:
  carbon_steps:
    description: The size and frequency of the scenario's carbon shocks, and where each came from.
    books: [corporate]
    group: climate
    key: [scenario]
    columns:
      - scenario
      - portfolio_currency
      - carbon_step
      - step_source: {type: text, description: price_path or settings}
      - jump_intensity
      - intensity_source: {type: text, description: "paper, assumption, default or settings"}
    tests:
      - name: step_is_not_negative
        holds: carbon_step >= 0

  climate_pd:
    description: Each assessed issuer's one-year PD with the scenario's carbon shocks.
    group: climate
    key: [scenario, issuer_id]
    columns: [scenario, issuer_id, jump_intensity, jump_mean, jump_std, emissions,
              emissions_estimated, asset_volatility, pd, climate_pd, climate_pd_unpriced]
    tests:
      - name: pds_are_probabilities
        holds: climate_pd between 0 and 1 and climate_pd_unpriced between 0 and 1

  corporate_capital:
    description: Expected loss and IRB risk-weighted assets of every holding, before and after stress.
    group: capital
    key: [scenario, holding_id]
    columns: [scenario, holding_id, issuer_id, sector, rating, instrument, original_exposure,
              original_currency, exposure, portfolio_currency, maturity_years, lgd, pd_source,
              stress_source, base_pd, stressed_pd, el, stressed_el, rwa, stressed_rwa,
              stressed_pd_unpriced, stressed_el_unpriced, stressed_rwa_unpriced]
    tests:
      - name: assessed_holdings_have_figures
        holds: >-
          (pd_source <> 'unassessed') = coalesce(isfinite(
            el + stressed_el + stressed_el_unpriced + rwa + stressed_rwa + stressed_rwa_unpriced), false)
      - name: stress_never_lowers_a_pd
        holds: pd_source = 'unassessed' or stressed_pd between base_pd and 1

  cet1_effect:
    description: The bank's CET1 ratio before and after stress. Null unless [bank] is set.
    group: summaries
    key: [scenario]
    columns:
      - scenario
      - cet1_ratio
      - stressed_cet1_ratio
      - stressed_cet1_ratio_unpriced: {type: number, description: After the unpriced changes, unit: fraction}
      - simulated

  pd_term_structure:
    description: Each assessed issuer's PD at yearly horizons, with shocks that follow the price path.
    group: term_structure
    key: [scenario, issuer_id, horizon_years]
    columns:
      - scenario
      - issuer_id
      - horizon_years: {type: integer, description: The horizon, unit: years}
      - year: {type: integer, description: The scenario's year at that horizon}
      - pd: {type: number, description: The Merton PD at that horizon, unit: fraction}
      - climate_pd
      - climate_pd_unpriced
    tests:
      - name: pds_are_probabilities
        holds: >-
          least(pd, climate_pd, climate_pd_unpriced) >= 0
          and greatest(pd, climate_pd, climate_pd_unpriced) <= 1

  pd_sensitivities:
    description: The derivatives of each assessed issuer's one-year climate PD.
    group: term_structure
    key: [scenario, issuer_id, priced]
    columns:
      - scenario
      - issuer_id
      - priced: {type: boolean, description: "True for climate_pd, false for climate_pd_unpriced"}
      - by_asset_value: {type: number, description: The derivative in asset value, unit: for each unit of currency}
      - by_jump_intensity: {type: number, description: The derivative in jump_intensity}
      - by_jump_mean: {type: number, description: The derivative in jump_mean}
      - by_jump_std: {type: number, description: The derivative in jump_std}

  pd_channels:
    description: Each assessed issuer's one-year PD through each channel, side by side.
    group: term_structure
    key: [scenario, issuer_id]
    columns:
      - scenario
      - issuer_id
      - price_year: {type: integer, description: The year whose price the direct shocks use}
      - tax: {type: number, description: That price above the baseline's, unit: portfolio currency a tonne}
      - pd
      - climate_pd
      - climate_pd_unpriced
      - asset_shock_pd: {type: number, description: Assets lose one year's carbon cost, unit: fraction}
      - ebitda_shock_pd: {type: number, description: "They lose the share that this takes of EBITDA; null without one", unit: fraction}
      - ebitda_imputed
      - tax_shock_pd: {type: number, description: "They lose the whole path's discounted tax, without pass-through", unit: fraction}
      - drift_drag_pd: {type: number, description: The cost over assets lowers their drift, unit: fraction}
      - nature_pd: {type: number, description: "They lose their dependency on nature; null if none is set", unit: fraction}
    tests:
      - name: no_direct_shock_lowers_a_pd
        holds: >-
          coalesce(least(asset_shock_pd, ebitda_shock_pd, tax_shock_pd, drift_drag_pd, nature_pd), 1)
          >= pd * (1 - 1e-6) - 1e-300

  carbon_price_margins:
    description: >-
      The highest carbon price above today's at which each assessed issuer's PD stays within the limit.
      It is 0 if the PD is beyond it already, and else infinite without emissions.
    group: term_structure
    key: [issuer_id]
    columns:
      - issuer_id
      - pd
      - pd_limit: {type: number, description: The limit, unit: fraction}
      - margin_by_assets: {type: number, description: With asset_shock_pd, unit: portfolio currency a tonne}
      - margin_by_ebitda: {type: number, description: "With ebitda_shock_pd; null without EBITDA", unit: portfolio currency a tonne}
      - ebitda_imputed
    tests:
      - name: margins_are_not_negative
        holds: least(margin_by_assets, margin_by_ebitda) >= 0

methods:
  carbon_shocks:
    title: Merton PD and carbon shocks
    inputs: [prices]
    tables: [
      risk_free_rates, yield_units, market_caps, account_units, price_statistics, issuer_checks, fit_inputs,
      asset_values, last_fits, issuer_fits, price_signs, reported_emissions, issuer_emissions, issuer_exclusions,
      miva, merton_pd, carbon_exposures, carbon_loads, carbon_steps, climate_pd, holding_pds, holding_shocks,
      conventions, corporate_capital, issuer_summary, rating_summary, sector_summary, scenario_summary, cet1_effect,
      pd_term_structure, pd_sensitivities, pd_channels, carbon_price_margins,
    ]

filled_by:
  holdings: [holdings]
  issuers: [issuers]
  debt: [balance_sheets]
  unmatched_ids: [prices, shares, splits, balance_sheets, emissions]

glossary:
  exposure_class: {type: text, description: "corporate, retail, institution, sovereign, local_government or covered_bond"}
  collateral_type: {type: text, description: "residential or commercial; null for a loan that no property secures"}
  name: {type: text, description: "The issuer's name"}
  currency: {type: text, description: "The currency of the issuer's accounts"}
  quote_currency: {type: text, description: "The currency of the share price, if not that of the accounts"}
  market_cap_date: {type: date, description: "The date of the reported market cap"}
  reported_market_cap: {type: number, description: "The market cap that the issuers table gives", unit: currency}
  period_end: {type: date, description: "The date of the balance sheet"}
  short_term_debt: {type: number, description: "Debt due within a year", unit: currency}
  long_term_debt: {type: number, description: "Debt due later", unit: currency}
  revenue: {type: number, description: "Yearly revenue", unit: currency}
  total_assets: {type: number, description: The book value of assets, unit: currency}
  total_liabilities: {type: number, description: The book value of all liabilities, unit: currency}
  ebitda: {type: number, description: Yearly EBITDA, unit: currency}
  ebit: {type: number, description: Yearly earnings before interest and tax, unit: currency}
  scope1: {type: number, description: Direct emissions, unit: tonnes CO2e}
  scope2: {type: number, description: Emissions from bought energy, unit: tonnes CO2e}
  scope3: {type: number, description: Emissions in the value chain, unit: tonnes CO2e}
  country: {type: text, description: "The issuer's country"}
  origination_pd: {type: number, description: "The one-year PD when it was granted or bought", unit: fraction}
  window_start: {type: date, description: "The day before the year of prices begins"}
  window_end: {type: date, description: "The last day of the year of prices"}
  market_cap: {type: number, description: "Share price times shares", unit: currency}
  default_threshold: {type: number, description: "Short-term debt plus a share of long-term debt", unit: currency}
  asset_value: {type: number, description: "The market-implied value of assets", unit: currency}
  distance_to_default: {type: number, description: "Standard deviations from default in a year; infinite without debt"}
  pd: {type: number, description: "The risk-neutral one-year Merton PD", unit: fraction}
  converged: {type: boolean, description: "Whether the fit found a solution"}
  carbon_step: {type: number, description: "The yearly rise in the carbon price", unit: portfolio currency a tonne CO2}
  emissions_estimated: {type: boolean, description: "Whether emissions are estimated from the sector's"}
  jump_intensity: {type: number, description: "Carbon shocks a year; an assumption"}
  jump_mean: {type: number, description: "The mean change in log assets at a shock", unit: fraction}
  jump_std: {type: number, description: "The standard deviation of that change", unit: fraction}
  climate_pd: {type: number, description: "The PD with carbon shocks whose expected cost is already in the share price", unit: fraction}
  climate_pd_unpriced: {type: number, description: "The PD with carbon shocks that the share price does not allow for", unit: fraction}
  original_exposure: {type: number, description: "Exposure as given, and the share of undrawn that counts", unit: original_currency}
  original_currency: {type: text, description: "The holding's own currency"}
  elbe: {type: number, description: "The best estimate of loss on a holding in default; if blank, the LGD", unit: fraction}
  sales_eur_m: {type: number, description: "The issuer's sales, for the SME size term", unit: EUR million}
  pd_source: {type: text, description: "Where base_pd came from: own, rating, merton, distance, accounts or unassessed"}
  stress_source: {type: text, description: "Whose volatility and shocks stress the PD: issuer (its fit), accounts (its book values), sector (its medians) or none"}
  stressed_pd: {type: number, description: "The climate PD anchored at base_pd", unit: fraction}
  stressed_pd_unpriced: {type: number, description: "The unpriced climate PD anchored at base_pd", unit: fraction}
  stressed_el_unpriced: {type: number, description: "Expected loss at stressed_pd_unpriced", unit: portfolio currency}
  stressed_rwa_unpriced: {type: number, description: "Risk-weighted assets at stressed_pd_unpriced", unit: portfolio currency}
  holdings: {type: integer, description: "The number of holdings"}
  assessed_exposure: {type: number, description: "Exposure that has a PD", unit: portfolio currency}
  mean_base_pd: {type: number, description: "base_pd, weighted by assessed exposure", unit: fraction}
  mean_stressed_pd: {type: number, description: "stressed_pd, weighted by assessed exposure", unit: fraction}
  price_count: {type: integer, description: "Prices in the window"}
  last_price_date: {type: date, description: "The last day on which the price moved"}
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
  company_value: {type: number, description: "Market cap plus debt, or without a fit the book value of assets", unit: portfolio currency}
  carbon_intensity: {type: number, description: "Emissions over revenue", unit: tonnes CO2e a million of portfolio currency}
  ebitda_imputed: {type: boolean, description: "EBITDA is at or below zero, so assets times the discount rate stand in"}

headings:
  issuer_id: [issuer, issuer code, counterparty, counterparty id, obligor, obligor id, company id, borrower id, entity id]
  corporate_loans.issuer_id: [borrower, customer, customer id, customer number, client, client id, client number, debtor, debtor id]
  holding_id: [holding, position id, facility id, loan id, deal id, contract id]
  corporate_loans.holding_id: [facility, loan, loan number, loan no, facility number, account number, contract number, exposure id]
  ticker: [symbol, ticker symbol]
  issuers.name: [company, company name, issuer name]
  corporate_loans.name: [company, company name, borrower name, counterparty name, obligor name, customer name, client name, debtor name]
  corporate_loans.sector: [nace rev 2, nace sector, industry code, naics, naics code]
  corporate_loans.country: [country of risk, country of incorporation]
  corporate_loans.exposure: [drawn, drawn amount, drawn balance, outstanding, outstanding amount, outstanding balance, balance, gross carrying amount]
  corporate_loans.rating: [internal rating, external rating, grade, rating grade]
  corporate_loans.pd: [pd 12m, 12m pd, 12 month pd, one year pd]
  corporate_loans.revenue: [annual turnover, annual revenue, annual sales]
  undrawn: [undrawn amount, undrawn commitment, unused commitment, off balance sheet amount]
  ccf: [credit conversion factor, conversion factor]
  exposure_class: [asset class, regulatory class]
  corporate_loans.collateral_value: [property value]
  origination_pd: [pd at origination, initial pd]
  accounting: [accounting classification, accounting treatment, measurement category]
  total_liabilities: [liabilities]
  corporate_loans.ebit: [operating profit, operating income]
  country: [country code]
  market_cap: [market capitalisation, market capitalization, mkt cap]
  instrument: [instrument type]
  close: [price, close price, closing price, last price, px last, close/last]
  shares: [shares outstanding, outstanding shares, number of shares, share count]
  ratio: [split ratio, stock splits]
  balance_sheets.period_end: [date, fiscal year end, balance sheet date, as of date, period end date]
  short_term_debt: [st debt, current debt, short term borrowings]
  long_term_debt: [lt debt, non current debt, long term borrowings]
  total_assets: [assets]
  revenue: [revenues, total revenue, sales, turnover]
  scope1: [scope 1 emissions]
  scope2: [scope 2 emissions]
  scope3: [scope 3 emissions]
  yield_pct: [yield, yield percent, 1y yield]
