place: 0
blocks:
  cet1_path:
    kind: lines
    title: The change in the CET1 ratio by scenario
    note: Before earnings. Lines are the central case; the band spans one scenario's cases.
    scenarios: series
    choose: [Show]
    x_unit: Years from today
    unit: Basis points
    format: "+,.0f"
  loss_path:
    kind: lines
    title: The climate loss by scenario
    note: Write-offs and provisions above today's, added up. The central case, on a constant balance sheet.
    scenarios: series
    choose: [Show]
    x_unit: Years from today
    unit: "{currency}"
    format: money
  cet1_range:
    kind: bars
    title: The range of cases
    note: &cases Each case changes one assumption, and is shown at its worst. They are no confidence interval.
    unit: Change in the CET1 ratio, in basis points
    format: "+,.0f"
  loss_range:
    kind: bars
    title: The range of cases
    note: *cases
    unit: Climate loss, in {currency}
    format: money
