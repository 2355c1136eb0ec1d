-- name: channels
select scenario, channel_name(channel) || if(cumulative_climate_loss is null, ': not measured', '') as x,
    in_years(horizon_years) as series, cumulative_climate_loss as y
from marts.projection_channels where book = 'all'
qualify is_lead(horizon_years, max(horizon_years) over (partition by scenario))
order by scenario, horizon_years,
    list_position(['carbon', 'demand', 'chronic', 'acute', 'macro'], channel)

-- name: stages
with totals as (
    select scenario, horizon_years, max(horizon_years) over () as last,
        stage1_exposure as "Stage 1", stage2_exposure as "Stage 2", stage3_exposure as "Stage 3",
        exposure - stage1_exposure - stage2_exposure - stage3_exposure as unstaged,
        if(unstaged > 1e-9 * exposure, unstaged, null) as "Shares and fair value",
        provisions as "Their provisions"
    from marts.projection where book = 'all'
)
select scenario, measure, in_years(least(3, max(last))) as _near, in_years(least(10, max(last))) as _far,
    max(amount) filter (where horizon_years = 0) as today,
    max(amount) filter (where is_near(horizon_years, last)) as near,
    max(amount) filter (where horizon_years = least(10, last) and last > 3) as far
from (
    unpivot totals on columns(* exclude (scenario, horizon_years, last, unstaged))
    into name measure value amount
)
group by scenario, measure order by scenario, measure = 'Their provisions', measure like 'Sh%', measure

-- name: hot_spots
select scenario, name, exposure, exposure_share, loss, loss_rate, in_years(horizon_years) as _near
from hot_spots('marts.projection_breakdown') where place <= 20 order by scenario, place

-- name: classes
select scenario, words(label) as x, in_years(horizon_years) as series, cumulative_climate_loss as y
from marts.projection_breakdown where dimension = 'exposure_class'
qualify is_lead(horizon_years, max(horizon_years) over (partition by scenario))
    and min(label) over () <> max(label) over ()
order by scenario, horizon_years, y desc, x

-- name: price_gap
select distinct scenario as series, year as x, home_price_gap as y
from with_later_columns('marts.projection_drivers') semi join scenarios_run using (scenario)
where home_price_gap is not null and horizon_years <= 10 order by series, x

-- name: price_indices
select distinct price_index from with_later_columns('marts.projection_drivers')
where price_index is not null order by price_index

-- name: sectors
from largest_losses('marts.projection_breakdown', 'sector')

-- name: countries
from largest_losses('marts.projection_breakdown', 'country')
qualify min(x) over () <> max(x) over ()

-- name: borrowers
-- Holdings are stored at some horizons only, of which those nearest to three and ten years are shown.
with horizons as (
    select arg_min(horizon_years, (abs(horizon_years - 3), horizon_years)) as near,
        arg_min(horizon_years, (abs(horizon_years - 10), horizon_years)) as far
    from (select distinct horizon_years from marts.holding_projection)
), losses as materialized (
    select scenario, issuer_id, fsum(cumulative_climate_loss) as loss
    from marts.holding_projection where horizon_years = (select near from horizons)
    group by scenario, issuer_id having loss > 0
), largest as (
    from losses
    join (select scenario, max(loss, 100)[-1] as least from losses group by scenario) using (scenario)
    where loss >= least
    qualify row_number() over (partition by scenario order by loss desc, issuer_id) <= 100
), losers as (
    select scenario, issuer_id, in_years(any_value(near)) as _near, in_years(any_value(far)) as _far,
        min(holding_id) as holding_id,
        fsum(exposure) filter (horizon_years = near) as exposure,
        weighted_avg(start_pd, if(horizon_years = near, exposure, null)) as start_pd,
        weighted_avg(pd, if(horizon_years = near, exposure, null)) as near_pd,
        fsum(cumulative_climate_loss) filter (horizon_years = near) as near_loss,
        fsum(cumulative_climate_loss) filter (horizon_years = far and far > near) as far_loss
    from marts.holding_projection semi join largest using (scenario, issuer_id), horizons
    group by scenario, issuer_id
)
select losers.* exclude (holding_id), name, coalesce(sector_name, sector) as sector,
    if(estimated, 'estimated', 'reported') as basis
