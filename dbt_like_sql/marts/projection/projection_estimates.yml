description: How much of the stressed exposure takes each figure from each source.
group: projection
books: [corporate, mortgages]
key: [book, figure, source]
columns:
  - book: {type: text, description: corporate or mortgages}
  - figure: {type: text, description: "start_pd, assets, revenue, scope1, scope2, earnings, costs, energy_use, floor_area, rwa, industry, climate, pcaf_score or gas; any is the estimated flag"}
  - source: {type: text, description: Where it came from}
  - estimated: {type: boolean, description: Whether that source is an estimate or an assumption}
  - loans
  - exposure
  - share: {type: number, description: Of the book's stressed exposure, unit: fraction}
