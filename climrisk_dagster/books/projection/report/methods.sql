-- name: bridge
with pairs as (
    select holding_id, inputs.exposure, base_pd, inputs.start_pd, capital.el, capital.rwa, start_rwa,
        coalesce(if(inputs.start_pd = 1, coalesce(elbe, inputs.lgd), inputs.start_pd * inputs.lgd), 0)
            * inputs.exposure as start_el,
        case
            when kind = 'shares' then 'Shares, which only the projection holds'
            when base_pd is null and inputs.start_pd is null then 'Held with no PD, by the projection alone'
            when base_pd is null then 'Only the projection has a PD, from ' || pd_origin(inputs.pd_source)
            when abs(base_pd - inputs.start_pd) > 1e-12
                then 'From ' || pd_origin(capital.pd_source) || ' to ' || pd_origin(inputs.pd_source)
            when abs(start_rwa - capital.rwa) > 1e-9 * inputs.exposure
                then 'From the IRB formula to the loan''s own approach, RWA or supporting factor'
        end as step
    from marts.projection_inputs as inputs
    join (
        select holding_id, start_rwa from marts.holding_projection
        semi join (
            select scenario, horizon_years from marts.holding_projection order by all limit 1
        ) using (scenario, horizon_years)
    ) using (holding_id)
    join (
        from marts.corporate_capital where scenario = (select min(scenario) from marts.corporate_capital)
    ) as capital using (holding_id)
), steps as (
    select 1 as place, 'The corporate book before stress' as step, count(*) as holdings,
        fsum(exposure) as exposure, null as pd_before, null as pd_after, fsum(el) as el, fsum(rwa) as rwa
    from pairs where base_pd is not null
    union all
    select 2, step, count(*), fsum(exposure), weighted_avg(base_pd, exposure), weighted_avg(start_pd, exposure),
        fsum(start_el - coalesce(el, 0)), fsum(start_rwa - coalesce(rwa, 0))
    from pairs where step is not null group by step
    union all
    select 3, 'The projection today', count(*), fsum(exposure), null, null, fsum(start_el), fsum(start_rwa)
    from pairs
)
select * exclude (place) from steps
where exists (from pairs where base_pd is not null and step is not null) order by place, exposure desc, step
