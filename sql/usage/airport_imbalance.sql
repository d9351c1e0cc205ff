-- The airport with the largest difference between outbound and inbound flights.
-- Ties are kept. A take-off that was seen counts only with a destination, as every airport would otherwise seem to empty.
--
-- column: airport_iata text: IATA code
-- column: airport_icao text: ICAO code
-- column: airport_name text: Name
-- column: outbound bigint: Flights in progress from it
-- column: inbound bigint: Flights in progress to it
-- column: imbalance bigint: The absolute difference
-- columns: as_of, flights_in_progress, flights_left_out from usage.indicator_coverage

with route_ends as (
    select origin_iata as iata, origin_icao as icao, origin_name as name, true as is_outbound
    from usage.flights_in_progress
    where no_route_reason is null
    union all
    select destination_iata, destination_icao, destination_name, false
    from usage.flights_in_progress
),

airports as (
    select
        min(iata) as airport_iata,
        min(icao) as airport_icao,
        min(name) as airport_name,
        count(*) filter (is_outbound) as outbound,
        count(*) filter (not is_outbound) as inbound,
        abs(outbound - inbound) as imbalance
    from route_ends
    where coalesce(iata, icao) is not null
    group by coalesce(iata, icao)
)

select *
from airports
join usage.indicator_coverage on indicator = 'airport_imbalance'
qualify imbalance = max(imbalance) over ()
