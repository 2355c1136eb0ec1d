-- name: currency
select portfolio_currency as currency from marts.projection limit 1

-- name: projection
-- A row for each scenario, the worst first. near and far are its lowest points within three and ten
-- years, and are null if it ends sooner.
with totals as (
    select books.*, cet1_ratio, projected_share, bank.rwa_change as bank_rwa_change
    from with_later_columns('marts.projection') as books
    join marts.capital_path as bank using (scenario, horizon_years)
    where book = 'all'
), lowest as (
    from lowest_points('marts.projection_cases')
), central as (
    select totals.*, period, loss, points, loss_points, rwa_points, ratio
    from lowest join totals using (scenario, horizon_years) where "case" = 'central'
), periods as (
    select least(3, max(horizon_years)) as near_years, least(10, max(horizon_years)) as far_years from totals
), names as (
    select scenario, any_value(scenario_name) as name from marts.projection_drivers group by scenario
)
select
    today.scenario,
    coalesce(names.name, today.scenario) as name,
    near_years,
    far_years,
    today,
    if(near.period is null, null, near) as near,
    if(far.period is null, null, far) as far,
    run_off.points as run_off_points
from totals as today
cross join periods
left join names on today.scenario = names.scenario
left join central as near on today.scenario = near.scenario and near.period = near_years
left join central as far on today.scenario = far.scenario and far.period = far_years
left join lowest as run_off
    on today.scenario = run_off.scenario and run_off.period = far_years and run_off."case" = 'run_off'
where today.horizon_years = 0
order by near.points nulls last, near.loss desc nulls last, today.scenario

-- name: cases
-- Each scenario's cases, the mildest first.
select scenario, period, range_name("case") as name, is_event("case") as is_event, year, points, ratio, loss
from lowest_points('marts.projection_cases')
order by scenario, period, is_event, points desc, loss, "case" <> 'central', name

-- name: channels
select scenario, channel_name(channel) as name, cumulative_climate_loss as loss
from marts.projection_channels
semi join headline_years('marts.projection_cases') using (scenario, horizon_years)
where book = 'all' and loss <> 0
order by scenario, loss desc, name

-- name: acute
select book, count(cumulative_climate_loss) > 0 as is_measured
from marts.projection_channels where channel = 'acute' and book <> 'all' group by book order by book

-- name: projected_sectors
select scenario, group_name(label, groups.name) as name, cumulative_climate_loss as loss, exposure
from with_later_columns('marts.projection_breakdown') as groups
semi join headline_years('marts.projection_cases') using (scenario, horizon_years)
where dimension = 'sector' and loss > 0
qualify row_number() over (partition by scenario order by loss desc, label) <= 3
order by scenario, loss desc, label

-- name: hot_spots
from hot_spots('marts.projection_breakdown') where place <= 3 order by scenario, place

-- name: standardised
select scenario, exposure from marts.projection_breakdown
where dimension = 'approach' and label = 'standardised' and horizon_years = 0

-- name: reverse
from reverse_searches('marts.reverse_stress') order by scenario, place, horizon_years

-- name: estimated
select book, figure, coalesce(fsum(exposure) filter (where estimated), 0) as part, fsum(exposure) as whole
from marts.projection_estimates
where figure in ('start_pd', 'scope1', 'any', 'earnings', 'costs', 'rwa') group by all order by all

-- name: unprojected
select status, reason, count(*) as holdings, fsum(exposure) as exposure,
    count(*) - count(exposure) as unconverted, min(holding_id || ': ' || detail) as example
from marts.projection_inputs where reason is not null
group by all order by exposure desc nulls last, reason

-- name: cet1_path
-- The band spans the range of cases. Later years are a choice of their own, since they are exploratory.
with cases as (
    select scenario as series, horizon_years as x, any_value(points) filter (where "case" = 'central') as y,
        min(points) as lower, max(points) as upper, max(last) as last
    from case_paths('marts.projection_cases') where points is not null and not is_event("case")
    group by scenario, horizon_years
)
select series, x, y, if(span = 1, lower, null) as lower, if(span = 1, upper, null) as upper,
    [in_years(least(10, last)) || ', with the range', in_years(least(10, last)), 'All years (exploratory)'][span] as "Show"
from cases, range(1, 4) as spans(span)
where if(span = 3, last > 10, x <= 10) order by span, series, x

-- name: loss_path
with paths as (
    select *, max(horizon_years) over () as last from marts.capital_path where cet1_ratio is null
)
select scenario as series, horizon_years as x, cumulative_climate_loss as y,
    [in_years(least(10, last)), 'All years (exploratory)'][span] as "Show"
from paths, range(1, 3) as spans(span)
where if(span = 2, last > 10, horizon_years <= 10) order by span, series, x

-- name: cet1_range
select scenario, range_name("case") as x, 'Within ' || in_years(period) as series, points as y
from lowest_points('marts.projection_cases') where points is not null and not is_event("case")
order by scenario, period, "case" <> 'central', y desc, x

-- name: loss_range
select scenario, range_name("case") as x, 'Within ' || in_years(period) as series, loss as y
from lowest_points('marts.projection_cases') where points is null and not is_event("case")
order by scenario, period, "case" <> 'central', y, x
