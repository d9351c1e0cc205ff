-- A reason for which an indicator left flights out.
-- A flight that lacks several things counts under the first.
--
-- kind: view
--
-- column: indicator text: Its table in usage
-- column: reason text: What the flights lack, such as no listed route
-- column: flights bigint: How many it left out for that reason

with lacking as (
    select
        *,
        if(airline_icao is null, 'no airline', null) as airline,
        case
            when no_route_reason is not null then no_route_reason
            when route_source is null then 'no route'
            when coalesce(origin_iata, origin_icao) is null then 'no origin'
            when coalesce(destination_iata, destination_icao) is null then 'no destination'
        end as route,
        if(distance_km is null, coalesce(route, 'an airport without a position'), null) as distance
    from usage.flights_in_progress
),

reasons as (
    select
        airline as busiest_airline,
        coalesce(
            airline,
            if(origin_continent is null or destination_continent is null, coalesce(route, 'an airport without a continent'), null)
        ) as regional_leaders,
        distance as longest_flight,
        case
            when duration_minutes is not null then null
            when departure_time is null and is_tracked then 'take-off not seen'
            when departure_time is null then 'no departure time'
            when is_tracked then 'only just taken off'
            when arrival_time is null then 'no arrival time'
            else 'an arrival that is not after the departure'
        end as longest_duration,
        coalesce(distance, if(origin_continent is null, coalesce(route, 'an airport without a continent'), null))
            as average_flight_length,
        case
            when manufacturer is not null then null
            when aircraft_code is null then 'no aircraft type'
            else 'a type without a known maker'
        end as top_manufacturer,
        case
            when aircraft_code is null then 'no aircraft type'
            when airline_country is null then coalesce(airline, 'an airline without a country')
        end as top_models,
        coalesce(no_route_reason, if(route_source is null, route, null)) as airport_imbalance
    from (select *, route_source in ('observed', 'listed') or no_route_reason is not null as is_tracked from lacking)
)

select indicator, reason, count(*) as flights
from (unpivot reasons on columns(*) into name indicator value reason)
group by indicator, reason
