title: Corporate book
intro: >-
  Carbon shocks cut each borrower's assets and raise its one-year probability of default (PD).
  "Priced" takes share prices and PDs to allow for the expected carbon cost already, so that only its
  uncertainty is new. "Unpriced" takes them to ignore it. A basis point is 0.01 percentage points.
only_if: has_news
blocks:
  pricing:
    kind: bars
    title: Expected loss, priced beside unpriced
    note: The gap is what is at stake if markets have not seen the carbon cost coming.
    scenarios: x
    unit: Change in expected loss
    format: "+,.2%"
  sector_el:
    kind: bars
    title: Rise in expected loss by sector
    note: The sectors with the largest priced rise, at most 12.
    unit: "{currency}"
    format: money
  sector_pd:
    kind: heatmap
    title: PD change by sector and scenario
    note: Basis points, priced and weighted by exposure. The most affected sectors, at most 15.
    scenarios: x
    unit: basis points
    format: ",.2f"
  rating_pd:
    kind: heatmap
    title: PD change by rating and scenario
    note: Basis points, priced and weighted by exposure. At most 25 ratings, by exposure.
    scenarios: x
    unit: basis points
    format: ",.2f"
  issuers:
    kind: table
    packed: readIssuers
    title: The most affected issuers
    note: >-
      "Basis" says whether an issuer's emissions are reported or estimated, or whether its sector
      stands in for it. Of the loan book's borrowers, at most 10,000 are listed.
    sort: el_change
    columns:
      issuer_id: [Issuer, text]
      name: [Name, text]
      sector: [Sector, text]
      basis: [Basis, basis]
      exposure: ["Exposure ({currency})", money]
      base_pd: [PD before, ".3%"]
      stressed_pd: ["PD after, priced", ".3%"]
      el_change: ["EL rise, priced ({currency})", money]
      el_change_unpriced: ["EL rise, unpriced ({currency})", money]
  calibrated:
    kind: table
    unless: marts.issuer_summary
    title: Issuers before stress
    note: From marts.merton_pd, the highest PD first.
    columns:
      issuer_id: [Issuer, text]
      name: [Name, text]
      sector: [Sector, text]
      asset_volatility: [Asset volatility a year, ".1%"]
      distance_to_default: [Distance to default (standard deviations), ",.2f"]
      pd: [One-year Merton PD, ".3%"]
  term:
    kind: lines
    title: "Term structure: PD added by each horizon"
    note: >-
      Climate PD less Merton PD, weighted by exposure. Long-horizon PDs are risk-neutral and far
      above observed default rates, so compare scenarios and not levels. The years are the
      scenario's: {_first} is one year ahead.
    scenarios: series
    choose: [Carbon cost]
    unit: Percentage points
    format: "+,.2f"
  methods:
    kind: table
    half: true
    title: The methods side by side
    note: >-
      One-year PDs weighted by exposure, from the Merton PD with no floor. Methods that count the
      cost for good give far more than those that count one year's.
    columns:
      method: [Method, text]
      issuers: [Issuers, ",.0f"]
      before: [PD before, ".3%"]
      after: [PD after, ".3%"]
      change: [Change (basis points), "+,.1f"]
  merton:
    kind: bars
    title: Merton PD before stress
    note: The mean over a sector's issuers, for at most 12 sectors. These PDs are risk-neutral and have no floor.
    unit: Basis points
    format: ",.2f"
