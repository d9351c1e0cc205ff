-- A step of a replay that has data: the time of its newest row, and how many aircraft it has.

select max(epoch_ms(observation_time)) as time, count(distinct icao24) as aircraft
from enriched.flights_weather
where is_aircraft(category)
group by ceil(epoch_ms(observation_time) / $step_ms)
order by time
