-- The airline with most flights in progress.
-- Ties are kept.
--
-- columns: airline_icao, airline_name from usage.flights_in_progress
-- column: flights bigint: Its flights in progress
-- columns: as_of, flights_in_progress, flights_left_out from usage.indicator_coverage

with airlines as (
    select airline_icao, min(airline_name) as airline_name, count(*) as flights
    from usage.flights_in_progress
    where airline_icao is not null
    group by airline_icao
)

select *
from airlines
join usage.indicator_coverage on indicator = 'busiest_airline'
qualify flights = max(flights) over ()
