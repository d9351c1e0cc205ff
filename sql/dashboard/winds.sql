-- A cell's winds, the highest first. Of every 5,000 ft it has the level that most aircraft measured, in that level's newest hour.
-- `main` is the one that most measured of them all.

with newest as (
    select *, (wind_speed_kt is not null, aircraft, flight_level) as trust
    from usage.winds_aloft
    where hour >= $range_start
    qualify hour = max(hour) over (partition by latitude, longitude, flight_level)
),

bands as (
    select
        latitude, longitude, flight_level, aircraft, trust,
        {
            hour: epoch_ms(hour)::double,
            "flightLevel": flight_level,
            direction: wind_direction,
            knots: wind_speed_kt,
            temperature: temperature_c,
            aircraft: aircraft
        } as wind
    from newest
    qualify row_number() over (partition by latitude, longitude, flight_level // 50 order by trust desc) = 1
)

select latitude, longitude, arg_max(wind, trust) as main, list(wind order by flight_level desc) as levels
from bands
group by latitude, longitude
order by sum(aircraft) desc, latitude, longitude
limit $most
