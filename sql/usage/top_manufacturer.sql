-- The maker with most flights in progress.
-- Ties are kept.
--
-- columns: manufacturer from usage.flights_in_progress
-- column: flights bigint: Its flights in progress
-- columns: as_of, flights_in_progress, flights_left_out from usage.indicator_coverage

with makers as (
    select manufacturer, count(*) as flights
    from usage.flights_in_progress
    where manufacturer is not null
    group by manufacturer
)

select *
from makers
join usage.indicator_coverage on indicator = 'top_manufacturer'
qualify flights = max(flights) over ()
