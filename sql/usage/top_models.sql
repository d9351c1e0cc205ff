-- The aircraft types that each country's airlines are flying most. Tied types share a rank.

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
