create macro words(key) as upper(key[1]) || replace(key[2:], '_', ' ');
create macro grade_order(grade) as
    list_position(['AAA', 'AA', 'A', 'BBB', 'BB', 'B', 'CCC', 'D'], grade);
create macro model_name(key) as if(key = 'pca', 'Principal components', 'One factor');
create macro case_name(key) as if(key = 'pass_through', 'With pass-through', 'No pass-through');
create macro hazard_name(key) as if(key = 'all', 'All together', words(key));
create macro period_start(last_day, months) as
    strftime(last_day::date + 1 - to_months(months::int), '%Y-%m-%d');
create table scenarios_run (scenario varchar);
