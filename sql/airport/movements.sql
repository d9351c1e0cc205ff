-- Every take-off and landing.

select movement_time as time, kind, callsign, icao24, runway, confidence, flight_category, headwind_kt, crosswind_kt
from enriched.movements
where airport_icao = $airport and movement_time >= $range_start and movement_time < $range_end
order by time, icao24, kind
