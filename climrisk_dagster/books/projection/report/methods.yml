title: Other methods
intro: >-
  The projection takes a part from each of five papers, and these papers' own methods ran too. They
  answer different questions, so their figures cannot be added up.
place: 7
findings: true
blocks:
  questions:
    kind: table
    title: The papers' methods beside the projection
    rows: 20
    columns:
      method: [Method, text]
      question: [The question that it answers, text]
      book: [Book, word]
      amount: ["Answer ({currency})", money]
      why: [Why it differs, text]
  bridge:
    kind: table
    title: From the corporate book's starting point to the projection's
    note: >-
      The corporate book's own method has only companies' debt, all on the IRB formula. Under the presets
      standard and paper it also takes the Merton PD before a rating, where the projection takes the rating
      first. The rows between the first and the last are changes.
    rows: 20
    columns:
      step: [Step, text]
      holdings: [Holdings, ",.0f"]
      exposure: ["Exposure ({currency})", money]
      pd_before: [Mean PD before, ".3%"]
      pd_after: [Mean PD after, ".3%"]
      el: ["One-year EL ({currency})", money]
      rwa: ["RWA ({currency})", money]
