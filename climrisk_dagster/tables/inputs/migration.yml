# The migration book's inputs. It also reads gdp and temperature.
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
