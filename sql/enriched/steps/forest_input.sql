-- What the isolation forest sees of each row of the range, in the order of formatted.flights.
-- It scores only the airborne rows that have all its inputs. The others are given no velocity.

select
    icao24,
    observation_time,
    if(is_airborne(on_ground, velocity) and baro_altitude + vertical_rate is not null, velocity, null) as velocity,
    baro_altitude,
    vertical_rate,
    utc_hour(observation_time)::double as hour,
    utc_day_of_week(observation_time)::double as day_of_week
from formatted.flights
where observation_time >= $range_start and observation_time < $range_end
