-- name: footprint
select sector as x, financed_emissions as y, (
    select floor(1e3 * covered_exposure / exposure + 1e-9) / 1e3
    from marts.carbon_footprint where is_total
) as _covered, _pcaf
from marts.carbon_footprint, (
    select concat_ws(' ',
        format('PCAF''s data quality score is {:.1f}, where 1 is best and 5 worst.', mean_data_quality),
        format('Scope 3 is apart: {:,.0f} tonnes, on the {:.1f}% of exposure that reports it.',
            financed_scope3, 100 * scope3_exposure / exposure),
        format('{:.1f}% of exposure is to issuers held above their value, whose own emissions are the cap.',
            100 * nullif(overheld_exposure, 0) / exposure)
    ) as _pcaf
    from (
        from marts.carbon_footprint union all by name  -- an earlier version's run lacks these
        select null::double as mean_data_quality, null::double as financed_scope3,
            null::double as scope3_exposure, null::double as overheld_exposure
    ) where is_total
)
where not is_total and financed_emissions is not null order by y desc, x limit 12
