-- An end of a flight whose position on the other side is on an airport's ground, and the runway under that position.
-- uses: enriched/steps/ground_ends
-- uses: enriched/steps/flight_ends
--
-- let: apron_m = 1000: what stands further from the runways has taxied there, or it is a helicopter outside the airport
-- let: taxi_mps = 10
-- let: slow_flight_mps = 55: a faster aircraft is no helicopter about to stop, and may have used a runway that is not listed

select flight.icao24, flight.ms, kind, airport_icao, coalesce(rolls_on, if(kind = 'takeoff', waits_on, null)) as under
from flight_ends as flight
join ground_ends as ground on ground.icao24 = flight.icao24 and ground.ms = ground_ms
where runway_distance_m <= $apron_m or not (
    -- Category 8 is a rotorcraft.
    category is not distinct from 8
    or (speed < $slow_flight_mps and airline_code(callsign) is null and runway_distance_m > $taxi_mps * abs(ground_ms - flight.ms) / 1000)
)
