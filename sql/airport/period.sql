-- The hours in which something happened at $airport, within those that are mounted; or with $is_open, their last week.
-- let: default_period = 7d

select min(hour) as first_hour, max(hour) as last_hour
from (
    select hour from usage.airport_hours
    where airport_icao = $airport
    qualify not $is_open or epoch_ms(hour) > max(epoch_ms(hour)) over () - $default_period
)
