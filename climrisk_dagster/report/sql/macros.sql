create or replace temp macro words(key) as
    upper(key[1]) || replace(replace(key, 'non_', 'non-')[2:], '_', ' ');
create or replace temp macro grade_order(grade) as
    list_position(['AAA', 'AA', 'A', 'BBB', 'BB', 'B', 'CCC', 'D'], grade);
create or replace temp macro model_name(key) as
    if(key = 'pca', 'Principal components', 'One factor');
create or replace temp macro case_name(key) as
    if(key = 'pass_through', 'With pass-through', 'No pass-through');
create or replace temp macro hazard_name(key) as if(key = 'all', 'All together', words(key));
create or replace temp macro period_start(last_day, months) as
    strftime(last_day::date + 1 - to_months(months::int), '%Y-%m-%d');

-- The paper's two portfolios, unless a mix of the project has taken the name.
create or replace temp macro is_illustration(portfolio, exposure) as
    portfolio in ('high_yield', 'investment_grade') and abs(exposure - 2000) < 1e-6;
-- The holdings come first, then the project's mixes from the largest down, then the illustrations.
create or replace temp macro portfolio_order(portfolio, exposure) as
    (portfolio <> 'holdings', is_illustration(portfolio, exposure), -exposure, portfolio);
create or replace temp macro portfolio_name(portfolio, exposure) as case
    when portfolio = 'holdings' then 'Rated holdings'
    when is_illustration(portfolio, exposure) then words(portfolio) || ' (illustration)'
    else portfolio
end;

-- Whether a mortgage effect is material. `gap` is the exposure on which it was not wholly measured.
create or replace temp macro materiality(is_material, is_material_ead_held, gap) as case
    when is_material is null then 'not measured'
    when is_material_ead_held then 'yes'
    when is_material then 'with repair loans'
    when gap > 0 then 'unknown'
    else 'no'
end;