from losers join with_later_columns('marts.projection_inputs') using (holding_id)
order by row_number() over (partition by scenario order by near_loss desc, losers.issuer_id), scenario

-- name: books
select scenario, words(book) as book, if(horizon_years = 0, 'Today', 'In ' || in_years(horizon_years)) as horizon,
    pd, cumulative_climate_loss as loss, rwa
from marts.projection where book <> 'all'
qualify (horizon_years = 0 or is_lead(horizon_years, max(horizon_years) over (partition by scenario)))
    and min(projection.book) over () <> max(projection.book) over ()
order by scenario, book, horizon_years

-- name: reverse
with searches as (
    select *, min(horizon_years) over () as soonest, max(horizon_years) over () as latest
    from reverse_searches('marts.reverse_stress')
)
select scenario as key, words(goal) as goal, in_years(max(soonest)) as _near, in_years(max(latest)) as _far,
    max(needed) filter (where horizon_years = soonest) as near,
    max(needed) filter (where horizon_years = latest and latest > soonest) as far
from searches group by scenario, searches.goal, place order by place, min(multiple) nulls last, scenario

-- name: cases
select scenario, range_name("case") as name,
    case "case"
        when 'central' then 'Nothing'
        when 'no_pass_through' then 'Companies pass none of the carbon cost on to their customers'
        when 'high_pass_through' then 'Every company passes most of it on (projection.high_pass_through)'
        when 'no_abatement' then 'Nobody cuts emissions, so every tonne pays the price'
        when 'structural' then 'Costs come off the value of the assets, and so off the distance to default'
        when 'sudden_repricing' then 'As structural, and the costs of the coming years are priced in at once'
        when 'stressed_lgd' then 'The loss given default rises with the PD'
        when 'run_off' then 'Nothing that matures or defaults is replaced'
        when 'severe_event' then 'Every site and home takes a severe damage in the first year'
        when 'catch_up' then 'The world also makes up the rise in the carbon price that it has missed'
        when 'balance_sheet' then 'A PD moves with the debt and profit of the accounts, not with lost earnings'
        when 'point_in_time' then 'The whole rise in a PD reaches the IRB formula'
    end || if(is_event("case"), '. It is an event, and not in the range', '') as change,
    in_years(least(3, max(last))) as _near, in_years(least(10, max(last))) as _far,
    max(loss) filter (where is_near(period, last)) as near_loss,
    max(loss) filter (where period > 3) as far_loss,
    max(points) filter (where is_near(period, last)) as near_points,
    max(points) filter (where period > 3) as far_points
from lowest_points('marts.projection_cases') group by scenario, "case"
order by scenario, "case" <> 'central', is_event("case"), near_points desc, near_loss, name

-- name: estimates
select words(book) as book,
    case figure
        when 'start_pd' then 'Start PD' when 'scope1' then 'Scope 1' when 'scope2' then 'Scope 2'
        when 'rwa' then 'RWA today' when 'gas' then 'Energy use'
        else words(figure)
    end as figure,
    case
        when estimates.figure = 'start_pd' then words(pd_origin(source))
        when source = 'own_use' then 'Its own, on a usual floor area'
        when estimates.figure = 'gas' then 'Usual use, by ' || case source
            when 'neither' then 'neither label nor area' else replace(source, '_', ' ')
        end
        when source = 'unit' then 'Nothing: only ratios count'
        when source = 'margin' then 'An assumed margin'
        when source = 'formula' then 'The formula, for want of the bank''s own'
        when source = 'no_industry' then 'Nothing: it has no known industry'
        when source = 'default' then 'A usual figure'
        when source = 'missing' then 'Nothing: it counts as 0'
        when source = 'industry' then 'The industry''s intensity'
        when source = 'built-in' then 'The built-in names (model-labelled)'
        when source = 'fitted' then 'The Merton fit'
        when source = 'unknown' then 'Nothing: general defaults'
        else 'Its ' || replace(source, '_', ' ')
    end as source,
    share
from marts.projection_estimates as estimates
where estimated and estimates.figure not in ('any', 'pcaf_score') order by book, share desc, figure, source

-- name: unprojected
select words(status) as status, words(reason) as reason, count(*) as holdings, fsum(exposure) as exposure,
    min(holding_id || ': ' || detail) as example
from marts.projection_inputs where reason is not null
group by all order by exposure desc nulls last, reason
