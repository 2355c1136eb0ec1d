-- name: hazards
select
    hazard_words(hazard) as hazard,
    if(kind = 'site', 'sites', 'homes') as points,
    count(*) as count,
    count(*) filter (where expected_damage_share > 0 and damage_source = 'map') as damaged,
    count(reason) as unmapped,
    count(*) filter (where damage_source = 'country') as by_country,
    coalesce(fsum(exposure) filter (where damage_source = 'map'), 0) as covered,
    fsum(expected_damage) / nullif(fsum(value) filter (where expected_damage is not null), 0) as damage_share,
    count(*) - count(expected_damage) as left_out,
    fsum(expected_damage) as expected_damage,
    fsum(expected_interruption) as expected_interruption
from marts.site_damage group by site_damage.hazard, kind order by kind desc, hazard

-- name: company_exposure
select fsum(exposure) as whole from marts.pillar3_company_hazards where hazard = 'all'

-- name: home_exposure
select fsum(outstanding) as whole from staging.mortgage_book

-- name: thin_maps
select lower(hazard_words(hazard)) as hazard, min(return_period) as first, max(return_period) as last
from marts.map_profiles
where hazard in (select record_id from marts.warnings where reason in ('few_return_periods', 'no_severe_map'))
group by map_profiles.hazard order by hazard

-- name: dutch_insurance
select insured_share from marts.mortgage_hazards
where mapped_loans > 0 and contains(dutch_defaults, 'insured_share')
