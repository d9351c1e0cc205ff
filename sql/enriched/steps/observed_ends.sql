-- An end of a flight whose position on the other side is on an airport's ground, and the runway under that position.
-- uses: enriched/steps/ground_ends
-- uses: enriched/steps/flight_ends

select flight.icao24, flight.ms, kind, airport_icao, coalesce(rolls_on, if(kind = 'takeoff', waits_on, null)) as under
from flight_ends as flight
join ground_ends as ground on ground.icao24 = flight.icao24 and ground.ms = ground_ms
