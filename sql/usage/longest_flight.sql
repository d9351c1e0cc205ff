-- The flight with the longest route, airport to airport. Routes that agree to the metre are tied.

with measured as (
    select flight_id, callsign, airline_icao, origin_iata, destination_iata, distance_km
    from usage.flights_in_progress
)

select *
from measured
join usage.indicator_coverage on indicator = 'longest_flight'
qualify max(distance_km) over () - distance_km < 0.001
