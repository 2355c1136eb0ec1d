description: Every issuer and holding that could not be assessed, once for each reason.
group: calibration
key: [book, record_type, record_id, reason]
columns:
  - book: {type: text, description: The book}
  - record_type: {type: text, description: issuer or holding}
  - record_id: {type: text, description: The issuer_id or holding_id}
  - reason: {type: text, description: The rule that it broke}
  - detail: {type: text, description: The figures behind the reason}
  - is_first_reason: {type: boolean, description: "True on one row of each record, for counting"}
