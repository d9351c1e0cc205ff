-- The same as lines. A day is named where it or its clocks change, and the weather where it differs from the line before.

select
    case
        when strftime(time, '%z') != strftime(lag(time) over told, '%z') then strftime(time, '%A %-d %B %Y, after the change to UTC%z')
        when time::date is distinct from lag(time::date) over told then strftime(time, '%A %-d %B %Y')
    end as day,
    if(kind = 'unseen', '', strftime(time::timestamp, '%H:%M')) as clock,
    concat_ws(' ', text, nullif(weather, last_value(weather ignore nulls) over (told rows between unbounded preceding and 1 preceding))) as text
from usage.stories
window told as (order by sequence, time, kind, text)
order by sequence, time, kind, stories.text
