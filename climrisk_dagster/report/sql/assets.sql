-- Each gives a title and y, with a label for bars or an x for a line.

-- name: marts.merton_pd
select 'Mean one-year Merton PD, top sectors (basis points)' as title,
    sector as label, 1e4 * avg(pd) as y
from result group by sector order by y desc, label limit 10

-- name: marts.climate_pd
select 'Largest rises in the one-year PD, priced (basis points)' as title,
    scenario, issuer_id as label, 1e4 * (climate_pd - pd) as y
from result order by y desc, label limit 10

-- name: marts.sector_summary
select 'Rise in expected loss, top sectors (' || portfolio_currency || ')' as title,
    scenario, sector as label, stressed_el - el as y
from result order by y desc, label limit 10

-- name: marts.carbon_prices
select 'Carbon price (' || price_currency || ' a tonne)' as title,
    scenario, year as x, carbon_price as y
from result order by x

-- name: marts.credit_cycle
select 'The credit cycle Z; positive is good (standard deviations)' as title,
    year(period_end) + (month(period_end) - 1) / 12 as x, z as y
from result order by x

-- name: marts.economic_capital
select portfolio_name(portfolio, exposure) || ': economic capital, one factor (% of exposure)' as title,
    scenario, year as x, 100 * economic_capital / exposure as y
from result where model = 'one_factor'
qualify rank() over (order by portfolio_order(portfolio, exposure)) = 1
order by x

-- name: marts.carbon_tax_losses
select 'Loss in market value without pass-through, top sectors (portfolio currency)' as title,
    scenario, concat_ws(' ', sector, min(name)) as label, fsum(loss) as y
from result where tax_case = 'no_pass_through'
group by scenario, sector order by y desc, label limit 10

-- name: marts.mortgage_impact
select 'Change in expected loss in ' || year || ', best-estimate repairs (%)' as title,
    scenario, hazard as label, 100 * el_change as y
from result where behaviour = 'best_estimate' and is_material is not null
qualify year = max(year) over ()
order by y desc, label limit 10
