-- Per continent, the airline with most flights that start and end on it. Ties are kept.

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
