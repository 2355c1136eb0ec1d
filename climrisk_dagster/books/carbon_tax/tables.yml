raw:
  sectors:
    description: >-
      Exposures by NACE code, a row for each maturity bucket. Give asset_shock, or emissions with
      asset_value; and asset_volatility or equity_volatility, or asset_value for a regression.
    books: [sectors]
    required: [sector, debt_exposure, leverage, maturity_years]
    columns:
      - sector: {type: text, description: "A NACE Rev. 2 code, such as C.24 or D35.1"}
      - debt_exposure
      - leverage
      - maturity_years
      - name: {type: text, description: The sector's name}
      - equity_exposure
      - asset_volatility
      - equity_volatility
      - asset_shock: {type: number, description: The share of assets lost under the flat tax, unit: fraction}
      - asset_shock_pass_through:
          {type: number, description: "The same with pass-through and scope 3; if blank, asset_shock", unit: fraction}
      - emissions: {type: number, description: The emissions that go with asset_value, unit: tonnes CO2e a year}
      - asset_value: {type: number, description: The assets of the typical firm, unit: portfolio currency}
      - pass_through
      - adaptation
      - scope3_shock

staging:
  tax_paths:
    description: Each scenario's carbon price year by year, from the year in which its clock starts.
    group: carbon_tax
    books: [corporate, sectors, mortgages]
    key: [scenario, years_ahead]
    columns:
      - scenario
      - years_ahead
      - year
      - price_rise: {type: number, description: "That year's rise, and at least 0", unit: portfolio currency a tonne}
      - tax: {type: number, description: "The price above the baseline's, and at least 0; null if the path has no later year", unit: portfolio currency a tonne}
      - flat_tax: {type: number, description: The flat tax, unit: portfolio currency a tonne}
      - region: {type: text, description: "The region of the price; null for a carbon_step of the settings"}
      - baseline: {type: text, description: "The scenario whose price is taken off; if null, the first year's own is"}

  sector_buckets:
    description: Every row of the sectors table, with defaults filled in and what its checks need.
    group: carbon_tax
    key: [bucket_id]
    columns:
      - bucket_id
      - &sector
        sector: {type: text, description: The sector's NACE code as typed}
      - &name
        name: {type: text, description: The sector's name}
      - nace_code: {type: text, description: "The code in one spelling; null if it is unknown"}
      - debt_exposure
      - equity_exposure
      - leverage
      - maturity_years
      - asset_volatility
      - equity_volatility
      - asset_shock: {type: number, description: The shock given for the flat tax, unit: fraction}
      - asset_shock_pass_through
      - emissions
      - asset_value: {type: number, description: The assets of the typical firm, unit: portfolio currency}
      - carbon_load
      - pass_through
      - adaptation
      - scope3_shock
      - has_shock: {type: boolean, description: Whether a shock is given or can be computed}
      - has_unused_inputs: {type: boolean, description: Whether a given shock overrides other columns}
      - is_repeat: {type: boolean, description: Whether an earlier row has the same code and maturity}
      - source_file
      - source_row

  sector_fits:
    description: The sector rows that passed the checks, each with an asset volatility if it has one.
    group: carbon_tax
    key: [bucket_id]
    columns: [bucket_id, *sector, *name, debt_exposure, equity_exposure, leverage, maturity_years,
              asset_volatility, volatility_source, risk_free_rate, given_shock, asset_shock_pass_through,
              carbon_load, pass_through, adaptation, scope3_shock, source_file, source_row]

  tax_issuers:
    description: What the carbon tax needs to know of each issuer, from its fit or else a regression.
    group: carbon_tax
    key: [issuer_id]
    columns: [issuer_id, tax_basis, leverage, asset_volatility, risk_free_rate, carbon_load,
              pass_through, adaptation, scope3_shock]

  shocked_pds:
    description: What each event makes of each PD that a holding starts from.
    group: share_shocks
    key: [event_name, base_pd]
    columns: [event_name, base_pd, shocked_pd]

marts:
  flat_tax_losses: &sector_losses
    description: The loss in market value on each row of the sector book under the flat tax.
    group: carbon_tax
    key: [tax_case, bucket_id]
    columns: [tax_case, bucket_id, *sector, *name, maturity_years, debt_exposure, equity_exposure, leverage,
              asset_volatility, volatility_source, asset_shock, debt_value_ratio, equity_value_ratio,
              debt_loss, equity_loss, loss, lgd, debt_loss_at_lgd]
    tests: &sound_losses
      - name: losses_lie_within_exposure
        holds: asset_shock is null or loss between 0 and debt_exposure + equity_exposure
      - name: equity_loses_first
        holds: asset_shock is null or equity_value_ratio <= debt_value_ratio + 1e-6
      - name: recovery_bounds_the_loss
        holds: debt_loss_at_lgd is null or debt_loss_at_lgd between 0 and (lgd + 1e-12) * debt_exposure

  carbon_tax_losses:
    <<: *sector_losses
    description: The loss in market value on each row of the sector book under the scenario's prices.
    key: [scenario, tax_case, bucket_id]

  holding_flat_tax_losses: &holding_losses
    description: The loss in market value on every bond, loan and shareholding under the flat tax.
    group: carbon_tax
    key: [tax_case, holding_id]
    columns: [tax_case, holding_id, issuer_id, sector, instrument, tax_basis, debt_exposure, equity_exposure,
              asset_shock, debt_value_ratio, equity_value_ratio, debt_loss, equity_loss, loss, lgd,
              debt_loss_at_lgd]
    tests: *sound_losses

  holding_tax_losses:
    <<: *holding_losses
    description: The loss in market value on every holding under the scenario's prices.
    key: [scenario, tax_case, holding_id]

  mortgage_flat_tax_losses: &mortgage_losses
    description: The loss in market value on mortgages under the flat tax, by LTV and energy label.
    group: carbon_tax
    key: [ltv_bucket, energy_label]
    columns:
      - ltv_bucket
      - energy_label: {type: text, description: "The label whose gas use was taken, or unknown"}
      - loans
      - debt_exposure
      - asset_shock: {type: number, description: "The fall in the homes' value, weighted by exposure", unit: fraction}
      - debt_value_ratio
      - loss
      - capped_exposure
    tests:
      - name: losses_lie_within_exposure
        holds: loss is null or loss between 0 and debt_exposure

  mortgage_tax_losses:
    <<: *mortgage_losses
    description: The loss in market value on mortgages under the scenario's prices.
    key: [scenario, ltv_bucket, energy_label]

  tax_sensitivities:
    description: Each book's loss under the flat tax, with one assumption changed at a time.
    group: carbon_tax
    books: [corporate, sectors, mortgages]
    key: [book, tax_case, sensitivity]
    columns:
      - book
      - tax_case
      - sensitivity: {type: text, description: "base, bankruptcy_cost, jumps or phased_tax"}
      - loss
      - change: {type: number, description: "The loss over that of base, less 1", unit: fraction}
      - share_at_cap

  reverse_stress_prices:
    description: The flat carbon price at which each book's loss in market value reaches the limit.
    group: carbon_tax
    books: [corporate, sectors, mortgages]
    key: [book, tax_case]
    columns:
      - book
      - tax_case
      - valued_exposure
      - loss_limit: {type: number, description: The limit, unit: portfolio currency}
      - limit_source: {type: text, description: "The setting behind it: loss_limit or loss_share"}
      - carbon_price:
          {type: number, description: "Above today's; null if no price reaches the limit", unit: portfolio currency a tonne}
      - share_at_cap

  shock_pd_paths:
    description: The one-year PD of each rating's typical firm, each quarter and at each shock of an event.
    group: share_shocks
    books: [corporate, sectors]
    key: [event_name, rating, years_ahead]
    columns:
      - event_name
      - event: {type: text, description: physical or transition}
      - shock
      - is_named: {type: boolean, description: Whether the settings define the event}
      - rating: {type: text, description: The rating}
      - rating_pd_source
      - equity_volatility
      - years_ahead
      - shocks_so_far: {type: integer, description: How often the event has struck by then}
      - pd: {type: number, description: The one-year PD without the event, unit: fraction}
      - shocked_pd
      - scaling_factor
    tests:
      - name: a_shock_never_lowers_a_pd
        holds: shocked_pd between pd * (1 - 1e-6) and 1

  shock_price_paths:
    description: A simulated share price that starts at 1, each quarter under each named event.
    group: share_shocks
    books: [corporate, sectors]
    key: [event_name, years_ahead]
    columns:
      - event_name
      - years_ahead
      - mean: {type: number, description: The mean of the simulated prices}
      - std: {type: number, description: Their standard deviation}
      - p05: {type: number, description: Their 5th percentile}
      - p95: {type: number, description: Their 95th percentile}
      - exact_mean: {type: number, description: The mean in closed form}
      - exact_std: {type: number, description: The standard deviation in closed form}

methods:
  carbon_tax: {title: Carbon tax, inputs: [sectors], groups: [carbon_tax]}
  share_shocks: {title: Share-price shocks, inputs: [prices], groups: [share_shocks]}

glossary:
  tax_case: {type: text, description: "no_pass_through, or pass_through with the scope 3 shock"}
  bucket_id: {type: text, description: "The sector's code, with a running number if it has several rows"}
  debt_exposure: {type: number, description: "The value of loans and bonds held", unit: portfolio currency}
  equity_exposure: {type: number, description: "The value of shares held", unit: portfolio currency}
  leverage: {type: number, description: "The face value of debt over the value of assets", unit: fraction}
  equity_volatility: {type: number, description: "The volatility of the share price", unit: fraction a year}
  volatility_source: {type: text, description: "given, equity (solved from its volatility) or regression"}
  tax_basis: {type: text, description: "fit (the issuer's own), regression or assumed (book values, with such a volatility) or unassessed"}
  carbon_load: {type: number, description: "Emissions over asset value", unit: tonnes CO2e a year for each unit of portfolio currency}
  pass_through: {type: number, description: "The share of the tax that customers pay from year 1", unit: fraction}
  adaptation: {type: number, description: "The share by which emissions fall", unit: fraction}
  scope3_shock: {type: number, description: "A further loss of assets under the flat tax with pass-through", unit: fraction}
  given_shock: {type: number, description: "The asset shock given for the flat tax", unit: fraction}
  asset_shock_pass_through: {type: number, description: "That given for the pass-through case", unit: fraction}
  asset_shock: {type: number, description: "The share of asset value that the tax takes", unit: fraction}
  debt_value_ratio: {type: number, description: "The market value of debt after the tax, over that before"}
  equity_value_ratio: {type: number, description: "The market value of equity after the tax, over that before"}
  debt_loss: {type: number, description: "The loss in market value on debt", unit: portfolio currency}
  equity_loss: {type: number, description: "The loss in market value on equity", unit: portfolio currency}
  loss: {type: number, description: "The loss in market value", unit: portfolio currency}
  debt_loss_at_lgd: {type: number, description: "The loss on debt if a default costs its LGD; for mortgages, the loss itself", unit: portfolio currency}
  loss_at_lgd: {type: number, description: "That, and the loss on equity", unit: portfolio currency}
  capped_exposure: {type: number, description: "Exposure whose asset shock is at its cap of 1, so that all of it is lost", unit: portfolio currency}
  share_at_cap: {type: number, description: "The share of valued exposure whose asset shock is at its cap of 1", unit: fraction}
  valued_exposure: {type: number, description: "Exposure whose loss is known", unit: portfolio currency}
  unvalued_exposure: {type: number, description: "Exposure whose loss is not known", unit: portfolio currency}
  share_of_exposure: {type: number, description: "The loss over valued exposure", unit: fraction}
  share_of_cet1: {type: number, description: "The loss over bank.cet1, if set", unit: fraction}
  share_of_assets: {type: number, description: "The loss over bank.total_assets, if set", unit: fraction}
  ltv_bucket: {type: text, description: "Loan over collateral value, from the lower bound up to the upper"}
  gas_label: {type: text, description: "The energy label whose gas use was taken, or unknown"}
  event_name: {type: text, description: "A named event, or one of the scaling matrix such as physical_40"}
  shock: {type: number, description: "The fall in the share price each time the event strikes", unit: fraction}
  years_ahead: {type: number, description: "Time from the start", unit: years}
  rating_pd_source: {type: text, description: "Where the rating's PD came from: settings or assumption"}
  shocked_pd: {type: number, description: "The one-year PD after the event", unit: fraction}
  scaling_factor: {type: number, description: "The PD with the event, over that without"}
  shocked_el: {type: number, description: "Expected loss at shocked_pd", unit: portfolio currency}

headings:
  sectors.name: [sector name]
