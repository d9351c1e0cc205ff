-- One of the three aircraft types that a country's airlines are flying most.
--
-- columns: airline_country from usage.flights_in_progress
-- column: rank integer: From 1; types with as many flights share a rank
-- columns: aircraft_code from usage.flights_in_progress
-- column: flights bigint: Its flights in progress
-- columns: as_of, flights_in_progress, flights_left_out from usage.indicator_coverage

with ranked_types as (
    select
        airline_country,
        aircraft_code,
        count(*) as flights,
        rank() over (partition by airline_country order by count(*) desc) as rank
    from usage.flights_in_progress
    where airline_country is not null and aircraft_code is not null
    group by airline_country, aircraft_code
)

select *
from ranked_types
join usage.indicator_coverage on indicator = 'top_models'
where rank <= $routes_top_models
