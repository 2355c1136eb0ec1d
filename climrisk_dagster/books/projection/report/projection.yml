title: The projection
intro: >-
  A scenario gives each borrower yearly costs, which take its earnings, pile up as debt, and so raise its
  probability of default (PD). They also lower the value of property. The climate loss is the write-offs and provisions above today's, and the
  fall of shares. Everything here is the central case, in the scenario chosen at the top.
place: 5
blocks:
  channels:
    kind: bars
    title: The loss by channel
    note: Each takes what it adds to those above it, so they sum to the whole.
    unit: "{currency}"
    format: money
  stages:
    kind: table
    half: true
    title: The move between stages
    note: >-
      Exposure by IFRS 9 stage, in {currency}. In stage 2 the provision covers a loan's whole life. What
      defaults is written off and replaced, so stage 3 stays level.
    columns:
      measure: ["", word]
      today: [Today, money]
      near: ["In {_near}", money]
      far: ["In {_far}", money]
  hot_spots:
    kind: table
    title: Hot spots
    note: >-
      Sectors by their loss in {_near} over their exposure. The wider economy is left out, since it hits
      every sector alike.
    rows: 8
    empty: Climate's own costs lose nothing in this scenario.
    columns:
      name: [Sector, text]
      loss_rate: [Loss over exposure, ".2%"]
      loss: ["Loss ({currency})", money]
      exposure: ["Exposure ({currency})", money]
      exposure_share: [Of all exposure, ".2%"]
  sectors:
    kind: bars
    title: The loss by sector
    note: The eight that lose most at first, and the rest together.
    unit: "{currency}"
    format: money
  countries:
    kind: bars
    title: The loss by country
    note: Likewise. A loan that gives no country counts in the home country.
    unit: "{currency}"
    format: money
  classes:
    kind: bars
    title: The loss by exposure class
    note: Sovereigns, local governments and covered bonds are held at today's figures.
    unit: "{currency}"
    format: money
  price_gap:
    kind: lines
    title: The price gap
    note: The carbon price that stresses borrowers in the home country, or else the World, in today's money.
    scenarios: series
    unit: "{currency} a tonne"
    format: ",.0f"
  borrowers:
    kind: table
    title: The borrowers that drive it
    note: The borrowers on which the bank loses most, at most 100.
    rows: 10
    empty: No borrower loses anything in this scenario.
    columns:
      issuer_id: [Borrower, text]
      name: [Name, text]
      sector: [Sector, text]
      basis: [Basis, basis]
      exposure: ["Exposure ({currency})", money]
      start_pd: [PD today, ".2%"]
      near_pd: ["PD in {_near}", ".2%"]
      near_loss: ["Loss in {_near}", money]
      far_loss: ["Loss in {_far}", money]
  books:
    kind: table
    title: By book
    note: The mean PD is weighted by exposure. The corporate book is all holdings and loans but the mortgage tape.
    columns:
      book: [Book, word]
      horizon: [When, word]
      pd: [Mean PD, ".3%"]
      loss: ["Loss ({currency})", money]
      rwa: ["RWA ({currency})", money]
  reverse:
    kind: table
    title: Reverse stress
    note: >-
      What it takes for the CET1 ratio to reach a limit. The price gap is the carbon price above the
      baseline's, in {currency}; warming and growth stay the scenario's.
    rows: 30
    columns:
      key: [Scenario, scenario]
      goal: [Limit, word]
      near: ["Within {_near}", text]
      far: ["Within {_far}", text]
  cases:
    kind: table
    title: What each case changes
    columns:
      name: [Case, word]
      change: [Change, text]
      near_loss: ["Loss within {_near}", money]
      far_loss: ["Loss within {_far}", money]
      near_points: ["Basis points within {_near}", "+,.0f"]
      far_points: ["Basis points within {_far}", "+,.0f"]
  estimates:
    kind: table
    half: true
    title: What rests on estimates
    note: Shares of each book's stressed exposure.
    rows: 20
    columns:
      book: [Book, word]
      figure: [Figure, word]
      source: [Taken from, text]
      share: [Share, ".1%"]
  assumptions:
    kind: table
    half: true
    title: What rests on assumptions
    note: >-
      The largest is that a carbon cost moves a firm's PD as debt and low earnings did in the past. These
      are settings, under [projection] unless they name another section.
    rows: 10
    print_all: true
    columns:
      value: [Setting, word]
      meaning: [Meaning, text]
  unprojected:
    kind: table
    title: Holdings that stay as they are, or are left out
    note: Each is in marts.projection_inputs. Those held or not stressed stay in the totals, as they are today.
    columns:
      status: [Status, word]
      reason: [Reason, word]
      holdings: [Holdings, ",.0f"]
      exposure: ["Exposure ({currency})", money]
      example: [Such as, text]
