-- The hours in which something happened at $airport, within those that are mounted; or with $is_open, their last week.
-- let: default_period = 7d

select epoch_ms(min(hour)) as "from", epoch_ms(max(hour)) + 3600000 as "to"
from (
    select hour from usage.airport_hours
    where airport_icao = $airport
    qualify not $is_open or epoch_ms(hour) > max(epoch_ms(hour)) over () - $default_period
)
having count(*) > 0
