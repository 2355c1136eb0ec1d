raw:
  transitions:
    description: Counts of rating transitions, over years, half-years or quarters.
    books: [migration]
    optional: true
    key: [period_start, period_end, from_rating, to_rating]
    required: [period_start, period_end, from_rating, to_rating, count]
    columns:
      - period_start
      - period_end: {type: date, description: The period's last day}
      - from_rating: {type: text, description: "The rating at the start, on the scale of S&P, Moody's or Fitch"}
      - to_rating: {type: text, description: "The rating at the end; D if in default, NR if withdrawn"}
      - count: {type: number, description: The number of obligors}

  rating_history:
    description: Dated ratings, in place of transitions. A rating holds until the obligor's next row, or for migration.rating_life_months.
    books: [migration]
    optional: true
    key: [obligor_id, date]
    required: [obligor_id, date, rating]
    columns:
      - obligor_id: {type: text, description: The obligor's identifier}
      - date
      - rating: {type: text, description: "The rating from that day; D if in default, NR if withdrawn"}

  rating_mixes:
    description: Portfolios given as exposure by rating, beside the built-in investment_grade and high_yield.
    books: [migration]
    optional: true
    required: [portfolio, rating, exposure]
    columns:
      - portfolio: {type: text, description: The mix's name; that of a built-in mix replaces it}
      - rating: {type: text, description: The rating of this part of it}
      - exposure: {type: number, description: Exposure at default, unit: portfolio currency}
      - lgd
      - maturity_years

staging:
  rating_grades:
    description: The grade of each rating label in the inputs; null if an issuer's label is unknown.
    group: migration
    books: [migration]
    key: [rating]
    columns:
      - rating: {type: text, description: The label as typed}
      - grade

  transition_counts:
    description: The counts in use, by period and grade. Withdrawals are under to_rating NR.
    group: migration
    key: [period_end, from_rating, to_rating]
    columns:
      - &period_end
        period_end: {type: date, description: The period's last day}
      - period_months
      - from_rating
      - to_rating
      - &count
        count: {type: number, description: The obligors that made this transition}
      - history_warning

  cycle_paths:
    description: The drivers and the forecast credit cycle of every scenario that has the variables.
    group: migration
    key: [scenario, model, period_end]
    columns:
      - scenario
      - &model
        model: {type: text, description: one_factor or pca}
      - *period_end
      - gdp_growth
      - temperature_growth
      - alpha
      - z
      - z_lower
      - z_upper
      - before_scenario
      - loading_warning
    tests:
      - name: band_holds_the_forecast
        holds: isfinite(z) and z between z_lower and z_upper

  ecl_weights:
    description: The scenarios' weights in marts.weighted_ecl.
    group: migration
    key: [scenario]
    columns:
      - scenario
      - weight: {type: number, description: The scenario's weight, unit: fraction}
      - weight_source

marts:
  cohort_matrices:
    description: Each period's observed transition rates, with bootstrap intervals.
    group: migration
    key: [period_end, from_rating, to_rating]
    columns:
      - *period_end
      - from_rating
      - to_rating
      - *count
      - obligors: {type: number, description: "The row's obligors, without those withdrawn"}
      - withdrawn: {type: number, description: The row's obligors that were withdrawn}
      - probability: {type: number, description: count / obligors; null if the row has none, unit: fraction}
      - probability_lower: {type: number, description: "Its interval's lower end, resampling obligors", unit: fraction}
      - probability_upper: &upper {type: number, description: The upper end, unit: fraction}

  average_matrix:
    description: The pooled matrix for one period, as observed and as smoothed, with its thresholds.
    group: migration
    key: [from_rating, to_rating]
    columns:
      - from_rating
      - to_rating
      - period_months
      - *count
      - observed: {type: number, description: The pooled rate, unit: fraction}
      - observed_lower: {type: number, description: "Its interval's lower end, resampling periods", unit: fraction}
      - observed_upper: *upper
      - probability: {type: number, description: The smoothed rate, unit: fraction}
      - threshold: {type: number, description: N^-1 of the chance of to_rating or worse; infinite for AAA}
    tests:
      - name: rows_sum_to_one
        holds: probability > 0 and abs(sum(probability) over (partition by from_rating) - 1) < 1e-9

  long_run_pd:
    description: Cumulative PDs from the average matrix. The first year's is the long-run default rate.
    group: migration
    key: [grade, horizon_years]
    columns:
      - grade
      - &horizon
        horizon_years: {type: integer, description: Years from as_of, unit: years}
      - &cumulative
        cumulative_pd: {type: number, description: The chance of default within the horizon, unit: fraction}
      - history_warning

  cycle_factors:
    description: The fitted history of both models' cycles, the principal components and each grade's cycle.
    group: migration
    key: [model, factor, period_end]
    columns:
      - *model
      - &factor
        factor: {type: text, description: "z is the model's cycle, pc1 its first component, and BBB that grade's own cycle"}
      - *period_end
      - z: {type: number, description: The factor's value; null if its grade had no obligors}
      - alpha: {type: number, description: The factor's weight in creditworthiness}

  cycle_components:
    description: The principal components of the grades' cycles.
    group: migration
    key: [component, grade]
    columns:
      - component: {type: integer, description: "The component's rank, from 1"}
      - grade
      - loading: {type: number, description: The grade's element of the eigenvector}
      - explained_variance: {type: number, description: The component's share of the variance, unit: fraction}
      - weight: {type: number, description: Its weight in creditworthiness; null if it is not kept}
    tests:
      - name: shares_sum_to_one
        holds: abs(sum(explained_variance) over (partition by grade) - 1) < 1e-9

  cycle_drivers:
    description: Observed GDP and temperature growth in each period of the history.
    group: migration
    key: [period_end]
    columns: [*period_end, period_months, gdp_growth, temperature_growth]

  cycle_regressions:
    description: Every regression of a factor on the drivers, a row for each term.
    group: migration
    key: [model, factor, variant, split, term]
    columns:
      - *model
      - *factor
      - variant: {type: text, description: "gdp_temperature, gdp_only, ar1 or ma1"}
      - split: {type: text, description: "all; or 80/20 or 70/30, fitted on the earlier share of periods"}
      - term: {type: text, description: "intercept, gdp_growth, temperature_growth, ar1 or ma1"}
      - estimate
      - std_error
      - p_value
      - periods: {type: integer, description: The periods fitted}
      - r2: {type: number, description: R squared in sample}
      - r2_out_of_sample: {type: number, description: "R squared on the later periods, against the earlier mean"}
      - is_used: {type: boolean, description: Whether the forecasts use this regression}
      - used_insignificant: {type: boolean, description: A loading in use whose p-value is above migration.significance}
      - used_wrong_sign: {type: boolean, description: "A loading in use that makes growth bad for credit, or warming good"}

  migration_forecast:
    description: The scenario's point-in-time matrix for each period.
    group: migration_scenarios
    key: [scenario, model, period_end, from_rating, to_rating]
    columns:
      - *model
      - *period_end
      - from_rating
      - to_rating
      - probability: {type: number, description: The chance of the transition within the period, unit: fraction}
      - probability_lower: &lower {type: number, description: Its band's lower end, unit: fraction}
      - probability_upper: *upper
      - difference: &difference {type: number, description: probability less the baseline scenario's, unit: fraction}
      - probability_change: &change {type: number, description: "Its ratio to the baseline scenario's, less 1", unit: fraction}
      - z
      - z_lower
      - z_upper
      - before_scenario
      - loading_warning
    tests:
      - name: rows_sum_to_one
        holds: >-
          probability >= 0
          and abs(sum(probability) over (partition by model, period_end, from_rating) - 1) < 1e-9

  migration_ttc:
    description: The through-the-cycle matrix for one period, which is the mean of the scenario's forecasts.
    group: migration_scenarios
    key: [scenario, model, from_rating, to_rating]
    columns:
      - *model
      - from_rating
      - to_rating
      - probability: {type: number, description: The mean chance of the transition within a period, unit: fraction}
      - probability_lower: *lower
      - probability_upper: *upper
      - difference: *difference
      - probability_change: *change
      - loading_warning

  cumulative_pd:
    description: The scenario's cumulative PD curve of each grade.
    group: migration_scenarios
    key: [scenario, model, grade, horizon_years]
    columns:
      - *model
      - grade
      - *horizon
      - *cumulative
      - cumulative_pd_lower: *lower
      - cumulative_pd_upper: *upper
      - loading_warning
    tests:
      - name: curves_rise
        holds: >-
          cumulative_pd between
          lag(cumulative_pd, 1, 0) over (partition by model, grade order by horizon_years) and 1

  economic_capital:
    description: Each year's expected loss and economic capital, with the portfolio rebalanced every year.
    group: migration_scenarios
    key: [scenario, model, portfolio, year]
    columns:
      - *model
      - portfolio
      - year
      - &exposure
        exposure: {type: number, description: Exposure at default, unit: portfolio currency}
      - &correlation
        correlation: {type: number, description: "The asset correlation: alpha^2, unless set", unit: fraction}
      - expected_loss: {type: number, description: Exposure x LGD x the year's PD, unit: portfolio currency}
      - expected_loss_lower: &least {type: number, description: Its band's lower end, unit: portfolio currency}
      - expected_loss_upper: &most {type: number, description: The upper end, unit: portfolio currency}
      - expected_loss_change: *change
      - economic_capital: {type: number, description: The Vasicek 99.9% loss less the expected loss, unit: portfolio currency}
      - economic_capital_lower: *least
      - economic_capital_upper: *most
      - economic_capital_change: *change
      - before_scenario
      - loading_warning
    tests:
      - name: losses_stay_within_exposure
        holds: expected_loss + economic_capital between 0 and exposure * (1 + 1e-9)

  expected_credit_loss:
    description: Each rated position's discounted 12-month and lifetime expected credit loss.
    group: migration_scenarios
    key: [scenario, model, portfolio, position_id]
    columns:
      - *model
      - portfolio
      - position_id
      - issuer_id
      - grade
      - *exposure
      - lgd
      - maturity_years
      - ecl_12m
      - ecl_12m_lower: *least
      - ecl_12m_upper: *most
      - ecl_lifetime
      - ecl_lifetime_lower: *least
      - ecl_lifetime_upper: *most
      - loading_warning
    tests:
      - name: lifetime_covers_12_months
        holds: ecl_12m between 0 and ecl_lifetime * (1 + 1e-9)

  loss_simulation:
    description: >-
      The simulated one-year loss of the rated holdings, and each sector's and issuer's contribution.
      Each level adds up to the portfolio, so select one.
    group: migration_scenarios
    key: [scenario, copula, loss_type, level, member]
    columns:
      - copula: {type: text, description: gaussian or student_t}
      - loss_type: {type: text, description: default or default_and_migration}
      - level: {type: text, description: "portfolio, sector or issuer"}
      - member: {type: text, description: "holdings, the sector or the issuer_id"}
      - *model
      - year
      - paths: {type: integer, description: The number of simulated paths}
      - confidence: {type: number, description: The level of VaR and expected shortfall, unit: fraction}
      - *correlation
      - *exposure
      - expected_loss: {type: number, description: The mean loss, unit: portfolio currency}
      - expected_loss_std_error: &error {type: number, description: "Its simulation error, on the portfolio's row", unit: portfolio currency}
      - value_at_risk: {type: number, description: "The loss quantile, expected loss included", unit: portfolio currency}
      - value_at_risk_std_error: *error
      - expected_shortfall: {type: number, description: The mean loss beyond that quantile, unit: portfolio currency}
      - expected_shortfall_std_error: *error
      - before_scenario
      - loading_warning
    tests:
      - name: contributions_add_up
        holds: >-
          greatest(
            abs(sum(value_at_risk) over (partition by copula, loss_type, level)
              - sum(value_at_risk) over (partition by copula, loss_type) / 3),
            abs(sum(expected_shortfall) over (partition by copula, loss_type, level)
              - sum(expected_shortfall) over (partition by copula, loss_type) / 3)
          ) <= 1e-9 * sum(exposure) over ()

methods:
  migration: {title: Rating migration, groups: [migration, migration_scenarios], tables: [weighted_ecl]}

glossary:
  period_start: {type: date, description: "The period's first day"}
  period_months: {type: integer, description: "The length of a period: 12, 6 or 3", unit: months}
  grade: {type: text, description: "The rating without notches: AAA, AA, A, BBB, BB, B or CCC; D is default and NR withdrawn"}
  from_rating: {type: text, description: "The grade at the start of the period"}
  to_rating: {type: text, description: "The grade at its end, or D for default"}
  portfolio: {type: text, description: "A rating mix, or holdings for the corporate book's rated debt"}
  position_id: {type: text, description: "The holding_id, or a mix's rating with a running number"}
  alpha: {type: number, description: "The weight of the credit cycle in creditworthiness"}
  z: {type: number, description: "The credit cycle; positive is good", unit: standard deviations}
  z_lower: {type: number, description: "The lower end of z's band, from the errors of the regression's coefficients", unit: standard deviations}
  z_upper: {type: number, description: "The upper end of that band", unit: standard deviations}
  gdp_growth: {type: number, description: "Growth of real GDP", unit: percent a period}
  temperature_growth: {type: number, description: "Growth of the temperature anomaly's moving average", unit: percent a period}
  history_warning: {type: text, description: "Why the rating history may understate PDs; null if no sign of that"}
  loading_warning: {type: text, description: "What is wrong with the history or the loadings behind this figure; null if nothing"}
  before_scenario: {type: boolean, description: "The period starts before the scenario's first year, whose trend is carried back"}
  ecl_12m: {type: number, description: "Discounted expected loss from defaults within 12 months, or by maturity if sooner", unit: portfolio currency}
  ecl_lifetime: {type: number, description: "Discounted expected loss from defaults by maturity", unit: portfolio currency}
  weight_source: {type: text, description: "settings, or equal if none are set"}

headings:
  obligor_id: [obligor, issuer, issuer id, counterparty, counterparty id, borrower id, company id, entity id]
  period_start: [start, start date]
  transitions.period_end: [end, end date]
  from_rating: [from, rating from, from/to, initial rating, bop/eop]
  to_rating: [to, rating to, final rating]
  count: [obligors, number of obligors]
