-- Each aircraft's latest row.

select *
from enriched.flights_weather
semi join (
    select icao24, max(observation_time) as observation_time from enriched.flights_weather group by icao24
) using (icao24, observation_time)
