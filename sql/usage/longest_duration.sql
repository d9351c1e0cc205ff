-- The flight in progress with the longest time from departure to arrival.
-- Ties are kept.
--
-- columns: flight_id, callsign, airline_icao, origin_iata, destination_iata from usage.flights_in_progress
-- columns: departure_time, arrival_time, duration_minutes from usage.flights_in_progress
-- columns: as_of, flights_in_progress, flights_left_out from usage.indicator_coverage

with timed as (
    select
        flight_id, callsign, airline_icao, origin_iata, destination_iata,
        departure_time, arrival_time, duration_minutes
    from usage.flights_in_progress
)

select *
from timed
join usage.indicator_coverage on indicator = 'longest_duration'
qualify duration_minutes = max(duration_minutes) over ()
