-- An indicator and the flights that it left out, also when it has no answer.
--
-- kind: view
--
-- column: indicator text: Its table in usage
-- columns: as_of from usage.flights_in_progress
-- column: flights_in_progress bigint: All flights in progress
-- column: flights_left_out bigint: Those that lack something that the indicator needs

with indicators as (
    select unnest([
        'busiest_airline', 'regional_leaders', 'longest_flight', 'longest_duration',
        'average_flight_length', 'top_manufacturer', 'top_models', 'airport_imbalance'
    ]) as indicator
),

left_out as (
    select indicator, sum(flights)::bigint as flights from usage.indicator_omissions group by indicator
)

select indicator, as_of, flights_in_progress, coalesce(left_out.flights, 0) as flights_left_out
from indicators
cross join (select max(as_of) as as_of, count(*) as flights_in_progress from usage.flights_in_progress)
left join left_out using (indicator)
