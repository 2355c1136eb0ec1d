-- name: warnings
select words(reason) as reason, count(distinct (record_id, scenario)) as count,
    min(concat_ws(': ', coalesce(record_id, scenario), detail)) as example, reason as _reason,
    if(has_several_methods, coalesce(method, 'All'), null) as method
from marts.warnings, (select count(distinct method) > 1 as has_several_methods from meta.tables)
group by all order by count desc, reason, method
