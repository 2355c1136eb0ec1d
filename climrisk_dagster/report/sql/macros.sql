create macro words(key) as upper(key[1]) || replace(key[2:], '_', ' ');
create macro grade_order(grade) as
    list_position(['AAA', 'AA', 'A', 'BBB', 'BB', 'B', 'CCC', 'D'], grade);
create table scenarios_run (scenario varchar);
