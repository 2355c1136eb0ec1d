marts:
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
      - tax: {type: number, description: That price above today's, unit: portfolio currency a tonne}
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
