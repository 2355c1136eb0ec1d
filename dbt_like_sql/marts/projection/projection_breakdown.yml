description: The central case at every horizon, split in several ways. Each dimension adds up to the whole.
group: projection
key: [scenario, dimension, label, horizon_years]
columns:
  - dimension: {type: text, description: "sector, country, rating, kind, exposure_class, approach, status, pcaf_score or basis (reported or estimated)"}
  - label: {type: text, description: "The group; (none) if not given. Mortgages are the sector and the rating (mortgages), and another class with no sector has its own name in brackets"}
  - horizon_years
  - year
  - exposure: {type: number, description: Assessed exposure, unit: portfolio currency}
  - pd: {type: number, description: "The mean PD of debt that is not in default, weighted by exposure", unit: fraction}
  - stage2_share
  - provisions
  - cumulative_climate_loss
  - rwa: {type: number, description: Risk-weighted assets, unit: portfolio currency}
  - rwa_change: {type: number, description: Against the same book without climate, unit: portfolio currency}
  - name: {type: text, description: "The label, or for a sector that is a code its title"}
  - loss_without_macro
added: [name, loss_without_macro]
tests:
  - name: each_dimension_adds_up
    holds: >-
      (select abs(totals.cumulative_climate_loss - parts.loss) + abs(totals.exposure - parts.exposure)
      <= 1e-8 * totals.exposure
      from {{ ref('projection') }} as totals, (
        select dimension, horizon_years, fsum(exposure) as exposure, fsum(cumulative_climate_loss) as loss
        from result group by all
      ) as parts
      where totals.book = 'all' and totals.horizon_years = result.horizon_years
      and (parts.dimension, parts.horizon_years) = (result.dimension, result.horizon_years))
