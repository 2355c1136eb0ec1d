-- name: warnings
select words(reason) as reason, count(distinct (record_id, scenario)) as count,
    min(concat_ws(': ', coalesce(record_id, scenario), detail)) as example, reason as _reason
from marts.warnings group by all order by count desc, reason

-- name: mortgages
select if(kind = 'default', 'Assumed', words(kind)) as kind,
    if(subject = 'loans', 'Loans', words(subject)) as subject, loans, detail
from marts.mortgage_assumptions as own
order by own.kind <> 'not_measured', own.kind, assumption, subject

-- name: paths
select 'Carbon price' as variable, model, region, count(distinct scenario) as scenarios
from staging.scenario_prices semi join scenarios_run using (scenario) group by all
union all
select if(variable = 'gdp', 'GDP', 'Warming'), model, region, count(distinct scenario)
from staging.scenario_macro semi join scenarios_run using (scenario) group by all
order by all
