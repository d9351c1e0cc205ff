-- The flight in progress with the longest route, airport to airport.
-- Routes that agree to the metre are tied.
--
-- columns: flight_id, callsign, airline_icao, origin_iata, destination_iata from usage.flights_in_progress
-- columns: distance_km from usage.flights_in_progress
-- columns: as_of, flights_in_progress, flights_left_out from usage.indicator_coverage

with measured as (
    select flight_id, callsign, airline_icao, origin_iata, destination_iata, distance_km
    from usage.flights_in_progress
)

select *
from measured
join usage.indicator_coverage on indicator = 'longest_flight'
qualify max(distance_km) over () - distance_km < 0.001
