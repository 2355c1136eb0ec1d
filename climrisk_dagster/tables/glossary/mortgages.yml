# Loans
loan_id: {type: text, description: "The loan's identifier, as typed"}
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
loans: {type: integer, description: The number of loans}

# Hazards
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

# Results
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
