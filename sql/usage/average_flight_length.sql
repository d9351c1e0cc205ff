-- Per continent of origin, the mean length of the routes being flown.
--
-- column: continent text: AF, AN, AS, EU, NA, OC or SA
-- column: distance_km double (km): Mean route length
-- column: flights bigint: Its flights in progress
-- columns: as_of, flights_in_progress, flights_left_out from usage.indicator_coverage

with continents as (
    select origin_continent as continent, avg(distance_km) as distance_km, count(*) as flights
    from usage.flights_in_progress
    where origin_continent is not null and distance_km is not null
    group by origin_continent
)

select *
from continents
join usage.indicator_coverage on indicator = 'average_flight_length'
