-- name: has_news
-- Beside the projection, a method that stressed nothing would only seem to contradict it.
select 1 from staging.holding_pds, (from marts.projection limit 1)
where stress_source <> 'none' or exists (from marts.merton_pd) limit 1

-- name: has_news
select 1

-- name: pricing
select scenario as x, series, y
from (
    select scenario, stressed_el, stressed_el / nullif(el, 0) - 1 as "Priced",
        stressed_el_unpriced / nullif(el, 0) - 1 as "Unpriced"
    from marts.scenario_summary
) unpivot (y for series in ("Priced", "Unpriced"))
order by stressed_el desc, x, series

-- name: sector_el
select scenario, sector as x, series, y
from (
    select scenario, sector, stressed_el - el as rise, rise as "Priced",
        stressed_el_unpriced - el as "Unpriced"
    from marts.sector_summary
    qualify row_number() over (partition by scenario order by rise desc nulls last, sector) <= 12
) unpivot (y for series in ("Priced", "Unpriced"))
order by scenario, rise desc, x, series

-- name: sector_pd
with changes as (
    select scenario, sector, 1e4 * (mean_stressed_pd - mean_base_pd) as z,
        max(z) over (partition by sector) as highest
    from marts.sector_summary where mean_base_pd is not null
)
select scenario as x, sector as y, z
from changes join marts.scenario_summary using (scenario)
qualify dense_rank() over (order by highest desc, sector) <= 15
order by highest desc, y, stressed_el desc, x

-- name: rating_pd
with changes as (
    select scenario, rating, 1e4 * (mean_stressed_pd - mean_base_pd) as z, mean_base_pd as base,
        assessed_exposure as size,
        list_position(
            ['AAA', 'AA', 'A', 'BBB', 'BAA', 'BB', 'BA', 'B', 'CCC', 'CAA', 'CC', 'CA', 'C', 'D'],
            rtrim(upper(rating), '+-123')
        ) as grade,
        case when rating[-1] in ('+', '1') then 1 when rating[-1] in ('-', '3') then 3 else 2 end
            as notch
    from marts.rating_summary where mean_base_pd is not null
)
select scenario as x, rating as y, z
from changes join marts.scenario_summary using (scenario)
qualify dense_rank() over (order by size desc, rating) <= 25
order by grade nulls last, notch, rating = 'unrated', base, y, stressed_el desc, x

-- name: term
with weights as (
    select scenario, issuer_id, assessed_exposure as weight from marts.issuer_summary
    where assessed_exposure > 0
), means as (
    select scenario, year, horizon_years,
        fsum(weight * (climate_pd - pd)) / fsum(weight) as "Priced",
        fsum(weight * (climate_pd_unpriced - pd)) / fsum(weight) as "Unpriced"
    from marts.pd_term_structure join weights using (scenario, issuer_id)
    where climate_pd is not null and climate_pd_unpriced is not null group by all
)
select scenario as series, year as x, 100 * y as y, "Carbon cost",
    format('{}: the {}-year horizon', year, horizon_years::int) as label,
    min(year) over () as _first
from means unpivot (y for "Carbon cost" in ("Priced", "Unpriced"))
order by "Carbon cost", series, x

-- name: methods
-- Each method is set against the Merton PD of the same issuers, as some have no EBITDA.
with pds as (
    select scenario, pd, assessed_exposure as weight,
        climate_pd as "Carbon shocks, priced", climate_pd_unpriced as "Carbon shocks, unpriced",
        asset_shock_pd as "One year's cost off assets", drift_drag_pd as "One year's drag on drift",
        ebitda_shock_pd as "Lasting cut in EBITDA", tax_shock_pd as "Whole discounted tax",
        nature_pd as "Loss of nature's services"
    from marts.pd_channels join marts.issuer_summary using (scenario, issuer_id)
    where assessed_exposure > 0
)
select scenario, method, count(*) as issuers, fsum(weight * pd) / fsum(weight) as before,
    fsum(weight * value) / fsum(weight) as after, 1e4 * (after - before) as change
from (unpivot pds on columns(* exclude (scenario, pd, weight)) into name method value value)
group by scenario, method order by scenario, change desc, method

-- name: merton
select sector as x, 1e4 * avg(pd) as y from marts.merton_pd
group by sector order by y desc, x limit 12

-- name: calibrated
select issuer_id, name, sector, asset_volatility, distance_to_default, pd
from marts.merton_pd order by pd desc, issuer_id
