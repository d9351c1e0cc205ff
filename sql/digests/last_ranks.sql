-- How far each aircraft's ranks have come in the hour.

select icao24, max(observation_time) as observation_time, max(observation_rank) as observation_rank
from enriched.flight_features
group by icao24
