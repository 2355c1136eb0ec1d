marts:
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
