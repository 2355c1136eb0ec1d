with totals as (
    select
        coalesce(book, 'all') as book,
        label as "case",
        horizon_years,
        year,
        {% include 'macros/projection_measures.sql' %}
    from {{ ref('projection_totals') }} as totals
    where part = 'case'
    group by label, horizon_years, year, rollup (totals.book)
),

bank as (
    select book, "case", horizon_years, cumulative_climate_loss, floored.rwa_change
    from totals
    inner join {{ ref('bank_rwa') }} as floored using (book, "case", horizon_years)
),

ratios as (
    select
        book,
        "case",
        horizon_years,
        {% include 'macros/projection_ratio.sql' %},
        {% include 'macros/projection_split.sql' %}
    from bank
)

select * exclude (cet1) from totals inner join ratios using (book, "case", horizon_years)
