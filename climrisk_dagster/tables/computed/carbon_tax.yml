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
      - tax: {type: number, description: "The price above the first year's, and at least 0; null if the path has no later year", unit: portfolio currency a tonne}
      - flat_tax: {type: number, description: The flat tax, unit: portfolio currency a tonne}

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

marts:
  flat_tax_losses: &sector_losses
    description: The loss in market value on each row of the sector book under the flat tax.
    group: carbon_tax
    key: [tax_case, bucket_id]
    columns: [tax_case, bucket_id, *sector, *name, maturity_years, debt_exposure, equity_exposure, leverage,
              asset_volatility, volatility_source, asset_shock, debt_value_ratio, equity_value_ratio,
              debt_loss, equity_loss, loss]
    tests: &sound_losses
      - name: losses_lie_within_exposure
        holds: asset_shock is null or loss between 0 and debt_exposure + equity_exposure
      - name: equity_loses_first
        holds: asset_shock is null or equity_value_ratio <= debt_value_ratio + 1e-6

  carbon_tax_losses:
    <<: *sector_losses
    description: The loss in market value on each row of the sector book under the scenario's prices.
    key: [scenario, tax_case, bucket_id]

  holding_flat_tax_losses: &holding_losses
    description: The loss in market value on every bond, loan and shareholding under the flat tax.
    group: carbon_tax
    key: [tax_case, holding_id]
    columns: [tax_case, holding_id, issuer_id, sector, instrument, tax_basis, debt_exposure, equity_exposure,
              asset_shock, debt_value_ratio, equity_value_ratio, debt_loss, equity_loss, loss]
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
