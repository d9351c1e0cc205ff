-- The rows that each minute's K-Means is fitted on: airborne, complete and plausible, so that
-- one garbled row cannot take a cluster. Sorted by value, so that arrival order cannot matter.

with plausible as (
    select minute_of(observation_time) as minute, icao24, velocity, baro_altitude, vertical_rate
    from formatted.flights
    where is_airborne(on_ground, velocity)
        and velocity <= $phases_max_velocity_mps
        and baro_altitude <= $phases_max_altitude_m
        and abs(vertical_rate) <= $phases_max_vertical_rate_mps
),

busy_minutes as (
    select minute from plausible
    group by minute
    having count(distinct icao24) >= $phases_min_aircraft
)

select minute::double as minute, velocity, baro_altitude, vertical_rate
from plausible
semi join busy_minutes using (minute)
order by minute, baro_altitude, velocity, vertical_rate
