# The tables that Python steps fill for the mortgage book.
staging:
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
    columns: [hazard_number, loan_number, hazard_probability]

  mortgage_shocks:
    description: >-
      The numbers of mortgage_loan_hazards, without the names, in the order of hazard and loan.
      Every scenario starts from these.
    group: mortgages
    columns: [hazard_number, loan_number, hazard_probability, damage, pd_self_funded, pd_bank_loan,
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
