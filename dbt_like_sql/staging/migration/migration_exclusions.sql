select
    'position' as record_type,
    format('{}, row {}', source_file, source_row) as record_id,
    'negative_exposure' as reason,
    format('{} of {} in {} is a short position, and is left out', exposure, rating, portfolio) as detail,
    5 as rank
from {{ source('raw', 'rating_mixes') }}
where exposure < 0
{%- if built('rated_holdings') %}
union all select 'holding', * from {{ excluded('holdings') }}
union all select 'holding', * from {{ excluded('corporate_exposures') }}
union all select 'holding', * from {{ excluded('rated_holdings') }}
union all
{% include 'macros/other_classes.sql' %}
{%- endif %}
