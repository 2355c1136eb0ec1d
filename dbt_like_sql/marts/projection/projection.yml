description: The central case for each book and for all, today and at every horizon.
group: projection
key: [scenario, book, horizon_years]
columns:
  - book: {type: text, description: "corporate (with shares), mortgages or all"}
  - horizon_years
  - year
  - exposure: {type: number, description: Assessed exposure, unit: portfolio currency}
  - pd: {type: number, description: "The mean PD of debt that is not in default, weighted by exposure", unit: fraction}
  - stage2_share
  - provisions
  - cumulative_climate_loss
  - rwa: {type: number, description: Risk-weighted assets, unit: portfolio currency}
  - rwa_change: {type: number, description: Against the same book without climate, unit: portfolio currency}
  - stage1_exposure
  - stage2_exposure
  - stage3_exposure
  - capped_exposure: {type: number, description: Exposure whose response is at a cap, unit: portfolio currency}
  - over_ebitda_exposure
  - not_stressed_exposure
  - unassessed_exposure: {type: number, description: "Exposure in no result; with the assessed, it is the input", unit: portfolio currency}
  - portfolio_currency
  - held_exposure
added: [held_exposure]
tests:
  - name: no_exposure_is_lost
    holds: >-
      abs(exposure + unassessed_exposure
      {% if built('projection_inputs') %}
      - if(book = 'mortgages', 0, (select coalesce(fsum(exposure), 0) from {{ ref('corporate_exposures') }}))
      {% endif %} {% if built('projection_homes') %}
      - if(book = 'corporate', 0, (select coalesce(fsum(outstanding), 0) from {{ ref('mortgages') }}))
      {% endif %}) <= 1e-9 * (exposure + unassessed_exposure)
  - name: nothing_has_changed_today
    holds: horizon_years > 0 or abs(cumulative_climate_loss) + abs(rwa_change) <= 1e-9 * exposure
  - name: every_amount_is_a_number
    holds: isfinite(provisions + cumulative_climate_loss + rwa)
