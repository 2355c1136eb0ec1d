title: Assumptions and sources
intro: What these figures rest on, and what is needed to make them again.
blocks:
  left_out:
    kind: table
    title: Left out of this report
    note: Built from inputs or settings that have since been replaced, or for another date.
    columns:
      table: [Table, text]
      partition: [Scenario, text]
      as_of: [As of, word]
  warnings:
    kind: table
    title: Warnings
    note: Each one is in marts.warnings.
    rows: 30
    columns:
      reason: [Warning, word]
      count: [Count, ",.0f"]
      example: [Such as, text]
  mortgages:
    kind: table
    title: What stood in, or is missing, in the mortgages
    rows: 30
    columns:
      kind: [Kind, word]
      subject: [For, word]
      loans: [Loans, ",.0f"]
      detail: [What was done, text]
  paths:
    kind: table
    title: Scenario paths
    note: The built-in paths are NGFS Phase V (2024), from the NGFS Scenario Explorer, hosted by IIASA.
    columns:
      variable: [Variable, word]
      model: [Model, text]
      region: [Region, text]
      scenarios: [Scenarios, ",.0f"]
  sources:
    kind: table
    title: Input files
    rows: 25
    columns:
      input: [Table, word]
      source: [Source, text]
      rows: [Rows in the table, ",.0f"]
      sha256: [SHA-256, code]
  manifest:
    kind: table
    title: The run's manifest
    columns:
      item: [Item, word]
      value: [Value, text]
  settings:
    kind: table
    title: Settings
    note: Those that this project sets come first. The others are the preset's defaults.
    rows: 15
    print_all: true
    columns:
      setting: [Setting, word]
      value: [Value, code]
      origin: [Origin, word]
      meaning: [Meaning, text]
