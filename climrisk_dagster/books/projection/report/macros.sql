-- Three and ten years lead, or the last horizon of a projection that ends sooner.
create or replace temp macro is_near(horizon, last) as horizon = least(3, last);
create or replace temp macro is_lead(horizon, last) as horizon in (least(3, last), least(10, last));
create or replace temp macro in_years(horizon) as horizon || if(horizon = 1, ' year', ' years');

-- An event is shown apart from the range of cases.
create or replace temp macro is_event(name) as name in ('sudden_repricing', 'severe_event');

-- A table of the projection, with the columns that a run of an earlier release lacks.
create or replace temp macro with_later_columns(name) as table
    from query_table(name)
    union all by name
    select
        null::double as from_losses, null::double as from_rwa, null::double as held_exposure,
        null::double as loss_without_macro, null::varchar as name, null::double as home_price_gap,
        null::double as price_index, null::varchar as sector_name, null::varchar as derived_from
    where false;

-- The whole bank in each case and year. Its change is in basis points, before earnings.
create or replace temp macro case_paths(cases) as table
    select
        scenario, "case", horizon_years, year, cumulative_climate_loss as loss,
        1e4 * coalesce(from_losses + from_rwa, cet1_ratio_change) as points,
        1e4 * from_losses as loss_points,
        1e4 * from_rwa as rwa_points,
        cet1_ratio - cet1_ratio_change + points / 1e4 as ratio,
        max(horizon_years) over () as last,
        max(horizon_years) over (partition by scenario) as own_last
    from with_later_columns(cases) where book = 'all';

-- Each case's lowest ratio, or without [bank] its largest loss, within three and within ten years.
create or replace temp macro lowest_points(cases) as table
    select paths.*, period
    from case_paths(cases) as paths,
        lateral (select distinct least(unnest([3, 10]), last) as period)
    where horizon_years between 1 and period and period <= own_last
    qualify row_number() over (
        partition by scenario, "case", period order by points, loss desc, horizon_years desc
    ) = 1;

-- The year of each scenario's headline.
create or replace temp macro headline_years(cases) as table
    select scenario, horizon_years from lowest_points(cases)
    where "case" = 'central' and period = least(3, last);

create or replace temp macro channel_name(key) as case key
    when 'carbon' then 'Carbon cost'
    when 'demand' then 'Lost demand for fossil fuel'
    when 'chronic' then 'Chronic warming'
    when 'acute' then 'Acute hazards'
    when 'macro' then 'The wider economy'
    when 'short_term' then 'Short-term sector shock'
    else words(key)
end;
create or replace temp macro range_name(key) as
    replace(replace(replace(words(key), 'pass through', 'pass-through'), 'lgd', 'LGD'), 'n off', 'n-off')
    .replace('Catch up', 'Catch-up');
create or replace temp macro group_name(label, name) as case
    when label = '(none)' then 'Not given'
    when regexp_full_match(label, '\([a-z ]+\)') then words(trim(label, '()'))
    else coalesce(name, label)
end;
create or replace temp macro pd_origin(source) as case source
    when 'own' then 'your own PD'
    when 'rating' then 'the rating'
    when 'merton' then 'the Merton PD'
    when 'distance' then 'the logit of the distance to default'
    when 'accounts' then 'the logit of the accounts'
    when 'regression' then 'the regression on the tape'
    else source
end;
create or replace temp macro reverse_words(outcome, multiple, price_gap, year, lowest_ratio) as case outcome
    when 'found' then format('{:.2f} times the price gap', multiple)
        || coalesce(format(' ({:,.0f} a tonne in {})', nullif(price_gap, 0), year), '')
    when 'without_price' then 'no carbon price at all'
    when 'breached_today' then 'nothing, as the ratio is there today'
    when 'no_price_gap' then 'no multiple (it has no gap)'
    else 'not even 100 times the gap' || coalesce(format(' (lowest ratio {:.2f}%)', 100 * lowest_ratio), '')
end;

-- A row for each search of the reverse stress: what it seeks, and what that takes.
create or replace temp macro reverse_searches(name) as table
    with searches as (
        from query_table(name)
        union all by name
        select
            null::double as price_gap, null::bigint as breach_year, null::double as lowest_ratio,
            null::double as requirement, null::double as requirement_multiple,
            null::varchar as requirement_outcome, null::double as requirement_price_gap,
            null::bigint as requirement_breach_year, null::double as requirement_lowest_ratio
        where false
    )
    select scenario, horizon_years, 1 as place, format('lose {:g} points', 100 * fall) as goal, multiple,
        reverse_words(outcome, multiple, price_gap, breach_year, lowest_ratio) as needed
    from searches
    union all
    select scenario, horizon_years, 2, 'reach the requirement', requirement_multiple,
        reverse_words(requirement_outcome, requirement_multiple, requirement_price_gap,
            requirement_breach_year, requirement_lowest_ratio)
    from searches where requirement is not null;

-- Of a dimension of the breakdown, the groups with the largest loss at the near horizon, and the rest.
create or replace temp macro largest_losses(breakdown, wanted) as table
    with groups as (
        select scenario, label, name, horizon_years, cumulative_climate_loss as loss
        from with_later_columns(breakdown) where dimension = wanted
        qualify is_lead(horizon_years, max(horizon_years) over (partition by scenario))
    ), ranks as (
        select scenario, label,
            row_number() over (partition by scenario order by arg_min(loss, horizon_years) desc, label) as place
        from groups group by scenario, label
    )
    select scenario, if(place > 8, 'All others together', group_name(label, name)) as x,
        in_years(horizon_years) as series, fsum(loss) as y
    from groups join ranks using (scenario, label)
    group by scenario, x, horizon_years order by scenario, horizon_years, min(place);

-- Sectors by what climate's own costs lose of their exposure at the near horizon, the highest first.
-- The wider economy hits every sector, and so says nothing of where the hot spots are.
create or replace temp macro hot_spots(breakdown) as table
    select *, row_number() over (partition by scenario order by loss_rate desc, name) as place
    from (
        select scenario, horizon_years, group_name(label, name) as name, exposure,
            exposure / sum(exposure) over (partition by scenario, horizon_years) as exposure_share,
            loss_without_macro as loss, loss_without_macro / nullif(exposure, 0) as loss_rate
        from with_later_columns(breakdown) where dimension = 'sector'
        qualify is_near(horizon_years, max(horizon_years) over ()) and min(label) over () <> max(label) over ()
    )
    where loss_rate > 1e-12;
