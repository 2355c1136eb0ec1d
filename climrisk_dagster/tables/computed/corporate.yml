# The corporate book's tables that Python steps fill.
staging:
  asset_values:
    description: The fit of asset values and volatility, for each issuer that passed the data checks.
    group: calibration
    key: [issuer_id, date]
    batched_by: issuer_id
    columns: [issuer_id, date, market_cap, default_threshold, asset_value, asset_volatility, converged]
    tests:
      - name: assets_cover_equity
        holds: not converged or asset_value >= market_cap * (1 - 1e-9)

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
