title: Assumptions and sources
intro: What these figures rest on, and what is needed to make them again.
place: 90
blocks:
  left_out:
    place: 10
    kind: table
    title: Left out of this report
    note: Built from inputs or settings that have since been replaced, or for another date.
    columns:
      table: [Table, text]
      partition: [Scenario, text]
      as_of: [As of, word]
  warnings:
    place: 10
    kind: table
    title: Warnings
    note: Each one is in marts.warnings.
    rows: 30
    columns:
      reason: [Warning, word]
      method: [Method, word]
      count: [Count, ",.0f"]
      example: [Such as, text]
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
