-- What the isolation forest sees of the airborne rows that have all its inputs.

select
    icao24,
    observation_time,
    velocity,
    baro_altitude,
    vertical_rate,
    utc_hour(observation_time)::double as hour,
    utc_day_of_week(observation_time)::double as day_of_week
from formatted.flights
where is_airborne(on_ground, velocity)
    and velocity + baro_altitude + vertical_rate is not null
    and observation_time >= $range_start
    and observation_time < $range_end
