-- name: currency
select portfolio_currency as currency from marts.scenario_summary limit 1

-- name: currency
select portfolio_currency as currency from marts.flat_tax_summary limit 1

-- name: corporate
select *, stressed_el / nullif(el, 0) - 1 as el_change, stressed_rwa / nullif(rwa, 0) - 1 as rwa_change,
    stressed_el_unpriced / nullif(el, 0) - 1 as el_change_unpriced,
    stressed_rwa_unpriced / nullif(rwa, 0) - 1 as rwa_change_unpriced
from marts.scenario_summary order by stressed_el desc, stressed_el_unpriced desc, scenario

-- name: cet1
from marts.cet1_effect where cet1_ratio is not null

-- name: sectors
select scenario, sector as name, stressed_el - el as rise, assessed_exposure
from marts.sector_summary where stressed_el > el
qualify row_number() over (partition by scenario order by rise desc, name) <= 3
order by rise desc, name

-- name: issuers
select scenario, coalesce(name, issuer_id) as name, stressed_el - el as rise
from marts.issuer_summary where stressed_el > el
qualify row_number() over (partition by scenario order by rise desc, issuer_id) <= 3
order by rise desc, issuer_id

-- name: assessed
select count(*) as issuers, count(*) filter (where emissions_estimated) as estimated,
    (select count(*) from staging.issuers) as given
from staging.carbon_exposures

-- name: starting_pds
-- The exposure at the lowest base PD, which may be the floor, and the EL that no stress can move.
with holdings as (
    from marts.corporate_capital
    where scenario = (select min(scenario) from marts.corporate_capital) and base_pd is not null
)
select min(base_pd) as lowest, fsum(el) filter (where base_pd = 1) as defaulted_el,
    fsum(exposure) filter (where base_pd = (select min(base_pd) from holdings)) as lowest_exposure
from holdings

-- name: calibration
select count(*) as issuers, avg(pd) as mean_pd, max(pd) as highest_pd,
    (select count(*) from staging.issuers) as given
from marts.merton_pd having count(*) > 0

-- name: migration
with chosen as (
    from marts.economic_capital where model = 'one_factor'
    qualify rank() over (order by portfolio_order(portfolio, exposure)) = 1
)
select scenario, portfolio, any_value(exposure) as exposure, min(year) as first, max(year) as last,
    avg(expected_loss) as el, avg(economic_capital) as capital,
    max(economic_capital_change) as peak, any_value(loading_warning) as warning,
    bool_or(before_scenario) as carried_back,
    bool_or(is_illustration(portfolio, exposure)) as is_illustration
from chosen group by scenario, portfolio order by el desc, scenario

-- name: unrated
select count(*) as holdings, fsum(exposure) as exposure from staging.rated_holdings
where holding_id in (select record_id from staging.migration_exclusions) having holdings > 0

-- name: cycle
select count(*) as periods, max(period_end) as last, any_value(alpha) as alpha,
    any_value(correlation) as correlation
from marts.credit_cycle having count(*) > 0

-- name: tax
select * from marts.carbon_tax_summary
where tax_case = 'no_pass_through' and book <> 'all' and valued_exposure > 0
qualify row_number() over (partition by book order by loss desc, scenario) = 1
order by loss desc, book

-- name: flat_tax
from marts.flat_tax_summary
where tax_case = 'no_pass_through' and book <> 'all' and valued_exposure > 0 order by book

-- name: mortgages
select *, materiality(
    is_material, is_material_ead_held, unmeasured_exposure + exposure_without_income
) as material
from marts.mortgage_summary where behaviour = 'best_estimate' and is_material is not null
qualify year = max(year) over (partition by scenario)
order by el_change desc, scenario

-- name: mortgages_today
-- All hazards together, and then each from the largest down.
select *, materiality(
    is_material, is_material_ead_held, unmeasured_exposure + exposure_without_income
) as material
from marts.mortgage_impact_today where behaviour = 'best_estimate'
order by hazard <> 'all', el_change desc nulls last, hazard

-- name: warnings
select count(distinct reason) as kinds from marts.warnings having count(*) > 0
