# The sector book's input. What its values may be is set in expectations/assessable_sectors.yml.
sectors:
  description: >-
    Exposures by NACE code, a row for each maturity bucket. Give asset_shock, or emissions with
    asset_value; and asset_volatility or equity_volatility, or asset_value for a regression.
  books: [sectors]
  required: [sector, debt_exposure, leverage, maturity_years]
  columns:
    - sector: {type: text, description: "A NACE Rev. 2 code, such as C.24 or D35.1"}
    - debt_exposure
    - leverage
    - maturity_years
    - name: {type: text, description: The sector's name}
    - equity_exposure
    - asset_volatility
    - equity_volatility
    - asset_shock: {type: number, description: The share of assets lost under the flat tax, unit: fraction}
    - asset_shock_pass_through:
        {type: number, description: "The same with pass-through and scope 3; if blank, asset_shock", unit: fraction}
    - emissions: {type: number, description: The emissions that go with asset_value, unit: tonnes CO2e a year}
    - asset_value: {type: number, description: The assets of the typical firm, unit: portfolio currency}
    - pass_through
    - adaptation
    - scope3_shock
