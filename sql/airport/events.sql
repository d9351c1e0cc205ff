-- Missed approaches, and the holds of aircraft that then landed here.

select event_time as time, end_time, kind, callsign, icao24, runway
from enriched.events
where airport_icao = $airport and event_time < $range_end
    and if(kind = 'holding', end_time > $range_start, detail = 'missed_approach' and event_time >= $range_start)
order by time, icao24, kind
