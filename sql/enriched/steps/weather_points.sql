-- Each reading of weather_readings.sql, with its point as a unit vector, for the search of the nearest.

select
    point::double as point,
    holds_from::double as holds_from,
    holds_until::double as holds_until,
    unit_x(weather_latitude, weather_longitude) as x,
    unit_y(weather_latitude, weather_longitude) as y,
    unit_z(weather_latitude) as z
from weather_readings
order by point, holds_from
