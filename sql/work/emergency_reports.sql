-- A fresh report of an emergency from an aircraft in the air. Few positions have one, so events can follow them for hours.
--
-- time: observation_time
-- partition: day
-- rows_from: formatted.flights
-- look_back: 30m
-- let: memory = 15m
--
-- columns: icao24, observation_time, callsign, latitude, longitude from formatted.flights
-- column: code text: 7500, 7600, 7700, minfuel or downed, whether it is squawked or declared
-- column: is_repeat boolean: The report before had this code too; NULL without one in 15 minutes. Reports without a squawk do not count

with reports as (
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
        and ms - lag(epoch_ms(observation_time)) over track <= $memory
    ) is not true
)

select *, if(ms - lag(ms) over track <= $memory, lag(code) over track is not distinct from code, null) as is_repeat
from (from reports where coalesce(code, squawk) is not null)
window track as (partition by icao24 order by ms)
qualify code is not null
