-- The points of weather_readings.sql as unit vectors, once for each spell: a period in which each of the point's
-- readings holds until the next.
-- uses: enriched/steps/weather_readings

with readings as (
    select
        point,
        weather_latitude as latitude,
        weather_longitude as longitude,
        holds_from,
        holds_until,
        coalesce(holds_from > lag(holds_until) over (partition by point order by holds_from), true) as starts_spell
    from weather_readings
)

select
    point,
    latitude,
    unit_x(latitude, longitude) as x,
    unit_y(latitude, longitude) as y,
    unit_z(latitude) as z,
    min(holds_from) as starts,
    max(holds_until) as ends
from (select *, count_if(starts_spell) over (partition by point order by holds_from) as spell from readings)
group by point, latitude, longitude, spell
