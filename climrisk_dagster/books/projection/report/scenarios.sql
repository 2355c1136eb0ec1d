-- name: names
-- The projection has every scenario of the other books, and the short-term ones too.
select scenario, coalesce(any_value(scenario_name), scenario) as name
from marts.projection_drivers group by scenario order by scenario

-- name: bases
select distinct scenario, derived_from as base
from with_later_columns('staging.projection_scenarios') where derived_from is not null
