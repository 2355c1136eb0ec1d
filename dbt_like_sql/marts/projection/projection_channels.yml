description: The central loss that each channel adds, when they are switched on in their order.
group: projection
key: [scenario, book, channel, horizon_years]
columns:
  - book: {type: text, description: "corporate (with shares), mortgages or all"}
  - channel: {type: text, description: "carbon, demand, chronic, acute or macro; in a short-term scenario, short_term"}
  - horizon_years
  - year
  - cumulative_climate_loss: {type: number, description: "The loss that the channel adds; null for acute where it is not measured, for want of maps or hazards", unit: portfolio currency}
tests:
  - name: the_channels_add_up
    holds: >-
      (select abs(totals.cumulative_climate_loss - fsum(parts.cumulative_climate_loss)) <= 1e-8 * totals.exposure
      from {{ ref('projection') }} as totals inner join result as parts using (book, horizon_years)
      where totals.book = result.book and totals.horizon_years = result.horizon_years
      group by totals.cumulative_climate_loss, totals.exposure)
