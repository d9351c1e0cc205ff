-- An indicator and the flights that it left out, also when it has no answer.
--
-- kind: view
--
-- column: indicator text: Its table in usage
-- columns: as_of from usage.flights_in_progress
-- column: flights_in_progress bigint: All flights in progress
-- column: flights_left_out bigint: Those that lack something that the indicator needs

with counted as (
    select
        max(as_of) as as_of,
        count(*) as flights_in_progress,
        count(*) filter (airline_icao is null) as busiest_airline,
        count(*) filter (airline_icao is null or origin_continent is null or destination_continent is null)
            as regional_leaders,
        count(*) filter (distance_km is null) as longest_flight,
        count(*) filter (duration_minutes is null) as longest_duration,
        count(*) filter (distance_km is null or origin_continent is null) as average_flight_length,
        count(*) filter (manufacturer is null) as top_manufacturer,
        count(*) filter (airline_country is null or aircraft_code is null) as top_models,
        count(*) filter (coalesce(origin_iata, origin_icao, destination_iata, destination_icao) is null)
            as airport_imbalance
    from usage.flights_in_progress
)

select indicator, as_of, flights_in_progress, flights_left_out
from (
    unpivot counted on columns(* exclude (as_of, flights_in_progress))
    into name indicator value flights_left_out
)
