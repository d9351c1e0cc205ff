-- Per continent, the airline with most flights that start and end on it.
-- Ties are kept.
--
-- column: continent text: AF, AN, AS, EU, NA, OC or SA
-- columns: airline_icao, airline_name from usage.flights_in_progress
-- column: flights bigint: Its flights in progress
-- columns: as_of, flights_in_progress, flights_left_out from usage.indicator_coverage

with regional_airlines as (
    select origin_continent as continent, airline_icao, min(airline_name) as airline_name, count(*) as flights
    from usage.flights_in_progress
    where airline_icao is not null and origin_continent = destination_continent
    group by origin_continent, airline_icao
)

select *
from regional_airlines
join usage.indicator_coverage on indicator = 'regional_leaders'
qualify flights = max(flights) over (partition by continent)
