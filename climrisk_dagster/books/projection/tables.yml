# The other marts are SQL models, declared in dbt_like_sql/marts/projection: projection,
# projection_breakdown, projection_channels, projection_cases, capital_path, projection_estimates.
raw:
  emission_plans:
    description: What borrowers plan to cut. A plan replaces the abatement that the price rewards.
    group: projection
    books: [corporate]
    optional: true
    added_later: true
    key: [issuer_id, year]
    required: [issuer_id, year, reduction]
    columns:
      - issuer_id
      - year
      - reduction: {type: number, description: The share of today's emissions that is cut by the year's end, unit: fraction}

  country_regions:
    description: >-
      The regions of scenario files that each country is in. Of a country's rows, the first whose region
      the scenario has is used.
    group: projection
    books: [corporate, mortgages]
    optional: true
    added_later: true
    required: [region]
    columns:
      - country: {type: text, description: A country's name or ISO code}
      - iso3: {type: text, description: "Its code of three letters, which wins over country"}
      - region: {type: text, description: "A region of the scenario file, with or without the model before it"}

  supply_chain:
    description: >-
      Your own figures for the emissions that an industry buys with its inputs, under the preset calibrated.
      A borrower takes the row with the longest code that fits it, and its own country's before one with none.
    group: projection
    books: [corporate]
    optional: true
    added_later: true
    required: [nace_code, upstream]
    columns:
      - nace_code: {type: text, description: "A NACE Rev. 2 code, such as C.24 or D35.1"}
      - country: {type: text, description: "The borrowers' country; if blank, every country"}
      - scope2: {type: number, description: "Scope 2, for a million US dollars of 2022 of revenue; if blank, the built-in figure", unit: tonnes CO2e}
      - upstream: {type: number, description: "The tonnes whose cost its other suppliers pass on, likewise", unit: tonnes CO2e}

staging:
  projection_scenarios:
    description: The paths that the projection picked from the scenario file, and a row with no variable for each scenario.
    group: projection
    books: [corporate, mortgages]
    key: [scenario, variable, region, short_term_sector, year]
    columns:
      - scenario
      - scenario_name
      - variable: {type: text, description: "price, temperature, gdp, pd_adjustment or baseline_pd"}
      - model: {type: text, description: The model behind the path}
      - region: {type: text, description: The region of the path}
      - short_term_sector
      - year
      - value: {type: number, description: "As in the file, but a PD is a fraction"}
      - currency: {type: text, description: The currency of a price}
      - base_year: {type: integer, description: "The year of its money, if its unit says"}
      - is_world: {type: boolean, description: Whether it is the price of those whom no region covers}
      - derived_from: {type: text, description: "For a derived scenario, its base, whose paths these are"}

  scenario_regions:
    description: The region of each scenario that each of the book's countries is in.
    group: projection
    key: [scenario, country]
    columns:
      - scenario
      - country: {type: text, description: "Its ISO code of three letters, or (none)"}
      - region: {type: text, description: The scenario's region; null if it has none for the country}
      - region_source: {type: text, description: "country, country_regions, built-in, world, outside (a short-term scenario does not strike it) or missing"}
      - home_region: {type: text, description: "The scenario's region for projection.home_country, or else for the World"}

  short_term_sectors:
    description: The sector of each short-term scenario that each of the book's sectors is in.
    group: projection
    optional: true
    key: [scenario, sector]
    columns: [scenario, sector, short_term_sector]

  projection_totals:
    description: Every total of the scenario, from which the marts are cut. All its amounts add up.
    group: projection
    key: [scenario, book, part, label, horizon_years]
    columns:
      - book: {type: text, description: corporate or mortgages}
      - part: {type: text, description: "case, channel, or a dimension of the central case"}
      - label: {type: text, description: "The case, channel or group"}
      - horizon_years
      - year
      - exposure
      - performing_exposure: {type: number, description: Debt that is not in default, unit: portfolio currency}
      - pd_exposure: {type: number, description: That times its PD, unit: portfolio currency}
      - stage1_exposure
      - stage2_exposure
      - stage3_exposure
      - provisions
      - cumulative_climate_loss
      - rwa: {type: number, description: Risk-weighted assets, unit: portfolio currency}
      - rwa_change: {type: number, description: Against the same book without climate, unit: portfolio currency}
      - capped_exposure: {type: number, description: Exposure whose response is at a cap, unit: portfolio currency}
      - over_ebitda_exposure
      - not_stressed_exposure
      - held_exposure
      - standardised_rwa_change: {type: number, description: The change in the output floor's standardised base, unit: portfolio currency}
      - loss_without_macro

  home_doubts:
    description: How many performing mortgages each of the projection's warnings holds of.
    group: projection
    key: [reason]
    columns:
      - reason: {type: text, description: approach_assumed or matured}
      - loans

  bank_rwa:
    description: The change in the bank's RWA in each case, after the output floor, if only one book moved and if all do.
    group: projection
    key: [scenario, book, case, horizon_years]
    columns:
      - book: {type: text, description: "corporate, mortgages or all"}
      - case: {type: text, description: "central, or one of projection.cases"}
      - horizon_years
      - rwa_change: {type: number, description: Against the same bank without climate, unit: portfolio currency}

marts:
  projection_drivers:
    description: What each scenario does at each horizon, in each region that a borrower is in.
    group: projection
    key: [scenario, path, horizon_years]
    columns:
      - scenario
      - scenario_name
      - path: {type: text, description: "The borrowers' path: a region, or in a short-term scenario a region and a sector"}
      - region: {type: text, description: The region of the scenario file}
      - short_term_sector
      - horizon_years
      - year
      - time: {type: number, description: "The horizon on the scenarios' scale, where a year's number is its end"}
      - price_gap: {type: number, description: "The carbon price above the baseline's, in money of as_of", unit: portfolio currency a tonne CO2}
      - abatement: {type: number, description: The share of emissions that the gap makes it pay to cut, unit: fraction}
      - warming: {type: number, description: Global warming since today, unit: K}
      - growth_gap: {type: number, description: The year's growth of GDP less the baseline's, unit: percentage points}
      - pd_shift: {type: number, description: "A short-term scenario's shift of logit(PD); null in any other"}
      - dollar: {type: number, description: What a US dollar of 2010 is worth at as_of; null with no exchange rate, unit: portfolio currency}
      - catch_up_gap: {type: number, description: The price gap of the case catch_up, unit: portfolio currency a tonne CO2}
      - home_price_gap: {type: number, description: "The price gap in projection.home_country, or else the World's", unit: portfolio currency a tonne CO2}
      - price_index: {type: number, description: "What the file's prices were multiplied by, for inflation: US CPI, or scenarios.price_index"}

  projection_inputs:
    description: Each corporate holding's starting point, and where each figure came from.
    group: projection
    key: [holding_id]
    columns:
      - holding_id
      - issuer_id
      - name: {type: text, description: The borrower's name}
      - kind: {type: text, description: "listed (it has a Merton fit), unlisted or shares"}
      - instrument
      - sector
      - nace_code: {type: text, description: The NACE Rev. 2 code of the sector}
      - country: {type: text, description: "Its ISO code of three letters, or that of projection.home_country"}
      - rating
      - status: {type: text, description: "stressed, defaulted, held (its class stays as it is today), not_stressed (so does this holding) or unassessed (it is in no result)"}
      - reason: {type: text, description: "Why it is not_stressed or unassessed, or the class that is held"}
      - detail: {type: text, description: What would cure that}
      - exposure
      - start_pd
      - pd_source: {type: text, description: "own, rating, distance (to default) or accounts"}
      - lgd
      - maturity_years
      - given_stage: {type: integer, description: "The IFRS 9 stage, if given"}
      - origination_pd: {type: number, description: "The PD when it was granted, if given", unit: fraction}
      - elbe: {type: number, description: The lender's best estimate of loss in default, unit: fraction}
      - accounting: {type: text, description: amortised_cost or fair_value}
      - assets: {type: number, description: "The borrower's assets; 1 if only ratios are known", unit: portfolio currency}
      - assets_source: {type: text, description: "reported, fitted, revenue, exposure or unit; null if it takes no costs"}
      - revenue: {type: number, description: Its yearly revenue, unit: portfolio currency}
      - revenue_source: {type: text, description: "reported, assets or unit"}
      - ebitda: {type: number, description: Its yearly EBITDA, unit: portfolio currency}
      - scope1: {type: number, description: Its direct emissions, unit: tonnes CO2e a year}
      - scope1_source: {type: text, description: "reported, financed (from financed_emissions), or industry for revenue times an intensity"}
      - intensity: {type: number, description: The industry's scope 1 where that is used, unit: tonnes CO2e a million of portfolio currency}
      - scope2: {type: number, description: Those of the energy that it buys, unit: tonnes CO2e a year}
      - scope2_source: {type: text, description: "reported, industry, financed (it is in scope 1), or missing and taken as 0"}
      - emissions: {type: number, description: "What it pays for before pass-through. Under calibrated, scope 1, the passed-on share of scope 2, and upstream; else scopes 1 and 2 and the weighted scope 3", unit: tonnes CO2e a year}
      - pcaf_score: {type: integer, description: "PCAF's data quality: 2 reported, 4 from revenue, 5 from assets or from neither; null from financed_emissions"}
      - industry_source: {type: text, description: "code, own, built-in (model-labelled) or unknown"}
      - pass_through: {type: number, description: The share of its carbon cost that customers pay, unit: fraction}
      - fossil: {type: boolean, description: Whether it supplies fossil fuel}
      - temperature: {type: number, description: "Its country's yearly mean; null means no chronic cost", unit: degrees C}
      - warming_ratio: {type: number, description: Its country's warming for a degree of global warming}
      - climate_source: {type: text, description: "country, home_country, region (its R5 region's medians) or missing"}
      - estimated: {type: boolean, description: "Whether an estimate stands in for its start PD, assets, revenue, scope 1 or property's energy use"}
      - equity: {type: number, description: "For a share, the market cap or else book equity", unit: portfolio currency}
      - asset_value: {type: number, description: The fitted value of its assets, unit: portfolio currency}
      - asset_volatility
      - sales_eur_m: {type: number, description: "Sales, for the IRB correlation", unit: EUR million}
      - correlation_multiplier: {type: number, description: What the IRB correlation is multiplied by}
      - has_implausible_emissions: {type: boolean, description: Whether what it reported suggests a wrong unit}
      - sector_name
      - exposure_class
      - approach: {type: text, description: "standardised or irb; a held class is always standardised"}
      - own_rwa
      - booked_provision
      - guaranteed_share
      - borrower_weight: {type: number, description: The standardised risk weight of the part that no property secures, unit: fraction}
      - small_firm_factor: {type: number, description: What the formula's RWA is multiplied by}
      - takes_costs: {type: boolean, description: "Whether it takes a firm's costs, and not only the wider economy and its property"}
      - liabilities: {type: number, description: "Its liabilities, for the test of insolvency", unit: portfolio currency}
      - margin: {type: number, description: "Its section's EBITDA over revenue, under calibrated", unit: fraction}
      - upstream: {type: number, description: "The tonnes whose cost its suppliers pass on, beside scope 2; under calibrated", unit: tonnes CO2e a year}
      - benchmark_emissions: {type: number, description: "Its production times the product's benchmark, where that is used", unit: tonnes CO2e a year}
      - fuel_factor: {type: number, description: What a supplier of fuel's lost demand is multiplied by, unit: fraction}
      - fossil_margin: {type: number, description: The least EBITDA over revenue of which it loses that share, unit: fraction}
      - collateral_type
      - collateral_value: {type: number, description: The loan's share of its property's value, unit: portfolio currency}
      - floor_area: {type: number, description: The loan's share of its property's floor area, unit: square metres}
      - floor_area_source: {type: text, description: "reported, or value for an estimate from the value"}
      - energy_use
      - energy_source: {type: text, description: "reported, label or default"}
      - collateral_emissions: {type: number, description: From that floor area and energy use, unit: tonnes CO2 a year}
    tests:
      - name: what_is_not_projected_has_a_reason
        holds: (status in ('held', 'not_stressed', 'unassessed')) = (reason is not null)
      - name: assessed_debt_has_a_pd
        holds: status in ('held', 'unassessed') or kind = 'shares' or start_pd between 0 and 1

  holding_projection:
    description: Each assessed corporate holding in the central case, at the horizons of projection.horizons and the last.
    group: projection
    books: [corporate]
    key: [scenario, holding_id, horizon_years]
    columns:
      - holding_id
      - issuer_id
      - horizon_years
      - year
      - status: {type: text, description: "stressed, defaulted, held (its class stays as it is today), not_stressed (so does this holding) or unassessed (it is in no result)"}
      - exposure
      - start_pd
      - pd: {type: number, description: "The borrower's own one-year PD, before any renewal; null for a share", unit: fraction}
      - lgd
      - start_stage: {type: integer, description: The stage today}
      - stage: {type: integer, description: "The IFRS 9 stage; null at fair value"}
      - start_provision: {type: number, description: The provision today, unit: portfolio currency}
      - provision: {type: number, description: The provision, unit: portfolio currency}
      - cumulative_climate_loss
      - start_rwa: {type: number, description: Risk-weighted assets today, unit: portfolio currency}
      - rwa: {type: number, description: Risk-weighted assets, unit: portfolio currency}
      - capped: {type: boolean, description: "Its response is at a cap, so that more cost would not show in full"}
      - over_ebitda: {type: boolean, description: The year's cost exceeds its EBITDA}
      - collateral_value: {type: number, description: The value of its property then; null if it has none, unit: portfolio currency}
    tests:
      - name: pd_is_a_probability
        holds: coalesce(pd between 0 and 1, start_pd is null)
      - name: the_provision_is_within_the_exposure
        holds: provision between 0 and exposure * (1 + 1e-9)
      - name: only_what_is_stressed_loses
        holds: status = 'stressed' or abs(cumulative_climate_loss) <= 1e-9 * exposure

  reverse_stress:
    description: >-
      The multiple of the scenario's price gap at which the CET1 ratio loses projection.reverse_fall, and at
      which it falls to bank.cet1_requirement. It has no rows without [bank], or for a short-term scenario.
    group: projection
    optional: true
    key: [scenario, horizon_years]
    columns:
      - horizon_years: {type: integer, description: The years within which it is lost}
      - year
      - fall: {type: number, description: The fall of the ratio, unit: fraction}
      - multiple: {type: number, description: "0 if no carbon price is needed; null if none is enough"}
      - outcome: {type: text, description: "found, without_price, no_price_gap, or out_of_reach at 100 times the gap"}
      - breach_year: {type: integer, description: "The year of the lowest ratio at that multiple"}
      - price_gap: {type: number, description: "The multiple times that year's gap in projection.home_country, or else the World's", unit: portfolio currency a tonne CO2}
      - lowest_ratio: {type: number, description: "The lowest ratio at that multiple; if none is enough, at any that was tried", unit: fraction}
      - requirement: {type: number, description: "bank.cet1_requirement. The columns below seek it, as those above seek the fall", unit: fraction}
      - requirement_multiple: {type: number, description: As multiple}
      - requirement_outcome: {type: text, description: "As outcome, or breached_today"}
      - requirement_breach_year: {type: integer, description: As breach_year}
      - requirement_price_gap: {type: number, description: As price_gap, unit: portfolio currency a tonne CO2}
      - requirement_lowest_ratio: {type: number, description: As lowest_ratio, unit: fraction}

methods:
  projection: {title: Projection, groups: [projection]}

filled_by:
  short_term_sectors: [scenarios]

glossary:
  held_exposure: {type: number, description: "Exposure to sovereigns, local governments and covered bonds, which is held at today's figures", unit: portfolio currency}
  loss_without_macro: {type: number, description: The central climate loss without the channel macro, unit: portfolio currency}
  from_losses: {type: number, description: "The change in the CET1 ratio that losses make, after tax; null unless [bank] is set", unit: fraction}
  from_rwa: {type: number, description: "The rest of the change, before retained earnings: that from RWA", unit: fraction}
  horizon_years: {type: integer, description: "Whole years from as_of; 0 is today"}
  start_pd: {type: number, description: "The one-year PD today, floored; null for a share", unit: fraction}
  cumulative_climate_loss: {type: number, description: "Write-offs and provisions above today's, and the fall of shares, since as_of", unit: portfolio currency}
  short_term_sector: {type: text, description: A sector of a short-term scenario}
  stage1_exposure: {type: number, description: Exposure in stage 1, unit: portfolio currency}
  stage2_exposure: {type: number, description: Exposure in stage 2, unit: portfolio currency}
  stage3_exposure: {type: number, description: Exposure in stage 3, unit: portfolio currency}
  over_ebitda_exposure: {type: number, description: Exposure to firms whose year's cost exceeds their EBITDA, unit: portfolio currency}
  not_stressed_exposure: {type: number, description: Assessed exposure that the scenario cannot reach, unit: portfolio currency}
  provisions: {type: number, description: The stock of provisions, unit: portfolio currency}
  stage2_share: {type: number, description: Stage 2 over all staged exposure, unit: fraction}
  cet1_ratio_change: {type: number, description: "Against today's ratio; null unless [bank] is set", unit: fraction}

headings:
  country_regions.region: [ngfs region, scenario region]
  iso3: [iso, iso code, alpha 3, iso a3]
  reduction: [emission reduction, emissions reduction, cut]
  emission_plans.year: [target year]
