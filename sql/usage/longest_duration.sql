-- The flight with the longest time from departure to arrival. Ties are kept.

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
