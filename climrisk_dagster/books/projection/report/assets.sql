-- name: marts.capital_path
select if(cet1_ratio is null, 'Cumulative climate loss', 'Change in the CET1 ratio (basis points)') as title,
    scenario, year as x, coalesce(1e4 * coalesce(from_losses + from_rwa, cet1_ratio_change), cumulative_climate_loss) as y
from result where horizon_years <= 10 order by x
