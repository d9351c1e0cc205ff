-- A fresh report of an emergency from an aircraft in the air. Few positions have one, so events can follow them for hours.
--
-- time: observation_time
-- partition: day
-- rows_from: formatted.flights
-- look_back: 30m
-- uses: formatted/steps/fresh_codes
--
-- columns: icao24, observation_time, callsign, latitude, longitude from formatted.flights
-- column: code text: 7500, 7600, 7700, minfuel or downed, whether it is squawked or declared
-- column: is_repeat boolean: The report before had this code too; NULL without one in 15 minutes. Reports without a squawk do not count

select *, if(ms - lag(ms) over track <= $code_memory, lag(code) over track is not distinct from code, null) as is_repeat
from (from fresh_codes where coalesce(code, squawk) is not null)
window track as (partition by icao24 order by ms)
qualify code is not null
