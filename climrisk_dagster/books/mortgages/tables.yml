raw:
  mortgages:
    description: The loan tape, one row for each residential mortgage. Money is in the loan's currency.
    books: [mortgages]
    key: [loan_id]
    required: [loan_id, outstanding, collateral_value]
    added: [latitude, longitude, protection_years]
    lenient: [approach, rwa, provision, guaranteed_share, energy_use, stage, country]
    read_for: {latitude: hazards, longitude: hazards, protection_years: hazards}
    columns:
      - loan_id
      - outstanding: {type: number, description: The amount owed, unit: the loan's currency}
      - collateral_value: {type: number, description: The home's value today, unit: the loan's currency}
      - currency: {type: text, description: "The loan's currency; if blank, the portfolio's"}
      - pd: {type: number, description: "The lender's one-year PD; 1 is a default", unit: fraction}
      - lgd: {type: number, description: The lender's LGD, unit: fraction}
      - elbe: {type: number, description: "The best estimate of loss in default; if blank, the LGD", unit: fraction}
      - in_default: {type: text, description: "Whether it is in default: true or false, yes or no, 1 or 0"}
      - income: {type: number, description: The borrower's gross yearly income today, unit: the loan's currency}
      - income_at_application: {type: number, description: "That income at application_date, used where income is blank", unit: the loan's currency}
      - application_date
      - age
      - arrears
      - bureau_score
      - defaulted_next_year: {type: text, description: "Whether it defaulted within a year of as_of, written as in_default is; for the Gini alone"}
      - region: {type: text, description: Where the home is}
      - property_type
      - floor_area
      - energy_label
      - maturity_years
      - latitude
      - longitude
      - protection_years
      - approach: {type: text, description: "standardised or irb, or SA, F-IRB or A-IRB; if blank, bank.approach"}
      - rwa: {type: number, description: The bank's own RWA for the loan, unit: the loan's currency}
      - provision: {type: number, description: The booked provision, unit: the loan's currency}
      - guaranteed_share
      - energy_use
      - stage: {type: text, description: "The IFRS 9 stage: 1, 2 or 3. Stage 3 is a default"}
      - country: {type: text, description: "The home's country; if blank, projection.home_country"}

  hazard_exposures:
    description: >-
      Yearly probabilities of hazards. A loan's row wins over its region's, and that over a row with
      neither, which covers the whole book.
    books: [mortgages]
    optional: true
    key: [hazard, loan_id, region]
    required: [hazard, probability]
    columns:
      - hazard: {type: text, description: "flood, flood_perception, foundation, earthquake, or one from the settings"}
      - probability: {type: number, description: The probability in a year, unit: fraction}
      - loan_id
      - region: {type: text, description: A region of the loan tape}

  flood_events:
    description: The depths of named floods, by loan or region as in hazard_exposures. Other homes stay dry.
    books: [mortgages]
    optional: true
    key: [event, loan_id, region]
    required: [event, depth]
    columns:
      - event
      - depth
      - loan_id
      - region: {type: text, description: A region of the loan tape}

staging:
  mortgage_terms:
    description: The mortgages that give any of these columns. A value that cannot be used is null.
    group: staging
    optional: true
    key: [loan_id]
    columns:
      - loan_id
      - approach
      - own_rwa
      - booked_provision
      - guaranteed_share
      - energy_use
      - stage: {type: integer, description: The IFRS 9 stage}
      - country: {type: text, description: The ISO code of three letters of the home's country}

  mortgage_borrowers:
    description: Each assessed loan's income, arrears and score after the imputation rules.
    group: mortgages
    key: [loan_number]
    columns:
      - loan_number
      - income
      - income_source
      - lti
      - arrears
      - bureau_score
      - own_pd
      - in_default: {type: boolean, description: Whether it is in default}
      - defaulted_next_year

  mortgage_parameters:
    description: Each assessed loan's PD, LGD, ELBE, EL and RWA before stress.
    group: mortgages
    key: [loan_number]
    columns:
      - loan_number
      - loan_id
      - segment
      - ead
      - collateral_value
      - income
      - log_odds: {type: number, description: The regression's logit of the PD}
      - base_pd
      - unfloored_lgd: {type: number, description: "The lender's LGD, else the curve's", unit: fraction}
      - lgd
      - elbe: {type: number, description: "The lender's ELBE, for a loan in default", unit: fraction}
      - base_elbe: {type: number, description: "That, else the LGD of a loan in default", unit: fraction}
      - el
      - rwa

  mortgage_probabilities:
    description: Each hazard's probability, for the assessed loans that have one.
    group: mortgages
    columns: [hazard_number, loan_number, hazard_probability, damage_source, mapped_share, growth,
      at_0, at_1, at_2, at_3, at_4, at_5, at_6, at_7, at_8]
    added: [damage_source, mapped_share, growth, at_0, at_1, at_2, at_3, at_4, at_5, at_6, at_7, at_8]

  mortgage_shocks:
    description: >-
      The numbers of mortgage_loan_hazards, without the names, in the order of hazard and loan.
      Every scenario starts from these.
    group: mortgages
    columns: [hazard_number, loan_number, hazard_probability, damage, pd_self_funded, pd_bank_loan,
      pd_external_loan, lgd_no_repair, lgd_bank_loan, elbe_no_repair, elbe_bank_loan,
      share_no_repair, share_self_funded, share_bank_loan, share_external_loan, growth,
      at_0, at_1, at_2, at_3, at_4, at_5, at_6, at_7, at_8]

  severe_home_shocks:
    description: The same for each home's worst 200-year event on the hazard maps, which the case severe_event takes.
    group: projection
    key: [loan_number]
    columns: [loan_number, hazard_probability, damage, pd_self_funded, pd_bank_loan,
      pd_external_loan, lgd_no_repair, lgd_bank_loan, elbe_no_repair, elbe_bank_loan,
      share_no_repair, share_self_funded, share_bank_loan, share_external_loan]

  mortgage_changes_today:
    description: What each hazard adds to each segment in today's climate.
    group: mortgages
    key: [hazard, behaviour, segment]
    columns: [hazard, behaviour, segment, expected_damage, added_ead, added_el, added_rwa,
      added_el_held, added_rwa_held, added_pd_exposure, added_lgd_exposure]

  mortgage_mix_changes:
    description: The same under each of the 35 mixes of behaviours.
    group: mortgages
    columns: [hazard, share_no_repair, share_self_funded, share_bank_loan, share_external_loan,
      segment, expected_damage, added_ead, added_el, added_rwa, added_el_held, added_rwa_held,
      added_pd_exposure, added_lgd_exposure]

  mortgage_warming:
    description: Each scenario's warming at the five-year steps that its path covers.
    group: mortgages
    key: [scenario, year]
    columns: [scenario, year, warming]

  mortgage_changes:
    description: What each hazard adds to each segment at each of those levels of warming.
    group: mortgages
    columns: [hazard, behaviour, warming, segment, expected_damage, added_ead, added_el,
      added_rwa, added_el_held, added_rwa_held, added_pd_exposure, added_lgd_exposure]

marts:
  mortgage_pd_coefficients:
    description: The regressions of logit(PD). A score's reference class has an estimate of 0.
    group: mortgages
    key: [pd_model, term]
    columns:
      - pd_model
      - is_used
      - term: {type: text, description: "intercept, lti, arrears, or score: and a class"}
      - estimate
      - std_error
      - t_statistic: {type: number, description: The estimate over its error}
      - p_value
      - ci_lower: {type: number, description: The lower end of the 95% interval}
      - ci_upper: {type: number, description: Its upper end}

  mortgage_pd_performance:
    description: How each regression ranks the performing loans that have an income, in sample.
    group: mortgages
    key: [pd_model]
    columns:
      - pd_model
      - is_used
      - loans
      - loans_with_pd: {type: integer, description: Of those the loans with the lender's PD}
      - defaults: {type: integer, description: Of those the loans that defaulted in the next year}
      - gini: {type: number, description: Against defaulted_next_year; null without it}
      - kendall_tau: {type: number, description: Tau-a against the lender's PD; null without it}
      - gamma: {type: number, description: Goodman and Kruskal's gamma against that PD}

  mortgage_pd_calibration:
    description: The same loans by quantile of each regression's PD.
    group: mortgages
    key: [pd_model, bin]
    columns:
      - pd_model
      - bin: {type: integer, description: From 1 for the lowest PDs}
      - loans
      - predicted_pd: {type: number, description: The regression's mean PD, unit: fraction}
      - given_pd: {type: number, description: The lender's mean PD, unit: fraction}
      - default_rate: {type: number, description: The share that defaulted in the next year, unit: fraction}

  mortgage_hazards:
    description: Each hazard's assumptions, its reach, and its expected damage in today's climate.
    group: mortgages
    key: [hazard_number]
    columns:
      - hazard_number: {type: integer, description: The hazard's place from 0}
      - hazard
      - dutch_defaults: {type: text, description: Its settings that are Dutch figures; null if none is}
      - damage_share: {type: number, description: Damage as a share of the value, unit: fraction}
      - damage_amount: {type: number, description: Damage besides that; null if it has no exchange rate and no loan needs one, unit: portfolio currency}
      - insured_share: {type: number, description: The insured share of the damage, unit: fraction}
      - warming_factor: {type: number, description: What a degree multiplies the probability by; an assumption}
      - exposed_loans: {type: integer, description: Loans with a probability above 0}
      - mapped_loans: {type: integer, description: "Of those, the loans whose damage and its growth come from hazard maps, and not from these settings"}
      - unmeasured_loans: {type: integer, description: Assessed loans with no probability}
      - unmeasured_exposure
      - expected_damage

  mortgage_loan_impact:
    description: >-
      Each assessed loan in the scenario's last year, under all hazards together and the behaviour
      that mortgages.loan_behaviour names.
    group: mortgages
    columns:
      - loan_id
      - behaviour
      - year
      - base_pd
      - stressed_pd: {type: number, description: The PD with the expected effect of damage, unit: fraction}
      - lgd
      - stressed_lgd: {type: number, description: The LGD with it, unit: fraction}
      - elbe: {type: number, description: The best estimate of loss on a loan in default, unit: fraction}
      - stressed_elbe: {type: number, description: The ELBE with it, unit: fraction}
      - ead
      - stressed_ead
      - el
      - stressed_el
      - rwa
      - stressed_rwa

  mortgage_summary:
    description: The whole book under all hazards together, and the bank's CET1 ratio.
    group: mortgages
    key: [scenario, behaviour, year]
    columns: [behaviour, year, warming, exposure, unassessed_exposure, unmeasured_exposure,
      exposure_without_income, expected_damage, ead,
      stressed_ead, el, stressed_el, stressed_el_ead_held, rwa, stressed_rwa, stressed_rwa_ead_held,
      el_change, rwa_change, el_change_ead_held, rwa_change_ead_held, is_material,
      is_material_ead_held, cet1_ratio, stressed_cet1_ratio]

  mortgage_flood_damage:
    description: Each assessed home that a named flood reaches.
    group: mortgages
    columns:
      - event
      - loan_id
      - loan_number
      - depth
      - floor_area
      - floor_area_assumed: {type: boolean, description: Whether the default area stands in}
      - damage
      - value_lost: {type: number, description: Damage over value, unit: fraction}

  mortgage_flood_events:
    description: The whole book if a named flood happens. A multiplier is after over before.
    group: mortgages
    key: [event, behaviour]
    columns:
      - event
      - behaviour
      - flooded_loans: {type: integer, description: Loans on homes under water}
      - damage
      - lgd_multiplier: {type: number, description: Of the exposure-weighted LGD}
      - pd_multiplier: {type: number, description: Of performing loans' exposure-weighted PD}
      - rwa_multiplier: {type: number, description: Of RWA}
      - ead
      - stressed_ead
      - el
      - stressed_el
      - stressed_el_ead_held
      - rwa
      - stressed_rwa
      - stressed_rwa_ead_held
      - cet1_ratio
      - stressed_cet1_ratio

methods:
  mortgages: {title: Mortgage book, groups: [mortgages]}

glossary:
  loan_number: {type: integer, description: "The loan's place from 0, in the order of segments"}
  outstanding: {type: number, description: "The amount owed; null if it has no exchange rate", unit: portfolio currency}
  collateral_value: {type: number, description: The home's value, unit: portfolio currency}
  ltv: {type: number, description: Loan over value, unit: fraction}
  ltv_band: {type: text, description: "The band of the LTV before damage, its upper end included"}
  lti: {type: number, description: "Loan over yearly income, capped; null without an income"}
  income: {type: number, description: Gross yearly income at as_of, unit: portfolio currency}
  income_at_application: {type: number, description: Gross yearly income at application_date, unit: portfolio currency}
  income_source: {type: text, description: "given, projected, indexed (no age), unprojected (no date), negative or none"}
  application_date: {type: date, description: The day of the loan application}
  age: {type: number, description: The borrower's age at as_of, unit: years}
  arrears: {type: number, description: Payments missed in the last twelve months}
  bureau_score: {type: text, description: The borrower's class at any credit bureau}
  defaulted_next_year: {type: boolean, description: Whether it defaulted within a year of as_of}
  property_type: {type: text, description: The kind of home}
  floor_area: {type: number, description: The home's floor area, unit: square metres}
  energy_label: {type: text, description: The home's energy label}
  status: {type: text, description: "performing, defaulted or unassessed"}
  region_group: {type: text, description: "The region as results show it, or (other) or (none)"}
  segment: {type: integer, description: "The number of a status, region and LTV band together"}
  hazard: {type: text, description: "The hazard. Where it is all, they act together"}
  hazard_number: {type: integer, description: The hazard's number in mortgage_hazards}
  hazard_probability: {type: number, description: The hazard's yearly probability in today's climate, unit: fraction}
  behaviour: {type: text, description: "no_repair, self_funded, bank_loan, external_loan, best_estimate or damage_dependent"}
  warming: {type: number, description: Warming since the reference year, unit: degrees C}
  damage: {type: number, description: The uninsured damage if it happens, unit: portfolio currency}
  expected_damage: {type: number, description: "Probability times damage, in a year", unit: portfolio currency}
  unmeasured_exposure: {type: number, description: "Assessed exposure with no probability for the hazard, and so no effect; under all, for at least one hazard", unit: portfolio currency}
  exposure_without_income: {type: number, description: Performing exposure whose PD cannot respond for want of an income, unit: portfolio currency}
  event: {type: text, description: The flood's name}
  depth: {type: number, description: The depth of water at the home, unit: metres}
  pd_self_funded: {type: number, description: The PD after a repair paid from income, unit: fraction}
  pd_bank_loan: {type: number, description: The PD after a repair that the bank lends for, unit: fraction}
  pd_external_loan: {type: number, description: The PD after a repair that others lend for, unit: fraction}
  lgd_no_repair: {type: number, description: The LGD with the damage left, unit: fraction}
  lgd_bank_loan: {type: number, description: The LGD after a repair that the bank lends for, unit: fraction}
  elbe_no_repair: {type: number, description: The ELBE of a loan in default with the damage left, unit: fraction}
  elbe_bank_loan: {type: number, description: Its ELBE after a repair that the bank lends for, unit: fraction}
  share_no_repair: {type: number, description: The share who leave the damage, unit: fraction}
  share_self_funded: {type: number, description: The share who repair from income, unit: fraction}
  share_bank_loan: {type: number, description: The share who borrow from the bank, unit: fraction}
  share_external_loan: {type: number, description: The share who borrow elsewhere, unit: fraction}
  pd_model: {type: text, description: "The regression: lti, extended (with arrears and score) or paper (Table 4.2)"}
  is_used: {type: boolean, description: Whether this regression moves and supplies the PDs}
  ead: {type: number, description: Assessed exposure at default before stress, unit: portfolio currency}
  stressed_ead: {type: number, description: That with the expected loans for repairs, unit: portfolio currency}
  stressed_el_ead_held: {type: number, description: stressed_el at the EAD before stress, unit: portfolio currency}
  stressed_rwa_ead_held: {type: number, description: stressed_rwa at the EAD before stress, unit: portfolio currency}
  el_change: {type: number, description: "stressed_el over el, less 1", unit: fraction}
  rwa_change: {type: number, description: "stressed_rwa over rwa, less 1", unit: fraction}
  el_change_ead_held: {type: number, description: el_change at the EAD before stress, unit: fraction}
  rwa_change_ead_held: {type: number, description: rwa_change at the EAD before stress, unit: fraction}
  pd_change: {type: number, description: The relative change in performing loans' exposure-weighted PD, unit: fraction}
  lgd_change: {type: number, description: The relative change in performing loans' exposure-weighted LGD, unit: fraction}
  defaulted_lgd_change: {type: number, description: The same for loans in default, unit: fraction}
  elbe_change: {type: number, description: The relative change in their exposure-weighted ELBE, unit: fraction}
  ead_change: {type: number, description: "stressed_ead over ead, less 1", unit: fraction}
  is_material: {type: boolean, description: "Whether EL or RWA rises by the materiality threshold, on what was measured; null if nothing was. False is no all-clear while there is unmeasured_exposure or exposure_without_income"}
  is_material_ead_held: {type: boolean, description: The same at the EAD before stress}
  added_ead: {type: number, description: The rise in EAD, unit: portfolio currency}
  added_el: {type: number, description: The rise in EL, unit: portfolio currency}
  added_rwa: {type: number, description: The rise in RWA, unit: portfolio currency}
  added_el_held: {type: number, description: The rise in EL at the EAD before stress, unit: portfolio currency}
  added_rwa_held: {type: number, description: The rise in RWA at the EAD before stress, unit: portfolio currency}
  added_pd_exposure: {type: number, description: The rise in PD times that EAD, unit: portfolio currency}
  added_lgd_exposure: {type: number, description: The rise in LGD times that EAD, unit: portfolio currency}

headings:
  loan_id: [loan, loan number, loan no, mortgage id, account id, account number, contract id]
  outstanding: [outstanding balance, outstanding amount, current balance, balance]
  mortgages.collateral_value: [property value, collateral]
  energy_label: [epc, epc label, epc rating]
  depth: [flood depth, water depth]
