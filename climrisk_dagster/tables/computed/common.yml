# The tables that Python steps fill for several books.
staging:
  scenario_prices:
    description: The one carbon price path of each scenario, picked from the scenario file.
    group: staging
    key: [scenario, year]
    columns: [scenario, scenario_name, model, region, year, carbon_price, price_currency]

  scenario_macro:
    description: Each scenario's GDP and warming, where the scenario file has them.
    group: staging
    books: [migration, mortgages]
    key: [scenario, variable, year]
    columns:
      - scenario
      - variable: {type: text, description: gdp or temperature}
      - model: {type: text, description: The model behind the path}
      - region: {type: text, description: The region of the path}
      - year
      - value: {type: number, description: "A level of real GDP, or degrees above pre-industrial"}
      - unit: {type: text, description: The unit as the file gives it}
