-- A cell's winds: the newest hour of each level, the highest first. `main` is the wind that most aircraft measured.

with newest as (
    select
        latitude, longitude, flight_level, aircraft,
        {
            hour: epoch_ms(hour)::double,
            "flightLevel": flight_level,
            direction: wind_direction,
            knots: round(wind_speed_kt),
            temperature: round(temperature_c),
            aircraft: aircraft
        } as wind
    from usage.winds_aloft
    where hour >= $range_start
    qualify hour = max(hour) over (partition by latitude, longitude, flight_level)
)

select
    latitude,
    longitude,
    arg_max(wind, (wind.knots is not null, aircraft, flight_level)) as main,
    list(wind order by flight_level desc) as levels
from newest
group by latitude, longitude
order by sum(aircraft) desc, latitude, longitude
limit $most
