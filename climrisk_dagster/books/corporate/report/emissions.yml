title: Financed emissions
intro: The part of its borrowers' emissions that the bank finances, by the standard of PCAF.
blocks:
  footprint:
    kind: bars
    title: By sector
    note: >-
      The book's share of its borrowers' scopes 1 and 2, estimates included, on the {_covered:.1%} of
      exposure that has a figure. At most 12 sectors. {_pcaf}
    unit: Tonnes of CO₂e a year
    format: money
