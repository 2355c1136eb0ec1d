title: Data quality
intro: A record that cannot be assessed is listed with its reason.
blocks:
  issuers:
    kind: bars
    title: From issuers in to issuers assessed
    note: Brown bars are the excluded, each under its first reason. Missing emissions are estimated from the sector's, and hatched.
    unit: Issuers
    format: ",.0f"
  exposure:
    kind: bars
    title: What the corporate stress rests on
    note: An excluded issuer that has your own PD, or one from its rating, is stressed as its sector's median firm.
    unit: Exposure ({currency})
    format: money
  reasons:
    kind: table
    title: Exclusions by first reason
    rows: 20
    columns:
      book: [Book, word]
      reason: [Reason, word]
      records: [Count, ",.0f"]
      kind: [Of, word]
      example: [Such as, text]
  records:
    kind: table
    title: Excluded records
    note: Each record once for each reason, as in marts.exclusions.
    rows: 5
    screen_only: true
    columns:
      record_id: [Record, text]
      record_type: [Kind, word]
      reason: [Reason, word]
      detail: [Detail, text]
