-- The new reports of the aircraft that signal an emergency in the range, each with its `code`, if it gives one in the air.
-- A report is new whenever the aircraft was newly heard, whether or not its position has moved.
--
-- let: code_memory = 15m: reports further apart say nothing of each other

select
    icao24, observation_time, callsign, latitude, longitude, squawk, emergency,
    epoch_ms(observation_time) as ms,
    if(is_airborne(on_ground, velocity), emergency_of(squawk, emergency), null) as code
from formatted.flights
semi join (
    from formatted.flights
    where emergency_of(squawk, emergency) is not null and observation_time >= $range_start and is_aircraft(category)
) using (icao24)
window track as (partition by icao24 order by observation_time)
qualify (
    greatest(last_contact, time_position) = lag(greatest(last_contact, time_position)) over track
    and ms - lag(epoch_ms(observation_time)) over track <= $code_memory
) is not true
