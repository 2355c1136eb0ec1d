-- name: headline
-- A run of an earlier release has no split, and its change includes any retained earnings.
with paths as (
    select *, coalesce(from_losses + from_rwa, cet1_ratio_change) as change
    from (from marts.capital_path union all by name select null::double as from_losses, null::double as from_rwa)
    where horizon_years between 1 and 3
)
select 'projection' as book, scenario, 'headline' as part, 1e4 * change as cet1_change_bp,
    1e4 * from_losses as from_losses_bp, 1e4 * from_rwa as from_rwa_bp
from paths
qualify row_number() over (partition by scenario order by change, horizon_years desc) = 1

-- name: projection
select 'projection' as book, scenario, horizon_years || ' years' as part,
    totals.cumulative_climate_loss, provisions, totals.rwa, 100 * cet1_ratio as cet1_ratio_pct
from marts.projection as totals join marts.capital_path using (scenario, horizon_years)
where totals.book = 'all' and horizon_years in (3, 10)

-- name: projection_channels
select 'projection' as book, scenario, '3 years, channel ' || channel as part, cumulative_climate_loss
from marts.projection_channels as channels where channels.book = 'all' and horizon_years = 3

-- name: projection_cases
select 'projection' as book, scenario, '3 years, case ' || "case" as part, cumulative_climate_loss
from marts.projection_cases as cases where cases.book = 'all' and horizon_years = 3 and "case" <> 'central'

-- name: reverse_stress
select 'projection' as book, scenario, horizon_years || ' years' as part, multiple as reverse_stress_multiple
from marts.reverse_stress
